package org.archimax.numerics;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * A law on one panel, as a few points with positive weights. It is Lobatto's rule for the law itself, which needs no
 * more points where the law has atoms or a narrow peak than where it is smooth. Its end points show what lies at the
 * edges of the panel. Immutable.
 *
 * @param y the points, in rising order
 * @param logWeights the log of their weights
 * @param checks the law's orthonormal polynomials of the degrees 15 and 16 at the points; none if the rule is exact
 * @param logEdgeFactors for the first and the last point, the log of the factor by which the law's mass near it exceeds
 *     its weight
 * @param logMass the log of the panel's probability
 * @param logMassError the log of the part of that probability which is in doubt
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record PanelRule(
        double[] y,
        double[] logWeights,
        double[][] checks,
        double[] logEdgeFactors,
        double logMass,
        double logMassError) {
    /** The points of a rule, which is exact for polynomials up to the degree 33. */
    static final int POINTS = 18;

    /** An odd and an even degree each, since a symmetric integrand has no share in one of them. */
    private static final int[] CHECKED_DEGREES = {15, 16};

    /** A rule must give the moments of the law to this share. */
    private static final double VERIFIED = 1e-10;

    /** Lobatto's rule for the uniform law on (0, 1). */
    private static final PanelRule UNIFORM = uniform();

    private static PanelRule uniform() {
        GaussIntegrator gauss = new GaussIntegratorFactory().legendre(2 * POINTS, 0, 1);
        int n = gauss.getNumberOfPoints();
        return ofDensity(
                Vectors.of(n, gauss::getPoint),
                Vectors.of(n, k -> Math.log(gauss.getWeight(k))),
                0,
                1,
                y -> 0,
                Double.NEGATIVE_INFINITY);
    }

    /**
     * The uniform law's rule with a density in its weights. It is quick to make, and its checks cover the density too.
     */
    static PanelRule plain(double from, double to, DoubleUnaryOperator logDensity) {
        double[] y = Vectors.map(UNIFORM.y, share -> from + (to - from) * share);
        double logWidth = Math.log(to - from);
        double[] logWeights =
                Vectors.of(POINTS, k -> logWidth + UNIFORM.logWeights[k] + logDensity.applyAsDouble(y[k]));
        return new PanelRule(
                y,
                logWeights,
                UNIFORM.checks,
                UNIFORM.logEdgeFactors,
                LogSum.ofValues(logWeights.clone(), POINTS),
                Double.NEGATIVE_INFINITY);
    }

    /** The rule for some atoms in rising order. If they are few, or no rule can be found, it is those atoms. */
    static PanelRule ofAtoms(double[] y, double[] logWeights) {
        return (y.length <= POINTS
                        ? Optional.<PanelRule>empty()
                        : lobatto(y, logWeights, y[0], y[y.length - 1], Double.NEGATIVE_INFINITY))
                .map(rule -> rule.withEdges(side -> logWeights[side * (y.length - 1)]))
                .orElseGet(() -> asGiven(y, logWeights, new double[0][], Double.NEGATIVE_INFINITY));
    }

    /** The rule for a density that is given by many points in rising order, among which there may be atoms. */
    static PanelRule ofDensity(
            double[] y,
            double[] logWeights,
            double from,
            double to,
            DoubleUnaryOperator logDensity,
            double logMassError) {
        return (y.length <= POINTS ? Optional.<PanelRule>empty() : lobatto(y, logWeights, from, to, logMassError))
                .map(rule -> rule.withEdges(side -> logDensity.applyAsDouble(side == 0 ? from : to)
                        + Math.log(side == 0 ? rule.y[1] - from : to - rule.y[POINTS - 2])))
                // Without a rule the points are kept, and the polynomial 1 as their check marks every integrand as
                // unresolved.
                .orElseGet(() -> asGiven(y, logWeights, new double[][] {Vectors.of(y.length, k -> 1)}, logMassError));
    }

    private static PanelRule asGiven(double[] y, double[] logWeights, double[][] checks, double logMassError) {
        return new PanelRule(
                y, logWeights, checks, new double[2], LogSum.ofValues(logWeights.clone(), y.length), logMassError);
    }

    private PanelRule withEdges(IntToDoubleFunction logMassNearEnd) {
        double[] factors = Vectors.of(
                2, side -> Math.max(0, logMassNearEnd.applyAsDouble(side) - logWeights[side * (POINTS - 1)]));
        return new PanelRule(y, logWeights, checks, factors, logMass, logMassError);
    }

    /** Whether the points are the law's own atoms. */
    boolean isExact() {
        return checks.length == 0;
    }

    /** The size of the coefficients of the checked polynomials in an integrand, given its terms under this rule. */
    double shareOfHighestDegrees(double[] terms) {
        double sum = 0;
        for (double[] polynomial : checks) {
            sum += Math.abs(Cholesky.dot(terms, polynomial, terms.length));
        }
        return sum;
    }

    /**
     * Lanczos's method gives the recurrence of the orthonormal polynomials, and Golub's (1973) change of its last step
     * puts two points on the ends.
     */
    private static Optional<PanelRule> lobatto(
            double[] y, double[] logWeights, double from, double to, double logMassError) {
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
                new double[POINTS],
                new double[POINTS],
                new double[CHECKED_DEGREES.length][POINTS],
                new double[2],
                logMass,
                logMassError);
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
