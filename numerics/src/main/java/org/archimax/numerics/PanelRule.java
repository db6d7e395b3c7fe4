package org.archimax.numerics;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * A law on one panel, as a few points with positive weights. Lobatto's rule for the law itself needs no more points where the law has atoms or a narrow peak than where it is smooth. Its end points show what lies at the edges of the panel. Immutable.
 *
 * @param y the points, in rising order
 * @param logWeights the log of their weights
 * @param checks the orthonormal polynomials of the law with the degrees 7, 8, 15 and 16 at the points, whose means under an integrand measure the error; none if the points are the law's own atoms
 * @param logEdgeFactors for the first and the last point, the log of the factor by which the law's mass near it exceeds its weight
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record PanelRule(double[] y, double[] logWeights, double[][] checks, double[] logEdgeFactors) {
    /** The points of a rule, which is exact for polynomials up to the degree 33. */
    static final int POINTS = 18;

    /** An odd and an even degree each, since a symmetric integrand has no share in one of them. */
    private static final int[] CHECKED_DEGREES = {7, 8, 15, 16};

    /** A rule must give the moments of the law to this share. */
    private static final double VERIFIED = 1e-10;

    /** The rule for a law that is given by many points in rising order. Where none can be found, it is those points. */
    static PanelRule of(
            double[] y,
            double[] logWeights,
            double from,
            double to,
            boolean atomsOnly,
            DoubleUnaryOperator logDensity) {
        Optional<PanelRule> rule = y.length <= POINTS
                ? Optional.empty()
                : lobatto(y, logWeights, atomsOnly ? y[0] : from, atomsOnly ? y[y.length - 1] : to);
        // A polynomial that is 1 at every point has the mean 1, which marks the error as unknown.
        double[] ones = DoubleStream.generate(() -> 1).limit(y.length).toArray();
        PanelRule found = rule.orElse(new PanelRule(
                y, logWeights, atomsOnly ? new double[0][] : new double[][] {ones, ones, ones, ones}, new double[2]));
        for (int side = 0; side < 2 && rule.isPresent(); side++) {
            int end = side * (POINTS - 1);
            double logGap = Math.log(Math.abs(found.y[end] - found.y[end + 1 - 2 * side]));
            int nearest = side * (y.length - 1);
            found.logEdgeFactors[side] = Math.max(
                    0,
                    (atomsOnly ? logWeights[nearest] : logDensity.applyAsDouble(found.y[end]) + logGap)
                            - found.logWeights[end]);
        }
        return found;
    }

    /** Lanczos's method gives the recurrence of the orthonormal polynomials, and Golub's (1973) change of its last step puts two points on the ends. */
    private static Optional<PanelRule> lobatto(double[] y, double[] logWeights, double from, double to) {
        int n = y.length;
        double logMass = LogSum.ofValues(logWeights.clone(), n);
        double half = (to - from) / 2;
        double[] x = new double[n];
        double[][] basis = new double[POINTS][n];
        for (int i = 0; i < n; i++) {
            x[i] = (y[i] - from) / half - 1;
            basis[0][i] = Math.exp((logWeights[i] - logMass) / 2);
        }
        double[] diagonal = new double[POINTS];
        double[] beside = new double[POINTS - 1];
        for (int k = 0; k < POINTS - 1; k++) {
            double[] next = basis[k + 1];
            Columns.multiply(x, basis[k], next, n);
            diagonal[k] = Cholesky.dot(next, basis[k], n);
            for (int pass = 0; pass < 2 * (k + 1); pass++) {
                double[] earlier = basis[k - pass % (k + 1)];
                Columns.combine(1, next, -Cholesky.dot(next, earlier, n), earlier, 0, next, n);
            }
            beside[k] = Math.sqrt(Cholesky.dot(next, next, n));
            Columns.scale(1 / beside[k], next, next, n);
        }
        int last = POINTS - 1;
        double[] atLow = polynomials(diagonal, beside, -1);
        double[] atHigh = polynomials(diagonal, beside, 1);
        double low = atLow[last - 1] / (beside[last - 1] * atLow[last]);
        double high = atHigh[last - 1] / (beside[last - 1] * atHigh[last]);
        diagonal[last] = 1 - 2 * high / (high - low);
        beside[last - 1] = Math.sqrt(2 / (high - low));
        if (!Double.isFinite(
                Arrays.stream(diagonal).sum() + Arrays.stream(beside).sum())) {
            return Optional.empty();
        }
        double[] points = new EigenDecomposition(diagonal, beside).getRealEigenvalues();
        Arrays.sort(points);
        points[0] = -1;
        points[last] = 1;
        PanelRule rule = new PanelRule(
                new double[POINTS], new double[POINTS], new double[CHECKED_DEGREES.length][POINTS], new double[2]);
        double[] missed = {1, diagonal[0]};
        for (int i = 0; i < POINTS; i++) {
            double[] values = polynomials(diagonal, beside, points[i]);
            double weight = 1 / Cholesky.dot(values, values, POINTS);
            missed[0] -= weight;
            missed[1] -= weight * points[i];
            rule.y[i] = from + half * (1 + points[i]);
            rule.logWeights[i] = logMass + Math.log(weight);
            for (int k = 0; k < CHECKED_DEGREES.length; k++) {
                rule.checks[k][i] = values[CHECKED_DEGREES[k]];
            }
        }
        return Optional.of(rule)
                .filter(any -> Math.abs(missed[0]) + Math.abs(missed[1]) < VERIFIED
                        && Arrays.stream(rule.logWeights).allMatch(Double::isFinite));
    }

    private static double[] polynomials(double[] diagonal, double[] beside, double x) {
        double[] values = new double[POINTS];
        values[0] = 1;
        for (int k = 0; k < POINTS - 1; k++) {
            values[k + 1] = ((x - diagonal[k]) * values[k] - (k == 0 ? 0 : beside[k - 1] * values[k - 1])) / beside[k];
        }
        return values;
    }
}
