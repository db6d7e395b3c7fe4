package org.archimax.result;

/**
 * How a model carries out an operation.
 *
 * @param kind how far the result can be trusted
 * @param description the algorithm, or why there is none
 */
public record Method(Kind kind, String description) {
    /** How far a result can be trusted. */
    public enum Kind {
        /**
         * Right to rounding, or drawn from the model's own law. If the draws differ from it at all, the description
         * bounds that.
         */
        EXACT,
        /** An estimate with a standard error. */
        ESTIMATED,
        /** Drawn from a law near the model's, with no known bound on the difference. */
        APPROXIMATE,
        /** The call fails. */
        UNAVAILABLE
    }
}
