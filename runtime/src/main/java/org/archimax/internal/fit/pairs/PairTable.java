package org.archimax.internal.fit.pairs;

import org.apache.commons.math3.stat.StatUtils;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * The checkerboard approximation of a pair's copula: its cdf at the edges of the {@link Bins}, and bilinear between
 * them. Immutable.
 */
public final class PairTable {
    /**
     * This is added to every density. It bounds what one outlying row can cost, and covers the error of a probability
     * that is nearly 0.
     */
    private static final double LEAST_DENSITY = 1e-3;

    /** The rounds of iterative proportional fitting. The margins start within a few percent of their targets. */
    private static final int SCALING_ROUNDS = 8;

    private final double[][] cdf;

    /** A table from the cdf at the edges with two given numbers, which is asked only inside the unit square. */
    PairTable(Matrices.Entry inside) {
        cdf = Matrices.of(
                Bins.COUNT + 1,
                (a, b) -> a % Bins.COUNT == 0 || b % Bins.COUNT == 0 ? Bins.EDGES[a] * Bins.EDGES[b] : inside.at(a, b));
    }

    /** The table of some simulated rows, given as two columns. */
    public static PairTable ofSample(double[] first, double[] second) {
        double[][] counts = new double[Bins.COUNT][Bins.COUNT];
        for (int i = 0; i < first.length; i++) {
            counts[Bins.of(first[i])][Bins.of(second[i])]++;
        }
        return withUniformMargins(counts);
    }

    /**
     * The table with the odds ratios of some simulated masses and with exact margins, by iterative proportional fitting
     * (Deming and Stephan 1940). It changes its argument.
     */
    static PairTable withUniformMargins(double[][] masses) {
        for (int round = 0; round < SCALING_ROUNDS; round++) {
            double[] columns = new double[Bins.COUNT];
            for (int a = 0; a < Bins.COUNT; a++) {
                double factor = Bins.width(a) / (StatUtils.sum(masses[a]) + Double.MIN_NORMAL);
                Columns.scale(factor, masses[a], masses[a], Bins.COUNT);
                Vectors.add(columns, 1, masses[a]);
            }
            double[] factors = Vectors.of(Bins.COUNT, b -> Bins.width(b) / (columns[b] + Double.MIN_NORMAL));
            for (double[] row : masses) {
                Columns.multiply(row, factors, row, Bins.COUNT);
            }
        }
        double[][] sums = new double[Bins.COUNT + 1][Bins.COUNT + 1];
        for (int a = 0; a < Bins.COUNT; a++) {
            for (int b = 0; b < Bins.COUNT; b++) {
                sums[a + 1][b + 1] = masses[a][b] + sums[a][b + 1] + sums[a + 1][b] - sums[a][b];
            }
        }
        return new PairTable(sums);
    }

    private PairTable(double[][] cdf) {
        this.cdf = cdf;
    }

    /** The log of a rectangle's probability, relative to independence. */
    double logRatio(Bins.Rectangle rectangle) {
        Bins.Range x = rectangle.first();
        Bins.Range y = rectangle.second();
        double probability = at(x.to(), y.to()) - at(x.from(), y.to()) - at(x.to(), y.from()) + at(x.from(), y.from());
        double ratio = Math.max(0, probability) / x.probability() / y.probability();
        return Math.log((ratio + LEAST_DENSITY) / (1 + LEAST_DENSITY));
    }

    /** The same for each row of two columns. */
    public double[] logRatios(RankedColumn first, RankedColumn second) {
        return Vectors.of(first.u.length, row -> logRatio(Bins.Rectangle.of(first, second, row)));
    }

    /** The cdf at a point whose coordinates are counted in bins. */
    private double at(double x, double y) {
        int a = Math.min(Bins.COUNT - 1, (int) x);
        int b = Math.min(Bins.COUNT - 1, (int) y);
        double low = cdf[a][b] + (y - b) * (cdf[a][b + 1] - cdf[a][b]);
        double high = cdf[a + 1][b] + (y - b) * (cdf[a + 1][b + 1] - cdf[a + 1][b]);
        return low + (x - a) * (high - low);
    }
}
