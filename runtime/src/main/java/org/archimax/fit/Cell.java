package org.archimax.fit;

import org.archimax.fault.InputException;
import org.archimax.numerics.Decimal;

/**
 * What is known about one value: the value itself, an interval that holds it, or nothing. An interval includes its
 * ends, except that {@link #above} means more than the value given. That matters only where a margin has an atom.
 *
 * @param lower the lower end, which is −∞ if there is none
 * @param upper the upper end, which is ∞ if there is none
 */
public record Cell(double lower, double upper) {
    /** Refuses ends that are NaN or in the wrong order. */
    public Cell {
        if (!(lower <= upper)) {
            throw new InputException("the interval " + Decimal.of(lower) + ".." + Decimal.of(upper)
                    + " is empty. Give two numbers, the smaller first");
        }
    }

    /** {@return a value that is known exactly, or a missing one for NaN} */
    public static Cell of(double value) {
        return Double.isNaN(value) ? missing() : new Cell(value, value);
    }

    /** {@return a value that is at most x, such as one below a detection limit} */
    public static Cell atMost(double x) {
        return new Cell(Double.NEGATIVE_INFINITY, x);
    }

    /** {@return a value that is more than x, such as a loss that has passed its policy limit} */
    public static Cell above(double x) {
        return new Cell(x, Double.POSITIVE_INFINITY);
    }

    /** {@return a value that is at least a and at most b} */
    public static Cell between(double a, double b) {
        return new Cell(a, b);
    }

    /** {@return a value about which nothing is known} */
    public static Cell missing() {
        return new Cell(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /** {@return whether the value is known exactly} */
    public boolean isValue() {
        return lower == upper;
    }

    /** {@return whether nothing is known} */
    public boolean isMissing() {
        return lower == Double.NEGATIVE_INFINITY && upper == Double.POSITIVE_INFINITY;
    }

    /** {@return the cell as a table writes it} */
    @Override
    public String toString() {
        if (isValue() || isMissing()) {
            return isValue() ? Decimal.of(lower) : "NA";
        }
        if (Double.isInfinite(lower)) {
            return "<" + Decimal.of(upper);
        }
        return Double.isInfinite(upper) ? ">" + Decimal.of(lower) : Decimal.of(lower) + ".." + Decimal.of(upper);
    }
}
