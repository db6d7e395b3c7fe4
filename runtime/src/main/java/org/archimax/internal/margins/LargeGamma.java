package org.archimax.internal.margins;

import org.apache.commons.statistics.distribution.GammaDistribution;
import org.archimax.numerics.Student;

/**
 * The standard gamma law with a shape a so large that series for the incomplete gamma function take too many terms. It
 * uses the first term of the uniform expansion of Temme (1979), whose relative error is of order 1 / a: P(X &gt; x) =
 * Φ(−η √a) + φ(η √a) (1 / (λ − 1) − 1 / η) / √a, where λ = x / a and η² / 2 = λ − 1 − log λ.
 */
public record LargeGamma(double shape) implements MarginDistribution {
    /** From this shape on, the expansion is accurate to about twelve digits. */
    private static final double LARGE_SHAPE = 1e6;

    /** Within this distance of λ from 1, power series replace the differences that would lose their digits. */
    private static final double NEAR_MEAN = 1e-3;

    /** Newton's method starts from the approximation of Wilson and Hilferty, which already has six digits. */
    private static final int NEWTON_STEPS = 2;

    /** The standard gamma law of any shape. */
    public static MarginDistribution orOrdinary(double shape) {
        return shape < LARGE_SHAPE ? new LibraryMargin(GammaDistribution.of(shape, 1), 0) : new LargeGamma(shape);
    }

    /** η as a function of m = λ − 1. */
    private static double eta(double m) {
        return Math.abs(m) < NEAR_MEAN
                ? m * Math.sqrt(1 - m * (2.0 / 3 - m * (0.5 - m * (0.4 - m / 3))))
                : Math.copySign(Math.sqrt(2 * (m - Math.log1p(m))), m);
    }

    /** P(X &gt; x) for the sign 1, and P(X ≤ x) for the sign −1. */
    private double tail(double x, int sign) {
        if (x <= 0 || Double.isInfinite(x)) {
            return (x <= 0) == (sign > 0) ? 1 : 0;
        }
        double m = (x - shape) / shape;
        double eta = eta(m);
        double correction = Math.abs(m) < NEAR_MEAN ? -1.0 / 3 + eta * (1.0 / 12 - eta * 2 / 135) : 1 / m - 1 / eta;
        double z = eta * Math.sqrt(shape);
        return Math.max(
                0,
                Student.normalCdf(-sign * z)
                        + sign * Math.exp(Student.NORMAL.logDensity(z)) * correction / Math.sqrt(shape));
    }

    @Override
    public double cdf(double x) {
        return tail(x, -1);
    }

    @Override
    public double survival(double x) {
        return tail(x, 1);
    }

    /** The density with Stirling's series for Γ(a). */
    @Override
    public double logDensity(double x) {
        if (x <= 0 || Double.isInfinite(x)) {
            return Double.NEGATIVE_INFINITY;
        }
        double z = eta((x - shape) / shape) * Math.sqrt(shape);
        return Student.NORMAL.logDensity(z) + Math.log(Math.sqrt(shape) / x) - 1 / (12 * shape);
    }

    /** The x whose tail of some sign has a probability of at most a half. */
    private double inverse(double probability, int sign) {
        if (probability == 0) {
            return sign > 0 ? Double.POSITIVE_INFINITY : 0;
        }
        double z = -sign * Student.normalQuantile(probability);
        double x = shape * Math.pow(1 - 1 / (9 * shape) + z / (3 * Math.sqrt(shape)), 3);
        for (int step = 0; step < NEWTON_STEPS && tail(x, sign) > Double.MIN_NORMAL; step++) {
            double logTail = Math.log(tail(x, sign));
            x += sign * (logTail - Math.log(probability)) * Math.exp(logTail - logDensity(x));
        }
        return x;
    }

    @Override
    public double quantile(double p) {
        return p > 0.5 ? inverse(1 - p, 1) : inverse(p, -1);
    }

    @Override
    public double upperQuantile(double q) {
        return q > 0.5 ? inverse(1 - q, -1) : inverse(q, 1);
    }

    @Override
    public double mean() {
        return shape;
    }
}
