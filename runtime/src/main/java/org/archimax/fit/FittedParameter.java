package org.archimax.fit;

import java.util.OptionalDouble;

/**
 * An estimated parameter.
 *
 * @param name its place and name, such as {@code frailty.2.theta} for the root's second child, or {@code margins.a.sd}
 * @param estimate its value
 * @param standardError its standard error; empty on a boundary, or if the data do not determine it
 * @param atBoundary whether it lies at the end of its range or equals its parent's
 * @param lower the lower end of its 95% confidence interval, which is −∞ if there is none
 * @param upper the upper end, which is ∞ if there is none
 */
public record FittedParameter(
        String name, double estimate, OptionalDouble standardError, boolean atBoundary, double lower, double upper) {
    /** A parameter whose interval has no ends. */
    public FittedParameter(String name, double estimate, OptionalDouble standardError, boolean atBoundary) {
        this(name, estimate, standardError, atBoundary, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }
}
