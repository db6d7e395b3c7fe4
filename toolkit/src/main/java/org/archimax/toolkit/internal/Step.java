package org.archimax.toolkit.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;

/**
 * The Laplace exponent h of a subordinator: run for the time v, it has the Laplace transform exp(−v h(t)). The array
 * forms may work in place. Immutable and thread-safe.
 */
public interface Step extends ArrayDerivatives, ArrayFrailty {
    /** How a function grows as t → ∞: as t to some rate, or as that rate times log t. */
    record Growth(boolean logarithmic, double rate) {}

    /** h(t). */
    void value(double[] t, double[] out, int n);

    /** log h(t) from log t. */
    void logValue(double[] logT, double[] out, int n);

    /** log t from log h(t). */
    void logInverse(double[] logH, double[] out, int n);

    /** The step q with parent ∘ q = this, if it is known to be a subordinator's. */
    Optional<Step> quotient(Step parent);

    /** The steps of h(s + t) − h(s), given log s. */
    List<Step> tilted(double logS);

    /** Whether h(t) = t. */
    boolean isIdentity();

    /** The a in h(t) ~ t^a as t → 0. */
    default double indexAtZero() {
        return 1;
    }

    /** The growth of h applied to a function that grows as given. */
    default Growth after(Growth inner) {
        return inner;
    }

    /** Whether a whole time gives a whole number. */
    default boolean keepsWhole() {
        return false;
    }

    /** exp(−h(t)). */
    default void transform(double[] t, double[] out, int n) {
        value(t, out, n);
        Columns.scale(-1, out, out, n);
        Exp.exp(out, out, n);
    }

    /**
     * Writes the derivatives of g ∘ h for a run of orders, given those of g at h(t) from order 1 on, which it may
     * overwrite.
     */
    default void compose(double[][] outer, int lowest, int highest, double[] logT, double[][] out, int n) {
        for (int order = lowest; order <= highest; order++) {
            try (Scratch scratch = Scratch.open()) {
                double[][] own = scratch.columns(order, n);
                logDerivatives(1, order, logT, own, n);
                LogSum.products(
                        LogPolynomial.monomial(order, scratch.filled(0, n), n)
                                .through(own, scratch)
                                .terms(),
                        0,
                        outer,
                        0,
                        1,
                        order,
                        out[order - lowest],
                        n);
            }
        }
    }

    /** Writes the derivatives of exp(−h). */
    default void logTransformDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logTransform = scratch.doubles(n);
            logValue(logT, logTransform, n);
            Exp.exp(logTransform, logTransform, n);
            Columns.scale(-1, logTransform, logTransform, n);
            double[][] outer = new double[highest][];
            Arrays.setAll(outer, k -> scratch.copy(logTransform, n));
            compose(outer, lowest, highest, logT, out, n);
        }
    }

    /** Whether two parameters differ by rounding alone. */
    static boolean same(double a, double b) {
        return a == b || Math.abs(a - b) <= 1e-14 * Math.min(Math.abs(a), Math.abs(b));
    }

    /** The ratio of a child's index to its parent's, if that is at most 1. */
    static OptionalDouble ratio(double child, double parent) {
        return same(child, parent)
                ? OptionalDouble.of(1)
                : child < parent ? OptionalDouble.of(child / parent) : OptionalDouble.empty();
    }
}
