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
     * The nesting h(t) = (c + t)^a − c^a, whose density the runtime computes in quadratic time.
     *
     * @param exponent a, in (0, 1]
     * @param shift c, at least 0
     */
    record Power(double exponent, double shift) implements Nesting {}
}
