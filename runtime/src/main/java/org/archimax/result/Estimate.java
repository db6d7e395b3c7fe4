package org.archimax.result;

/**
 * A number with its standard error.
 *
 * @param value the number
 * @param standardError 0 for a closed form or a deterministic quadrature; infinite if even the error is unknown
 */
public record Estimate(double value, double standardError) {
    /**
     * {@return a number without error}
     *
     * @param value the number
     */
    public static Estimate exact(double value) {
        return new Estimate(value, 0);
    }

    /** {@return whether the standard error is 0} */
    public boolean isExact() {
        return standardError == 0;
    }
}
