package org.archimax.api;

/**
 * An interval of finite numbers.
 *
 * @param lower the lower end, which may be infinite
 * @param includesLower whether the lower end belongs to it
 * @param upper the upper end, which may be infinite
 * @param includesUpper whether the upper end belongs to it
 */
public record Range(double lower, boolean includesLower, double upper, boolean includesUpper) {
    /**
     * {@return the interval (lower, ∞)}
     *
     * @param lower the excluded lower end
     */
    public static Range above(double lower) {
        return new Range(lower, false, Double.POSITIVE_INFINITY, false);
    }

    /**
     * {@return the interval [lower, ∞)}
     *
     * @param lower the included lower end
     */
    public static Range atLeast(double lower) {
        return new Range(lower, true, Double.POSITIVE_INFINITY, false);
    }

    /**
     * {@return whether a value is finite and lies in this interval}
     *
     * @param value any number
     */
    public boolean contains(double value) {
        return Double.isFinite(value)
                && (includesLower ? value >= lower : value > lower)
                && (includesUpper ? value <= upper : value < upper);
    }

    @Override
    public String toString() {
        return (includesLower ? "[" : "(") + text(lower) + ", " + text(upper) + (includesUpper ? "]" : ")");
    }

    private static String text(double end) {
        if (Double.isInfinite(end)) {
            return end > 0 ? "inf" : "-inf";
        }
        return end == (long) end ? Long.toString((long) end) : Double.toString(end);
    }
}
