package org.archimax.internal.fit.pairs;

import org.apache.commons.statistics.distribution.NormalDistribution;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;

/** The bins of one variable. They are equally wide in normal scores, so they resolve both tails. */
final class Bins {
    /** The number of bins. A table of a pair costs its square, and keeps about 95% of the information at τ = 0.4. */
    static final int COUNT = 14;

    /** The probability of the lowest and of the highest bin, which then hold 10 of 2,000 rows each. */
    private static final double OUTERMOST = 0.005;

    /** The levels at which the bins begin and end, from 0 to 1. Callers must not change them. */
    static final double[] EDGES = Vectors.of(COUNT + 1, Bins::edge);

    private Bins() {}

    private static double edge(int k) {
        if (k == 0 || k == COUNT) {
            return k == 0 ? 0 : 1;
        }
        double score = Student.normalQuantile(OUTERMOST) * (COUNT - 2.0 * k) / (COUNT - 2);
        return NormalDistribution.of(0, 1).cumulativeProbability(score);
    }

    /** The bin that holds a level. */
    static int of(double level) {
        int bin = 0;
        for (int k = 1; k < COUNT; k++) {
            bin += level >= EDGES[k] ? 1 : 0;
        }
        return bin;
    }

    static double width(int bin) {
        return EDGES[bin + 1] - EDGES[bin];
    }

    /**
     * What is kept of a cell: its bin, or its interval if that reaches into several bins.
     *
     * @param from the lower end, counted in bins, so that 2.5 is the middle of the third
     * @param to the upper end in the same unit
     * @param probability the length of the interval
     */
    record Range(double from, double to, double probability) {
        static Range of(double lower, double upper) {
            int bin = Bins.of(lower);
            return upper <= EDGES[bin + 1]
                    ? new Range(bin, bin + 1, width(bin))
                    : new Range(position(lower), position(upper), upper - lower);
        }

        private static double position(double level) {
            int bin = Bins.of(level);
            return bin + (level - EDGES[bin]) / width(bin);
        }
    }

    /** The two cells of a pair in one row. */
    record Rectangle(Range first, Range second) {
        static Rectangle of(RankedColumn first, RankedColumn second, int row) {
            return new Rectangle(
                    Range.of(first.lower[row], first.upper[row]), Range.of(second.lower[row], second.upper[row]));
        }
    }
}
