package org.archimax.numerics;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.primes.Primes;
import org.apache.commons.numbers.gamma.LogGamma;

/** Probabilities of centred multivariate t and normal laws, and their derivatives by some of the limits. Immutable. */
public final class MultivariateT {
    /** Beyond this limit Φ is near underflow, and a Rayleigh proposal takes over from inversion. */
    private static final double FAR = -30;

    private final Student[] laws;
    private final double[] lattice;

    /** The law with ν degrees of freedom, infinite for the normal one, up to the given dimension. */
    public MultivariateT(double nu, int dimension) {
        laws = new Student[dimension + 1];
        Arrays.setAll(laws, k -> Double.isInfinite(nu) ? Student.NORMAL : new Student(nu + k));
        lattice = richtmyer(dimension + 1);
    }

    /** The steps of Richtmyer's lattice: the fractional parts of the roots of the primes. */
    static double[] richtmyer(int count) {
        return IntStream.iterate(2, prime -> Primes.nextPrime(prime + 1))
                .limit(count)
                .mapToDouble(prime -> Math.sqrt(prime) % 1)
                .toArray();
    }

    /**
     * The log of P(X ≤ limits), differentiated by the first {@code given} limits. With at most two limits left it is
     * deterministic. With more, it is the log of an unbiased estimate by Genz's (1992) method on a randomly shifted
     * Richtmyer lattice of the given size.
     */
    public double logProbability(
            double[][] dispersion, double[] limits, int given, int points, RandomGenerator random) {
        int n = limits.length;
        int[] order = order(dispersion, limits, given);
        double[][] sorted = new double[n][n];
        double[] b = new double[n];
        for (int i = 0; i < n; i++) {
            b[i] = limits[order[i]];
            for (int j = 0; j <= i; j++) {
                sorted[i][j] = dispersion[order[i]][order[j]];
            }
        }
        Cholesky factor = new Cholesky(sorted);
        double logDensity = 0;
        double squares = 0;
        double scale = 1;
        double[] z = new double[n];
        for (int i = 0; i < given; i++) {
            double[] row = factor.row(i);
            z[i] = (b[i] - Cholesky.dot(row, z, i)) / row[i];
            logDensity += laws[i].logDensity(z[i] / scale) - Math.log(scale * row[i]);
            squares += z[i] * z[i];
            scale = laws[0].isNormal() ? 1 : Math.sqrt((laws[0].nu() + squares) / laws[i + 1].nu());
        }
        for (int i = given; i < n; i++) {
            b[i] = (b[i] - Cholesky.dot(factor.row(i), z, given)) / scale;
        }
        return logDensity + logRest(factor, b, given, points, random);
    }

    /** The tightest limits go first, which lowers the variance. */
    private static int[] order(double[][] dispersion, double[] limits, int given) {
        int[] order = new int[limits.length];
        double[] tightness = new double[limits.length];
        for (int i = 0; i < order.length; i++) {
            tightness[i] = limits[i] / Math.sqrt(dispersion[i][i]);
            int at = i;
            for (; at > given && tightness[order[at - 1]] > tightness[i]; at--) {
                order[at] = order[at - 1];
            }
            order[at] = i;
        }
        return order;
    }

    private double logRest(Cholesky factor, double[] b, int from, int points, RandomGenerator random) {
        int left = b.length - from;
        if (left == 0) {
            return 0;
        }
        double first = standardised(b[from], factor.row(from)[from]);
        if (left == 1) {
            return laws[from].logCdf(first);
        }
        if (left == 2) {
            double[] row = factor.row(from + 1);
            double sd = Math.sqrt(row[from] * row[from] + row[from + 1] * row[from + 1]);
            return laws[from].logCdf(first, standardised(b[from + 1], sd), sd > 0 ? row[from] / sd : 0);
        }
        return genz(factor, b, from, points, random);
    }

    private static double standardised(double limit, double sd) {
        if (sd > 0) {
            return limit / sd;
        }
        return limit >= 0 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    }

    private double genz(Cholesky factor, double[] b, int from, int points, RandomGenerator random) {
        int n = b.length;
        double[] u = new double[n - from];
        Arrays.setAll(u, k -> Draws.uniform(random));
        double[] z = new double[n];
        // The chi variable of the t law is drawn as the cube of a shifted normal variable, and a weight corrects the
        // difference.
        double d = laws[from].nu() / 2 - 1.0 / 3;
        double logNorm = laws[from].isNormal() ? 0 : logCubeNorm(d);
        double top = Double.NEGATIVE_INFINITY;
        double sum = 0;
        for (int point = 0; point < points; point++) {
            for (int k = 0; k < u.length; k++) {
                u[k] += u[k] + lattice[k] < 1 ? lattice[k] : lattice[k] - 1;
            }
            int k = 0;
            double log = 0;
            double chi = 1;
            if (!laws[from].isNormal()) {
                double y = Student.normalQuantile(tent(u[k++])) / Math.sqrt(9 * d);
                if (y <= -1) {
                    continue;
                }
                log = logNorm + 3 * d * Draws.logRemainder(y);
                chi = (1 + y) * Math.sqrt(2 * d * (1 + y) / laws[from].nu());
            }
            double product = 1;
            for (int i = from; i < n && log > Double.NEGATIVE_INFINITY; i++) {
                double[] row = factor.row(i);
                double limit = standardised(chi * b[i] - Cholesky.dot(row, z, i), row[i]);
                if (limit > FAR) {
                    double p = Student.normalCdf(limit);
                    product *= p;
                    z[i] = i < n - 1 ? Student.normalQuantile(p * tent(u[k++])) : 0;
                } else if (i < n - 1) {
                    z[i] = -Math.sqrt(limit * limit - 2 * Math.log(tent(u[k++])));
                    log += Student.NORMAL.logDensity(limit) - Math.log(-z[i]);
                } else {
                    log += Student.NORMAL.logCdf(limit);
                }
                if (product < 1e-100) {
                    log += Math.log(product);
                    product = 1;
                }
            }
            if (log > top) {
                sum *= Math.exp(top - log);
                top = log;
            }
            if (log > Double.NEGATIVE_INFINITY) {
                sum += product * Math.exp(log - top);
            } else {
                Arrays.fill(z, 0);
            }
        }
        return top + Math.log(sum / points);
    }

    /** log(√(2π) d^(d − 1/6) e^(−d) / Γ(d + 1/3)), by its series where the terms would cancel. */
    static double logCubeNorm(double d) {
        return d > 1e5
                ? 1 / (36 * d)
                : 0.5 * Math.log(2 * Math.PI) + (d - 1.0 / 6) * Math.log(d) - d - LogGamma.value(d + 1.0 / 3);
    }

    /** The baker's transform, which makes the integrand periodic. */
    static double tent(double u) {
        return Math.max(1e-16, Math.min(1 - 1e-16, Math.abs(2 * u - 1)));
    }
}
