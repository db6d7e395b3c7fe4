package org.archimax.toolkit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.archimax.numerics.Quadrature;

/** Integrates a positive function that is smooth between some marks, and decays beyond the outermost finite ones. */
final class LogAxis {
    private static final double TOLERANCE = 1e-12;
    private static final double LARGEST_ERROR = 1e-8;

    /** The ends are followed in steps of this length, while the argument's exponential stays in range. */
    private static final double TAIL_STEP = 3;

    private static final double RANGE = 300;

    private LogAxis() {}

    /** The integral between two ends, which may be infinite. It fails if the quadrature does not converge. */
    static double integrate(DoubleUnaryOperator f, double[] marks, double from, double to) {
        double[] edges = DoubleStream.concat(Arrays.stream(marks), DoubleStream.of(from, to))
                .filter(x -> Double.isFinite(x) && x >= from && x <= to)
                .sorted()
                .distinct()
                .toArray();
        double rough = Double.MIN_NORMAL;
        for (int k = 1; k < edges.length; k++) {
            rough += panel(f, edges[k - 1], edges[k], Double.POSITIVE_INFINITY).value();
        }
        List<Quadrature.Integral> parts = new ArrayList<>();
        for (int k = 1; k < edges.length; k++) {
            parts.add(panel(f, edges[k - 1], edges[k], TOLERANCE * rough));
        }
        for (int side = -1; side <= 1 && edges.length > 0; side += 2) {
            double edge = edges[side < 0 ? 0 : edges.length - 1];
            for (boolean more = Double.isInfinite(side < 0 ? from : to);
                    more && Math.abs(edge) < RANGE;
                    edge += side * TAIL_STEP) {
                double start = side < 0 ? edge - TAIL_STEP : edge;
                parts.add(panel(f, start, start + TAIL_STEP, TOLERANCE * rough));
                more = parts.get(parts.size() - 1).value() > TOLERANCE * rough;
            }
        }
        double sum = parts.stream().mapToDouble(Quadrature.Integral::value).sum();
        if (!(parts.stream().mapToDouble(Quadrature.Integral::error).sum()
                <= LARGEST_ERROR * sum + Double.MIN_NORMAL)) {
            throw new ArithmeticException(
                    "an integral over the law of W does not converge. Its density must be smooth inside its support");
        }
        return sum;
    }

    /** The substitution is flat at both ends, which tames a density that is steep at the edge of its support. */
    private static Quadrature.Integral panel(DoubleUnaryOperator f, double a, double b, double tolerance) {
        return Quadrature.integrate(
                u -> 6 * u * (1 - u) * (b - a) * f.applyAsDouble(a + (b - a) * u * u * (3 - 2 * u)), 0, 1, tolerance);
    }
}
