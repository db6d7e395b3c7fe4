package org.archimax.internal.tails;

import java.util.Arrays;
import java.util.List;
import org.archimax.fault.InputException;
import org.archimax.internal.evaluation.Precision;
import org.archimax.internal.evaluation.Probabilities;
import org.archimax.internal.margins.Univariate;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.risk.Threshold;

/** The probability that all, or any, of some variables lie beyond their thresholds. */
public final class Exceedance {
    private final Probabilities probabilities;
    private final Precision precision;
    private final int[] columns;
    private final double[] level;
    private final double[] complement;
    private final boolean[] above;

    /** Moves the thresholds to the unit cube. */
    public Exceedance(
            Structure structure, Probabilities probabilities, List<Threshold> thresholds, Precision precision) {
        this.probabilities = probabilities;
        this.precision = precision;
        columns = thresholds.stream()
                .mapToInt(threshold -> structure.index(threshold.variable()))
                .toArray();
        if (columns.length == 0 || Arrays.stream(columns).distinct().count() < columns.length) {
            throw new InputException("the event needs at least one threshold, and no more than one for each variable");
        }
        level = new double[structure.dimension];
        complement = new double[structure.dimension];
        above = new boolean[structure.dimension];
        Arrays.fill(level, 1);
        for (int k = 0; k < columns.length; k++) {
            int j = columns[k];
            Threshold threshold = thresholds.get(k);
            double x = threshold.value();
            Univariate margin = structure.margins[j];
            if (Double.isNaN(x) || (margin == null && !(x >= 0 && x <= 1))) {
                throw new InputException(
                        "the threshold of " + Names.quote(threshold.variable()) + " is " + Decimal.of(x)
                                + (margin == null
                                        ? ", but it has no margin and lies in (0, 1). Give it a margin, or a threshold there"
                                        : ". Give a number"));
            }
            above[j] = threshold.upper();
            double atom = margin == null || above[j] ? 0 : margin.cdf(x) - margin.below(x);
            level[j] = margin == null ? x : margin.cdf(x) - atom;
            complement[j] = margin == null ? 1 - x : margin.survival(x) + atom;
        }
    }

    /** All of them at once. */
    public Estimate all() {
        return probabilities.of(level, complement, above, precision);
    }

    /**
     * At least one, as the sum of the chances that each is the first. Unlike 1 − P(none) this keeps its digits when it is
     * small. The terms share their draws, so their errors add.
     */
    public Estimate any() {
        double[] levels = new double[level.length];
        double[] complements = new double[level.length];
        boolean[] sides = new boolean[level.length];
        Arrays.fill(levels, 1);
        double sum = 0;
        double error = 0;
        for (int j : columns) {
            levels[j] = level[j];
            complements[j] = complement[j];
            sides[j] = above[j];
            Estimate first = probabilities.of(levels, complements, sides, precision);
            sum += first.value();
            error += first.standardError();
            sides[j] = !above[j];
        }
        return new Estimate(Math.min(1, sum), error < 1e-9 * sum ? 0 : error);
    }
}
