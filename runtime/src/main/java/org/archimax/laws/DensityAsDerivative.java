package org.archimax.laws;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.archimax.fit.Cell;
import org.archimax.result.Estimate;

/**
 * The likelihood of a row with a value is the derivative of that of the row with an interval up to the value. So
 * Simpson's rule on a short interval gives the difference of the cdf between its ends, and the interval's likelihood.
 */
final class DensityAsDerivative implements Law {
    /**
     * Half the interval, as a share of its distance from 0 and 1, where the likelihood is exact and where it is not.
     */
    private static final double SHORT = 1e-4;

    private static final double LONG = 0.02;

    /** The error of Simpson's rule is taken to be below this multiple of its distance from the midpoint rule. */
    private static final double SAFETY = 3;

    @Override
    public String name() {
        return "the density against differences of the cdf";
    }

    @Override
    public double share() {
        return 0.5;
    }

    @Override
    public void check(Trial trial) {
        if (!trial.hasDensity()) {
            return;
        }
        double[] u = trial.anyRow();
        int j = trial.random.nextInt(trial.dimension);
        Cell[] row = RandomCells.with(RandomCells.row(trial, u), j, Cell.of(u[j]));
        Function<Cell, Estimate> with = cell -> trial.likelihood(RandomCells.with(row, j, cell));
        Estimate middle = trial.likelihood(row);
        double half = Math.min(u[j], 1 - u[j]) * (middle.isExact() ? SHORT : LONG);
        double a = u[j] - half;
        double b = u[j] + half;
        List<Estimate> simpson = List.of(
                times((b - a) / 6, with.apply(Cell.of(a))),
                times(4 * (b - a) / 6, middle),
                times((b - a) / 6, with.apply(Cell.of(b))));
        double slack = simpsonError(
                simpson.get(0).value(), simpson.get(1).value(), simpson.get(2).value());
        String what = "the integral of " + Arrays.toString(row) + " over " + trial.names(j) + " from " + a + " to " + b;
        Agreement.requireEqual(what + ", and the interval", simpson, List.of(with.apply(Cell.between(a, b))), slack);
        Agreement.requireEqual(
                what + ", and the difference of the cdf",
                simpson,
                List.of(with.apply(Cell.atMost(b)), times(-1, with.apply(Cell.atMost(a)))),
                slack);
    }

    /**
     * A bound on the error of Simpson's rule, from its three terms. Its distance from the midpoint rule vanishes at a
     * point of inflection, however steep the function is there, so the fourth power of the relative rise is added.
     */
    private static double simpsonError(double first, double middle, double last) {
        double sum = first + middle + last;
        double rise = sum > 0 ? 3 * (last - first) / sum : 0;
        return SAFETY * Math.abs(first + last - middle / 2) + sum * Math.pow(rise, 4);
    }

    private static Estimate times(double factor, Estimate estimate) {
        return new Estimate(factor * estimate.value(), Math.abs(factor) * estimate.standardError());
    }
}
