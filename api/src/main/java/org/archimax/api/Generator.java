package org.archimax.api;

import java.util.Optional;
import java.util.OptionalDouble;

/**
 * An Archimedean generator ψ: the Laplace transform ψ(t) = E exp(−tV) of a frailty V. Immutable and thread-safe.
 *
 * <p>The runtime calls the log-scale forms. Override them if t leaves the range of a double under strong dependence, or
 * to keep the far upper tail, where ψ rounds to 1. Implement {@link SmoothGenerator} for densities.
 */
public interface Generator {
    /**
     * {@return ψ(t)}
     *
     * @param t in [0, ∞]
     */
    double psi(double t);

    /**
     * {@return ψ⁻¹(u)}
     *
     * @param u in [0, 1]
     */
    double inverse(double u);

    /**
     * {@return log ψ(t)}
     *
     * @param logT log t, in [−∞, ∞]
     */
    default double logPsi(double logT) {
        return Math.log(psi(Math.exp(logT)));
    }

    /**
     * {@return log ψ⁻¹(u)}
     *
     * @param logU log u, in [−∞, 0]
     */
    default double logInverse(double logU) {
        return Math.log(inverse(Math.exp(logU)));
    }

    /**
     * The array form of {@link #psi(double)}. Sampling calls it while the frailties stay within e<sup>±500</sup>.
     *
     * @param t the arguments
     * @param out receives ψ(t); may be {@code t}
     * @param n how many
     */
    default void psi(double[] t, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = psi(t[i]);
        }
    }

    /**
     * The array form of {@link #logPsi(double)}.
     *
     * @param logT the arguments
     * @param out receives log ψ(t); may be {@code logT}
     * @param n how many
     */
    default void logPsi(double[] logT, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = logPsi(logT[i]);
        }
    }

    /**
     * The array form of {@link #logInverse(double)}.
     *
     * @param logU the arguments
     * @param out receives log ψ⁻¹(u); may be {@code logU}
     * @param n how many
     */
    default void logInverse(double[] logU, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = logInverse(logU[i]);
        }
    }

    /** {@return whether ψ(t) = exp(−t), so that V = 1 and any generator may nest under this one} */
    default boolean independent() {
        return false;
    }

    /** {@return Kendall's tau, 1 − 4 ∫ t ψ′(t)² dt; if empty, the runtime integrates} */
    default OptionalDouble kendallTau() {
        return OptionalDouble.empty();
    }

    /** {@return b in ψ(t) ~ t^(−b) as t → ∞, so that λ_L = 2^(−b); ∞ for a faster decay; if empty, estimated} */
    default OptionalDouble lowerTailIndex() {
        return OptionalDouble.empty();
    }

    /** {@return a in 1 − ψ(t) ~ t^a as t → 0, so that λ_U = 2 − 2^a; if empty, estimated} */
    default OptionalDouble upperTailIndex() {
        return OptionalDouble.empty();
    }

    /**
     * {@return the frailty of this generator at a root} It serves where no {@link FrailtySampler} is registered for the
     * family.
     */
    default Optional<Frailty> frailty() {
        return Optional.empty();
    }

    /**
     * {@return how this generator nests under another, if that shows from the generators themselves} The runtime asks
     * this if neither family knows a rule by name.
     *
     * @param parent the parent's generator, of any family
     */
    default Optional<Nesting> nestingUnder(Generator parent) {
        return Optional.empty();
    }
}
