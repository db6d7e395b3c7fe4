package org.archimax.api;

import java.util.Optional;

/**
 * States that a child ψ₁ may nest under a parent ψ₀, and gives the derivatives of h = ψ₀⁻¹ ∘ ψ₁ if they are known.
 * Nesting is valid when h has a completely monotone derivative. Immutable and thread-safe.
 */
public interface Nesting {
    /** {@return a nesting of which only its validity is known: it can be sampled and has a cdf, but no density} */
    static Nesting valid() {
        return new Nesting() {};
    }

    /**
     * {@return a nesting with known derivatives}
     *
     * @param derivatives those of h
     */
    static Nesting smooth(Derivatives derivatives) {
        return new Nesting() {
            @Override
            public Optional<Derivatives> derivatives() {
                return Optional.of(derivatives);
            }
        };
    }

    /** {@return the derivatives of h, if known} */
    default Optional<Derivatives> derivatives() {
        return Optional.empty();
    }

    /**
     * {@return the child's frailty given its parent's} It serves where no {@link FrailtySampler} is registered for the
     * two families.
     */
    default Optional<Frailty> frailty() {
        return Optional.empty();
    }

    /**
     * The nesting h(t) = (c + t)^a − c^a. The runtime computes its density in quadratic time, and can draw its frailty.
     *
     * @param exponent a, in (0, 1]
     * @param shift c, at least 0
     */
    record Power(double exponent, double shift) implements Nesting {}
}
