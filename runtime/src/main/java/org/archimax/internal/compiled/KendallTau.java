package org.archimax.internal.compiled;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.api.SmoothGenerator;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Quadrature;
import org.archimax.result.Estimate;

/** Kendall's tau of an Archimedean generator, and its inverse, for plugins that give neither. */
public final class KendallTau {
    private static final double SPAN = 30;
    private static final int ROUGH_POINTS = 24;

    private KendallTau() {}

    /** The generator's own tau, or 1 − 4 ∫ t |ψ′(t)| du by quadrature. */
    public static Estimate of(Generator generator) {
        OptionalDouble own = generator.kendallTau();
        if (own.isPresent()) {
            return Estimate.exact(own.getAsDouble());
        }
        Quadrature.Integral integral = Quadrature.towardsZero(
                u -> slope(generator, Math.log(u)) + slope(generator, Math.log1p(-u)), 0.5, 1e-10);
        return new Estimate(1 - 4 * integral.value(), 4 * integral.error());
    }

    /** −dψ / d log t at t = ψ⁻¹(u). */
    private static double slope(Generator generator, double logU) {
        double logT = generator.logInverse(logU);
        if (!Double.isFinite(logT)) {
            return 0;
        }
        if (generator instanceof SmoothGenerator smooth) {
            return Math.exp(logT + smooth.logDerivative(1, logT));
        }
        DoubleUnaryOperator drop = h -> Math.exp(generator.logPsi(logT - h)) - Math.exp(generator.logPsi(logT + h));
        return (8 * drop.applyAsDouble(1e-3) - drop.applyAsDouble(2e-3)) / 12e-3;
    }

    /** Maps the real line onto a parameter's range. */
    private static double parameter(Range range, double z) {
        if (Double.isInfinite(range.lower())) {
            return Double.isInfinite(range.upper()) ? Math.sinh(z) : range.upper() - Math.exp(-z);
        }
        return range.lower()
                + (Double.isInfinite(range.upper())
                        ? Math.exp(z)
                        : (range.upper() - range.lower()) / (1 + Math.exp(-z)));
    }

    private static DoubleUnaryOperator along(ArchimedeanFamily family, Parameters others, Parameter parameter) {
        return value -> of(family.create(others.with(parameter.name(), value))).value();
    }

    /** Tau to about two digits, for a starting point. */
    public static double rough(SmoothGenerator generator) {
        double[] logU = IntStream.range(0, ROUGH_POINTS)
                .mapToDouble(k -> Math.log((k + 0.5) / ROUGH_POINTS))
                .toArray();
        double[] logT = new double[ROUGH_POINTS];
        double[] logSlope = new double[ROUGH_POINTS];
        generator.logInverseAndSlope(logU, logT, logSlope, ROUGH_POINTS);
        return 1
                - 4.0
                        / ROUGH_POINTS
                        * IntStream.range(0, ROUGH_POINTS)
                                .mapToDouble(k -> Math.exp(logT[k] + logSlope[k]))
                                .sum();
    }

    /** The value of one parameter that gives this tau, by widening a bracket and then Brent's method. */
    public static OptionalDouble invert(ArchimedeanFamily family, Parameters others, Parameter parameter, double tau) {
        Range range = parameter.range();
        DoubleUnaryOperator at = along(family, others, parameter);
        for (double end : new double[] {range.lower(), range.upper()}) {
            if (range.contains(end) && Math.abs(at.applyAsDouble(end) - tau) <= (tau == 0 ? 1e-10 : 0)) {
                return OptionalDouble.of(end);
            }
        }
        DoubleUnaryOperator gap = z -> at.applyAsDouble(parameter(range, z)) - tau;
        for (double width = 1; width < 2 * SPAN; width *= 2) {
            double end = Math.min(width, SPAN);
            if (gap.applyAsDouble(-end) * gap.applyAsDouble(end) <= 0) {
                return OptionalDouble.of(
                        parameter(range, new BrentSolver(1e-15, 1e-15, 0).solve(500, gap::applyAsDouble, -end, end)));
            }
        }
        return OptionalDouble.empty();
    }

    /** The taus that a family reaches, for a message. */
    static String span(ArchimedeanFamily family, Parameters others, Parameter parameter) {
        Range range = parameter.range();
        DoubleUnaryOperator at = along(family, others, parameter);
        double a = Math.rint(1e3 * at.applyAsDouble(parameter(range, -12))) / 1e3 + 0;
        double b = Math.rint(1e3 * at.applyAsDouble(parameter(range, 12))) / 1e3 + 0;
        return "between " + Decimal.of(Math.min(a, b)) + " and " + Decimal.of(Math.max(a, b));
    }
}
