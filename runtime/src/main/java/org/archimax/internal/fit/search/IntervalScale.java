package org.archimax.internal.fit.search;

import java.util.OptionalDouble;
import org.archimax.api.Parameter;
import org.archimax.api.Range;
import org.archimax.fit.FittedParameter;

/**
 * A scale g on which an estimate is nearly normal. The 95% confidence interval is g⁻¹(g(x) ± 1.96 g′(x) σ), cut to the
 * parameter's range.
 */
public enum IntervalScale {
    PLAIN,

    /** log(x − a), where a is the lower end of the range, and the family degenerates there. */
    LOG,

    /** log(1 + x − a), where the family is regular at a, as it is at independence. */
    LOG_OF_ONE_PLUS,

    /** log((x − a) / (b − x)) for the range from a to b. For a correlation this is Fisher's z. */
    LOGIT,

    /** −1 / x. */
    RECIPROCAL;

    /** The 97.5% quantile of the standard normal law. */
    public static final double NORMAL_QUANTILE = 1.959963984540054;

    /** The scale for a parameter of a margin. */
    public static IntervalScale ofMargin(Parameter parameter) {
        Range range = parameter.range();
        if (parameter.hasRegularLimit()) {
            return RECIPROCAL;
        }
        return Double.isInfinite(range.lower()) ? PLAIN : Double.isInfinite(range.upper()) ? LOG : LOGIT;
    }

    /** The scale for a parameter of a copula. */
    public static IntervalScale ofCopula(Parameter parameter) {
        Range range = parameter.range();
        if (parameter.hasRegularLimit() || Double.isInfinite(range.lower())) {
            return ofMargin(parameter);
        } else if (parameter.order() == Parameter.Order.FALLING || parameter.isDistance()) {
            return LOG;
        }
        return Double.isInfinite(range.upper()) ? LOG_OF_ONE_PLUS : range.lower() == -range.upper() ? LOGIT : PLAIN;
    }

    /** The value that lies some multiple of a standard error from an estimate, on this scale. */
    private double moved(double x, double step, Range range) {
        double a = range.lower();
        double b = range.upper();
        return switch (this) {
            case PLAIN -> x + step;
            case LOG -> a + (x - a) * Math.exp(step / (x - a));
            case LOG_OF_ONE_PLUS -> a + Math.expm1(Math.log1p(x - a) + step / (1 + x - a));
            case LOGIT -> a + (b - a) / (1 + (b - x) / (x - a) * Math.exp(-step * (b - a) / (x - a) / (b - x)));
            case RECIPROCAL -> step < x ? x / (1 - step / x) : Double.POSITIVE_INFINITY;
        };
    }

    /**
     * An estimate with its interval. If the error is not positive, it is unknown, and the interval is the whole range.
     */
    public FittedParameter parameter(String name, double estimate, double error, Range range, boolean atBoundary) {
        double lower = error > 0 ? moved(estimate, -NORMAL_QUANTILE * error, range) : Double.NaN;
        double upper = error > 0 ? moved(estimate, NORMAL_QUANTILE * error, range) : Double.NaN;
        double end = this == RECIPROCAL ? Double.POSITIVE_INFINITY : range.upper();
        return new FittedParameter(
                name,
                estimate,
                error > 0 && !atBoundary ? OptionalDouble.of(error) : OptionalDouble.empty(),
                atBoundary,
                lower > range.lower() ? lower : range.lower(),
                upper < end ? upper : end);
    }
}
