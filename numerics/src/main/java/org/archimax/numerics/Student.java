package org.archimax.numerics;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.GammaRatio;
import org.apache.commons.numbers.gamma.InverseErfc;
import org.apache.commons.numbers.gamma.RegularizedBeta;

/** Student's t law for any real degrees of freedom ν &gt; 0. An infinite ν gives the normal law. Immutable. */
public final class Student {
    /** The standard normal law. */
    public static final Student NORMAL = new Student(Double.POSITIVE_INFINITY);

    private static final double SQRT_2 = Math.sqrt(2);

    private final double nu;
    private final double logPeak;

    /** The law with these degrees of freedom. */
    public Student(double nu) {
        this.nu = nu;
        this.logPeak = isNormal()
                ? -0.5 * Math.log(2 * Math.PI)
                : -Math.log(GammaRatio.delta(nu / 2, 0.5)) - 0.5 * Math.log(nu * Math.PI);
    }

    /** The degrees of freedom. */
    public double nu() {
        return nu;
    }

    /** Whether ν is infinite. */
    public boolean isNormal() {
        return nu == Double.POSITIVE_INFINITY;
    }

    /** Φ(x). */
    public static double normalCdf(double x) {
        return 0.5 * Erfc.value(-x / Math.sqrt(2));
    }

    /** Φ⁻¹(p). */
    public static double normalQuantile(double p) {
        return -SQRT_2 * InverseErfc.value(2 * p);
    }

    /** The log of the density. */
    public double logDensity(double x) {
        if (isNormal()) {
            return logPeak - 0.5 * x * x;
        }
        double logBase = Math.abs(x) < 1e150 ? LogScale.log1p(x * x / nu) : 2 * Math.log(Math.abs(x)) - Math.log(nu);
        return logPeak - 0.5 * (nu + 1) * logBase;
    }

    /** P(T ≤ x). */
    public double cdf(double x) {
        if (isNormal()) {
            return normalCdf(x);
        }
        double square = x * x;
        double tail = square < nu
                ? 0.5 * RegularizedBeta.complement(square / (nu + square), 0.5, nu / 2)
                : 0.5 * RegularizedBeta.value(nu / (nu + square), nu / 2, 0.5);
        return x < 0 ? tail : 1 - tail;
    }

    /** log P(T ≤ x), also where the probability underflows. */
    public double logCdf(double x) {
        double p = cdf(x);
        if (!(p < 1e-290) || Double.isInfinite(x)) {
            return Math.log(p);
        }
        // Mills' ratio and its counterpart for t, whose terms fall by a factor of over a hundred this far out.
        double inverse = 1 / (x * x);
        double term = 1;
        double sum = 1;
        for (int k = 1; k < 9; k++) {
            term *= -(2 * k - 1) * inverse / (1 + 2 * k / nu);
            sum += term;
        }
        return logDensity(x) + Math.log(sum * (-1 / x - x / nu));
    }
}
