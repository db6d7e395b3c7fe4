package org.archimax.stdf;

import java.util.Arrays;
import org.archimax.api.Effort;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.BoxProbability;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.StudentTables;
import org.archimax.numerics.Vectors;

/** The cdf of a centred t or normal vector, differentiated by some of its limits. */
final class EllipticalCdf {
    private EllipticalCdf() {}

    /**
     * The log of P(X ≤ limits), differentiated by the first {@code given} limits. That is the density of those k
     * variables times the conditional probability of the others, which are t with ν + k degrees of freedom. It is an
     * unbiased estimate if more than {@link BoxProbability#MAX_QUICK} others are left.
     */
    static double logDerivative(double nu, double[][] dispersion, double[] limits, int given, Effort effort) {
        Cholesky factor = new Cholesky(dispersion);
        double[] whitened = new double[given];
        double logDensity = 0;
        double squares = 0;
        double scale = 1;
        for (int i = 0; i < given; i++) {
            double[] row = factor.row(i);
            whitened[i] = (limits[i] - Cholesky.dot(row, whitened, i)) / row[i];
            logDensity += StudentTables.of(nu + i).law.logDensity(whitened[i] / scale) - Math.log(scale * row[i]);
            squares += whitened[i] * whitened[i];
            scale = Math.sqrt((1 + squares / nu) / (1 + (i + 1) / nu));
        }
        double[][] rest = Vectors.columns(
                limits.length - given, a -> Arrays.copyOfRange(factor.row(given + a), given, limits.length));
        double[] sd = Vectors.of(rest.length, a -> Math.sqrt(Vectors.dot(rest[a], rest[a])));
        double[] upper = new double[rest.length];
        for (int a = 0; a < rest.length; a++) {
            double room = limits[given + a] - Cholesky.dot(factor.row(given + a), whitened, given);
            // A variable without variance is certain to lie below its limit, or certain not to.
            upper[a] = sd[a] > 0
                    ? room / (scale * sd[a])
                    : room >= 0 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
            if (upper[a] == Double.NEGATIVE_INFINITY) {
                return Double.NEGATIVE_INFINITY;
            }
        }
        int[] bounded = Vectors.where(upper.length, a -> upper[a] < Double.POSITIVE_INFINITY);
        double[][] correlations = Matrices.of(
                bounded.length,
                (a, b) -> Vectors.dot(rest[bounded[a]], rest[bounded[b]]) / sd[bounded[a]] / sd[bounded[b]]);
        return logDensity
                + BoxProbability.logEstimate(
                        nu + given,
                        Vectors.of(bounded.length, a -> Double.NEGATIVE_INFINITY),
                        ArrayPicks.of(upper, bounded),
                        correlations,
                        effort.points(),
                        effort.random());
    }
}
