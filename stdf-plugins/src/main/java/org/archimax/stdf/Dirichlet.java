package org.archimax.stdf;

import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.IndependentFamily;
import org.archimax.toolkit.WeightLaw;

/**
 * The Dirichlet model of Coles and Tawn (1991): the W_j are independent gamma variables of shape α_j, scaled to mean 1.
 */
public final class Dirichlet extends IndependentFamily {
    /** Creates the provider. */
    public Dirichlet() {
        super(
                "dirichlet",
                "W has independent gamma entries",
                Parameter.of(
                                "alpha",
                                new Range(0.05, true, 500, true),
                                1,
                                "each variable's shape; small is independence, large is comonotone")
                        .shaped(Parameter.Shape.VECTOR));
    }

    @Override
    protected WeightLaw law(Parameters parameters) {
        double alpha = parameters.get("alpha");
        return WeightLaw.of(
                w -> RegularizedGamma.P.value(alpha, w),
                w -> RegularizedGamma.P.derivative(alpha, w),
                p -> quantile(alpha, p));
    }

    /** It solves in log w for the nearer tail, so that both keep their digits. */
    private static double quantile(double alpha, double p) {
        if (p == 0 || p == 1) {
            return p == 0 ? 0 : Double.POSITIVE_INFINITY;
        }
        // P(W ≤ w) ≤ w^α / Γ(α + 1), and the right end is past the quantile at 1 − 1e-17.
        double low = (Math.log(p) + LogGamma.value(alpha + 1)) / alpha - 1;
        double high = Math.log(2 * alpha + 100);
        return low < -700
                ? Math.exp(low + 1)
                : Math.exp(new BrentSolver(1e-15, 1e-14, 0)
                        .solve(
                                1000,
                                logW -> p < 0.5
                                        ? RegularizedGamma.P.value(alpha, Math.exp(logW)) - p
                                        : 1 - p - RegularizedGamma.Q.value(alpha, Math.exp(logW)),
                                low,
                                high));
    }
}
