package org.archimax.numerics;

import java.util.function.DoubleUnaryOperator;

/** Bivariate normal and t probabilities by another method than the product's, as a reference for it. */
final class Plackett {
    private Plackett() {}

    /**
     * log P(T₁ ≤ h, T₂ ≤ k) for correlation ρ, to about twelve digits also in the tails. Plackett's identity gives the
     * derivative in ρ, for t as for the normal law. It is integrated from −1, so that nothing cancels, in s = atanh ρ.
     */
    static double logCdf(double nu, double h, double k, double rho) {
        Student law = new Student(nu);
        double logLow = law.logCdf(Math.min(h, k));
        double opposed = h + k > 0
                ? logLow + LogScale.log1mExp(Math.min(0, law.logCdf(-Math.max(h, k)) - logLow))
                : Double.NEGATIVE_INFINITY;
        double plus = 0.25 * (h + k) * (h + k);
        double minus = 0.25 * (h - k) * (h - k);
        DoubleUnaryOperator logSlope = s -> {
            double e = Math.exp(2 * s);
            double q = plus * (1 + 1 / e) + minus * (1 + e);
            return s - Math.log(Math.PI * (1 + e)) - 0.5 * (law.isNormal() ? q : nu * LogScale.log1p(q / nu));
        };
        double centre = Math.max(-40, Math.min(40, 0.25 * Math.log((plus + 1e-300) / (minus + 1e-300))));
        double end = 0.5 * Math.log((1 + rho) / (1 - rho));
        return LogScale.add(opposed, Quadrature.logUnimodal(logSlope, Math.min(centre, 0), Math.max(centre, 0), end));
    }
}
