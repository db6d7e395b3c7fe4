package org.archimax.numerics;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * A measure on finitely many points x ≥ 0, with the masses held as logarithms. Immutable; callers must not change its
 * arrays.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record PointMasses(double[] x, double[] logMass) {
    /** No mass at all. */
    public static final PointMasses NONE = new PointMasses(new double[0], new double[0]);

    /** Once the next orthogonal polynomial has a norm below this, the rule already has as many points as matter. */
    private static final double EXHAUSTED = 1e-9;

    /** The number of points. */
    public int size() {
        return x.length;
    }

    /** The sum of some measures. */
    public static PointMasses sum(List<PointMasses> parts) {
        int size = parts.stream().mapToInt(PointMasses::size).sum();
        PointMasses all = new PointMasses(new double[size], new double[size]);
        int at = 0;
        for (PointMasses part : parts) {
            System.arraycopy(part.x, 0, all.x, at, part.size());
            System.arraycopy(part.logMass, 0, all.logMass, at, part.size());
            at += part.size();
        }
        return all;
    }

    /** The convolution, with one point for each pair. */
    PointMasses convolve(PointMasses other) {
        int m = other.size();
        PointMasses pairs = new PointMasses(new double[size() * m], new double[size() * m]);
        for (int a = 0; a < size(); a++) {
            for (int b = 0; b < m; b++) {
                pairs.x[a * m + b] = x[a] + other.x[b];
                pairs.logMass[a * m + b] = logMass[a] + other.logMass[b];
            }
        }
        return pairs;
    }

    /** Splits the points by the whole part of a key over a width, from 0 up. Points without mass are dropped. */
    PointMasses[] split(double[] key, double width) {
        int[] part = new int[size()];
        int parts = 0;
        for (int i = 0; i < part.length; i++) {
            part[i] = logMass[i] > Double.NEGATIVE_INFINITY ? (int) (key[i] / width) : -1;
            parts = Math.max(parts, part[i] + 1);
        }
        int[] counts = new int[parts];
        for (int p : part) {
            if (p >= 0) {
                counts[p]++;
            }
        }
        PointMasses[] split = Arrays.stream(counts)
                .mapToObj(count -> new PointMasses(new double[count], new double[count]))
                .toArray(PointMasses[]::new);
        for (int i = 0; i < part.length; i++) {
            if (part[i] >= 0) {
                int at = --counts[part[i]];
                split[part[i]].x[at] = x[i];
                split[part[i]].logMass[at] = logMass[i];
            }
        }
        return split;
    }

    /** The distance between the outermost points. */
    double span() {
        double low = Double.POSITIVE_INFINITY;
        double high = 0;
        for (double value : x) {
            low = value < low ? value : low;
            high = value > high ? value : high;
        }
        return high - low;
    }

    /**
     * Gauss's rule for this measure: at most n positive masses with the same moments up to the order 2n − 1. Lanczos's
     * recurrence gives the Jacobi matrix, whose eigenvectors give the rule (Golub and Welsch 1969).
     */
    PointMasses gaussRule(int points) {
        int n = size();
        if (n <= points) {
            return this;
        }
        double low = Arrays.stream(x).min().orElseThrow();
        double span = Math.max(span(), Double.MIN_NORMAL);
        double top = Arrays.stream(logMass).max().orElseThrow();
        double[] diagonal = new double[points];
        double[] beside = new double[points];
        int size = 0;
        double total;
        try (Scratch scratch = Scratch.open()) {
            double[] t = scratch.doubles(n);
            double[] current = scratch.doubles(n);
            double[] previous = scratch.filled(0, n);
            double[] next = scratch.doubles(n);
            Columns.affine(1, x, -low, t, n);
            Columns.scale(1 / span, t, t, n);
            Columns.affine(0.5, logMass, -0.5 * top, current, n);
            Columns.atLeast(current, -300, current, n);
            Exp.exp(current, current, n);
            total = Cholesky.dot(current, current, n);
            for (double norm = Math.sqrt(total); size < points && norm > EXHAUSTED; size++) {
                Columns.scale(1 / norm, current, current, n);
                Columns.multiply(t, current, next, n);
                diagonal[size] = Cholesky.dot(next, current, n);
                Columns.combine(1, next, -norm, previous, 0, next, n);
                Columns.combine(1, next, -diagonal[size], current, 0, previous, n);
                double[] newest = previous;
                previous = current;
                current = newest;
                norm = Math.sqrt(Cholesky.dot(current, current, n));
                beside[size] = norm;
            }
        }
        EigenDecomposition jacobi =
                new EigenDecomposition(Arrays.copyOf(diagonal, size), Arrays.copyOf(beside, size - 1));
        PointMasses rule = new PointMasses(new double[size], new double[size]);
        for (int k = 0; k < size; k++) {
            rule.x[k] = low + span * Math.max(0, jacobi.getRealEigenvalue(k));
            rule.logMass[k] = top
                    + Math.log(total)
                    + 2 * Math.log(Math.abs(jacobi.getEigenvector(k).getEntry(0)));
        }
        return rule;
    }
}
