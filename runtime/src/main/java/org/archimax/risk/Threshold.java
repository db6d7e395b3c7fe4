package org.archimax.risk;

/**
 * The event that a variable lies beyond a value, in the units of its margin.
 *
 * @param variable its name
 * @param value the threshold, which is not itself part of the event
 * @param upper whether the event is X &gt; value, or else X &lt; value
 */
public record Threshold(String variable, double value, boolean upper) {
    /**
     * {@return the event X &gt; value}
     *
     * @param variable the name of X
     * @param value the threshold
     */
    public static Threshold above(String variable, double value) {
        return new Threshold(variable, value, true);
    }

    /**
     * {@return the event X &lt; value}
     *
     * @param variable the name of X
     * @param value the threshold
     */
    public static Threshold below(String variable, double value) {
        return new Threshold(variable, value, false);
    }
}
