package org.archimax.internal.margins;

import java.util.function.DoubleUnaryOperator;
import org.archimax.fault.PluginException;
import org.archimax.margin.MarginLaw;
import org.archimax.margin.MarginProvider;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Quadrature;

/** A plugin's margin. It names the plugin if that throws, or returns what cannot be right. */
public record PluginMargin(String name, MarginLaw law, boolean hasAtoms) implements MarginDistribution {
    /** Undeclared atoms are sought at this many levels, which finds any whose probability is above their spacing. */
    private static final int PROBED_LEVELS = 200;

    /** A jump of the cdf below this is taken as rounding. */
    private static final double SMALLEST_JUMP = 1e-4;

    /** A tail's index is the slope of its log quantile between these two probabilities. */
    private static final double NEAR = 1e-8;

    private static final double FAR = 1e-12;

    /** The margin of a plugin's law. A count gets the tables that the built-in counts have. */
    public static MarginDistribution of(String name, MarginLaw law, MarginProvider.Atoms atoms) {
        PluginMargin guarded = new PluginMargin(name, law, atoms != MarginProvider.Atoms.NONE);
        return atoms == MarginProvider.Atoms.COUNTS ? CountMargin.of(guarded) : guarded;
    }

    /** Refuses a law whose cdf jumps where it declares no atom, since it would silently be taken as continuous. */
    public void requireDeclaredAtoms() {
        for (int k = 0; k < PROBED_LEVELS; k++) {
            double p = (k + 0.5) / PROBED_LEVELS;
            double x = quantile(p);
            // A continuous law may also crowd into one double at the end of its support, where its density has a pole.
            double jump = cdf(x) - cdf(Math.nextDown(x));
            double spread = 2 * Math.exp(logDensity(x)) * Math.ulp(x);
            if (jump > SMALLEST_JUMP + spread + mass(x) && cdf(Math.nextUp(x)) - cdf(x) < SMALLEST_JUMP * jump) {
                throw new PluginException(
                        "the cdf of the margin family '" + name + "' jumps by " + Decimal.rounded(jump, 3) + " at "
                                + Decimal.of(x) + ", where it declares no such atom. Override atoms() in its provider"
                                + " and mass(x) in its law",
                        null);
            }
        }
    }

    @Override
    public double mass(double x) {
        return hasAtoms && Double.isFinite(x) ? checked("mass", law::mass, x, 0, 1) : 0;
    }

    @Override
    public double below(double x) {
        return mass(x) > 0 ? cdf(Math.nextDown(x)) : cdf(x);
    }

    @Override
    public boolean smoothBetween(double a, double b) {
        return !hasAtoms;
    }

    private double checked(String what, DoubleUnaryOperator function, double x, double lowest, double highest) {
        double value;
        try {
            value = function.applyAsDouble(x);
        } catch (RuntimeException | LinkageError e) {
            throw new PluginException("the margin family '" + name + "' threw " + e, e);
        }
        if (!(value >= lowest && value <= highest)) {
            throw new PluginException(
                    "the margin family '" + name + "' returned " + Decimal.of(value) + " as its " + what + " at "
                            + Decimal.of(x),
                    null);
        }
        return value;
    }

    @Override
    public double cdf(double x) {
        return Double.isInfinite(x) ? (x > 0 ? 1 : 0) : checked("cdf", law::cdf, x, 0, 1);
    }

    @Override
    public double survival(double x) {
        return Double.isInfinite(x) ? 1 - cdf(x) : checked("survival function", law::survival, x, 0, 1);
    }

    @Override
    public double logDensity(double x) {
        return Double.isInfinite(x)
                ? Double.NEGATIVE_INFINITY
                : checked("log-density", law::logDensity, x, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    @Override
    public double quantile(double p) {
        return checked("quantile", law::quantile, p, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    @Override
    public double mean() {
        return Math.max(tailIndex(true), tailIndex(false)) > 0.5
                ? Double.NaN
                : Quadrature.towardsZero(
                                p -> quantile(p) + quantile(1 - Math.max(p, 0x1p-53)),
                                0.5,
                                1e-9
                                        * (hasAtoms
                                                ? quantile(1 - NEAR) - quantile(NEAR)
                                                : quantile(0.75) - quantile(0.25)))
                        .value();
    }

    @Override
    public double tailIndex(boolean upper) {
        DoubleUnaryOperator excess = p -> Math.abs(quantile(upper ? 1 - p : p) - quantile(0.5));
        if (excess.applyAsDouble(NEAR) == 0) {
            return 0;
        }
        return Math.log(excess.applyAsDouble(FAR) / excess.applyAsDouble(NEAR)) / Math.log(NEAR / FAR);
    }
}
