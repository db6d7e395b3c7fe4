package org.archimax.internal.fit.data;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Vectors;

/**
 * The nonparametric maximum likelihood estimate of a distribution from closed intervals (Turnbull 1976). For values it
 * is the empirical distribution, and for censoring on one side it is that of Kaplan and Meier.
 *
 * <p>All its mass lies on the supports: the stretches that start at some cell's lower end, stop at some cell's upper
 * end, and hold no other end. A value is a support of its own. Immutable; callers must not change its arrays.
 */
public final class EmpiricalDistribution {
    /**
     * The self-consistency iteration ends when no mass changes by more than this share of one row's, or after so much
     * work.
     */
    private static final double TOLERANCE = 1e-6;

    private static final double MAX_CELL_VISITS = 3e8;

    /** The limits of the conjugate gradient method, whose result only feeds a standard error. */
    private static final int MAX_GRADIENT_STEPS = 60;

    private static final double SQUARED_RESIDUAL_SHARE = 1e-7;

    /** The ends of each support, in rising order. */
    public final double[] left;

    public final double[] right;

    /** The probability below each support, and 1 at the end. */
    public final double[] below;

    /** For each support, how many observations are exactly that value. */
    public final double[] repeats;

    /** For each cell, the first and the last support that it holds. */
    final int[] first;

    final int[] last;
    private final double[] weights;

    /** The sum of the weights. */
    public final double total;

    EmpiricalDistribution(double[] lower, double[] upper, RowWeights rowWeights) {
        int n = lower.length;
        weights = rowWeights.values;
        total = rowWeights.total;
        // Adding 0 turns −0 into 0, which a sort would keep apart.
        double[] lowers = Vectors.map(lower, x -> x + 0);
        double[] uppers = Vectors.map(upper, x -> x + 0);
        Arrays.sort(lowers);
        Arrays.sort(uppers);
        DoubleStream.Builder starts = DoubleStream.builder();
        DoubleStream.Builder stops = DoubleStream.builder();
        for (int a = 0, b = 0; b < n; b++) {
            int before = a;
            while (a < n && lowers[a] <= uppers[b]) {
                a++;
            }
            if (a > before) {
                starts.add(lowers[a - 1]);
                stops.add(uppers[b]);
            }
        }
        left = starts.build().toArray();
        right = stops.build().toArray();
        first = new int[n];
        last = new int[n];
        repeats = new double[left.length];
        for (int i = 0; i < n; i++) {
            int from = Arrays.binarySearch(left, lower[i] + 0);
            int to = lower[i] == upper[i] ? from : Arrays.binarySearch(right, upper[i] + 0);
            first[i] = from >= 0 ? from : -from - 1;
            last[i] = to >= 0 ? to : -to - 2;
            repeats[first[i]] += lower[i] == upper[i] ? rowWeights.repeats[i] : 0;
        }
        double[] sums = cumulative(masses());
        below = Vectors.map(sums, sum -> sum / sums[sums.length - 1]);
    }

    public int size() {
        return left.length;
    }

    /** The probability of one support. */
    public double mass(int k) {
        return below[k + 1] - below[k];
    }

    /** The average rank of a support over n + 1. */
    public double level(int k) {
        return (total * (below[k] + below[k + 1]) / 2 + 0.5) / (total + 1);
    }

    /** The first support at which the distribution function reaches a probability. */
    public int supportAt(double p) {
        int found = Arrays.binarySearch(below, p);
        return Math.max(0, Math.min(size() - 1, found >= 0 ? found - 1 : -found - 2));
    }

    private static double[] cumulative(double[] masses) {
        double[] sums = new double[masses.length + 1];
        for (int k = 0; k < masses.length; k++) {
            sums[k + 1] = sums[k] + masses[k];
        }
        return sums;
    }

    /** The sum over the supports that a cell holds, from cumulative sums. */
    private double held(double[] sums, int cell) {
        return sums[last[cell] + 1] - sums[first[cell]];
    }

    private double[] masses() {
        int end = size() - 1;
        if (!Vectors.any(first.length, i -> first[i] < last[i] && last[i] < end)) {
            return productLimit(i -> first[i], k -> k);
        }
        if (!Vectors.any(first.length, i -> first[i] < last[i] && first[i] > 0)) {
            return productLimit(i -> end - last[i], k -> end - k);
        }
        double[] masses = Vectors.of(size(), k -> 1.0 / size());
        double change = 1;
        for (double visits = 0; change > TOLERANCE / first.length && visits < MAX_CELL_VISITS; visits += first.length) {
            double[] sums = cumulative(masses);
            double[] gains = spread(i -> weights[i] / total / Math.max(Double.MIN_NORMAL, held(sums, i)));
            change = 0;
            for (int k = 0; k < masses.length; k++) {
                change = Math.max(change, Math.abs(masses[k] * (gains[k] - 1)));
                masses[k] *= gains[k];
            }
        }
        return masses;
    }

    /**
     * The estimate of Kaplan and Meier, with the supports counted from either end. A censored cell is at risk before
     * its own first step.
     */
    private double[] productLimit(IntUnaryOperator stepOfCell, IntUnaryOperator supportOfStep) {
        double[] events = new double[size()];
        double[] censored = new double[size()];
        for (int i = 0; i < first.length; i++) {
            (first[i] == last[i] ? events : censored)[stepOfCell.applyAsInt(i)] += weights[i];
        }
        double[] masses = new double[size()];
        double atRisk = total;
        // The weight of the censored cells moves to the right, and raises that of every later event by one factor.
        double factor = 1;
        for (int step = 0; step < size(); step++) {
            factor *= censored[step] == 0 ? 1 : atRisk / (atRisk - censored[step]);
            masses[supportOfStep.applyAsInt(step)] = factor * events[step];
            atRisk -= censored[step] + events[step];
        }
        return masses;
    }

    /** For each support, the sum of a number over the cells that hold it. */
    private double[] spread(IntToDoubleFunction ofCell) {
        double[] steps = new double[size() + 1];
        double[] sums = new double[size()];
        for (int i = 0; i < first.length; i++) {
            double value = ofCell.applyAsDouble(i);
            if (first[i] == last[i]) {
                sums[first[i]] += value;
            } else {
                steps[first[i]] += value;
                steps[last[i] + 1] -= value;
            }
        }
        double[] running = cumulative(steps);
        return Vectors.of(size(), k -> sums[k] + running[k + 1]);
    }

    /**
     * Each cell's influence, through this estimate, on a weighted mean over the cells of some function of their levels
     * (Genest, Ghoudi and Rivest 1995). It takes that function's derivatives by the levels of each cell's lower and
     * upper end, and differentiates the equations that define the masses.
     */
    double[] influence(double[] lowerSlopes, double[] upperSlopes) {
        double[] gradient = new double[size() + 1];
        for (int i = 0; i < first.length; i++) {
            gradient[first[i]] -= weights[i] / total * lowerSlopes[i];
            gradient[last[i] + 1] -= weights[i] / total * upperSlopes[i];
        }
        // A mass raises the level of every end above it. A constant added to all derivatives changes nothing, as the
        // masses add up to 1.
        double[] sums = cumulative(solve(Arrays.copyOfRange(cumulative(gradient), 1, size() + 1)));
        return Vectors.of(first.length, i -> held(sums, i) / probability(i));
    }

    private double probability(int cell) {
        return Math.max(1e-12, held(below, cell));
    }

    /**
     * Solves with the information matrix of the masses, by preconditioned conjugate gradients. Without censoring, one
     * step is exact.
     */
    private double[] solve(double[] residual) {
        int m = size();
        IntToDoubleFunction precision = i -> weights[i] / total / (probability(i) * probability(i));
        double[] diagonal = spread(precision);
        // A support that the estimate leaves empty stays empty under small changes.
        Arrays.setAll(diagonal, k -> mass(k) * first.length < 1e-3 ? Double.POSITIVE_INFINITY : diagonal[k]);
        double[] solution = new double[m];
        double[] direction = new double[m];
        double[] scaled = new double[m];
        double previous = 1;
        double start = 0;
        for (int step = 0; step < MAX_GRADIENT_STEPS; step++) {
            Columns.divide(residual, diagonal, scaled, m);
            double size = Vectors.dot(residual, scaled);
            start = step == 0 ? size : start;
            if (!(size > SQUARED_RESIDUAL_SHARE * start)) {
                break;
            }
            Columns.combine(1, scaled, size / previous, direction, 0, direction, m);
            double[] sums = cumulative(direction);
            double[] product = spread(i -> precision.applyAsDouble(i) * held(sums, i));
            double length = size / Vectors.dot(direction, product);
            Vectors.add(solution, length, direction);
            Vectors.add(residual, -length, product);
            previous = size;
        }
        return solution;
    }
}
