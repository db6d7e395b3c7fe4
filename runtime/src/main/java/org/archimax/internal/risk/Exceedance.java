package org.archimax.internal.risk;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.risk.Threshold;

/**
 * The probability that all, or any, of some variables lie beyond their thresholds. A threshold itself is never part of
 * its event.
 */
public final class Exceedance {
    /** An error below this share of a sum of exact terms is rounding. */
    private static final double NEGLIGIBLE = 1e-9;

    private final CompiledModel model;
    private final Function<Cell[], Estimate> probability;
    private final List<Threshold> thresholds;

    /**
     * Checks the thresholds against a model. The function gives the probability that each variable lies in its
     * interval.
     */
    public Exceedance(CompiledModel model, List<Threshold> thresholds, Function<Cell[], Estimate> probability) {
        this.model = model;
        this.probability = probability;
        this.thresholds = thresholds;
        if (thresholds.isEmpty()
                || thresholds.stream().map(this::column).distinct().count() < thresholds.size()) {
            throw new InputException("the event needs at least one threshold, and no more than one for each variable");
        }
        for (Threshold threshold : thresholds) {
            double x = threshold.value();
            boolean uniform = model.margins[column(threshold)] == null;
            if (Double.isNaN(x) || (uniform && !(x >= 0 && x <= 1))) {
                throw new InputException(
                        "the threshold of " + Names.quote(threshold.variable()) + " is " + Decimal.of(x)
                                + (uniform
                                        ? ", but it has no margin and lies in (0, 1). Give it a margin, or a threshold there"
                                        : ". Give a number"));
            }
        }
    }

    private int column(Threshold threshold) {
        return model.index(threshold.variable());
    }

    /** The values that pass a threshold, or those that do not. */
    private Cell cell(Threshold threshold, boolean passed) {
        MarginDistribution margin = model.margins[column(threshold)];
        // X < x is X ≤ the next smaller number, which matters where x is an atom.
        boolean excludesAtom = !threshold.upper() && margin != null && margin.mass(threshold.value()) > 0;
        double cut = excludesAtom ? Math.nextDown(threshold.value()) : threshold.value();
        return threshold.upper() == passed ? Cell.above(cut) : Cell.atMost(cut);
    }

    private Cell[] unknown() {
        Cell[] cells = new Cell[model.dimension];
        Arrays.fill(cells, Cell.missing());
        return cells;
    }

    /** All of them at once. */
    public Estimate all() {
        Cell[] cells = unknown();
        thresholds.forEach(threshold -> cells[column(threshold)] = cell(threshold, true));
        return probability.apply(cells);
    }

    /**
     * At least one, as the sum of the probabilities that each is the first. Unlike 1 − P(none) this keeps its digits
     * when it is small. The terms share their draws, so their errors add.
     */
    public Estimate any() {
        Cell[] cells = unknown();
        double sum = 0;
        double error = 0;
        for (Threshold threshold : thresholds) {
            cells[column(threshold)] = cell(threshold, true);
            Estimate first = probability.apply(cells);
            sum += first.value();
            error += first.standardError();
            cells[column(threshold)] = cell(threshold, false);
        }
        return new Estimate(Math.min(1, sum), error < NEGLIGIBLE * sum ? 0 : error);
    }
}
