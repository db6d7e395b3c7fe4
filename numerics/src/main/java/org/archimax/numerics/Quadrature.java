package org.archimax.numerics;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** Adaptive Gauss–Legendre integration. Commons Math supplies the rule, but refines only uniformly. */
public final class Quadrature {
    private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(10);
    private static final int MAX_DEPTH = 14;
    private static final double GOLDEN = 0.3819660112501051;

    /** A logarithm of an integral is refused if its quadrature leaves a larger relative error than this. */
    private static final double LARGEST_LOG_ERROR = 1e-7;

    /**
     * An integral, with the changes that remained on the panels that could be halved no further. That error is 0 if all
     * converged.
     */
    public record Integral(double value, double error) {
        private static final Integral ZERO = new Integral(0, 0);

        private Integral plus(Integral other) {
            return new Integral(value + other.value, error + other.error);
        }
    }

    private Quadrature() {}

    /** The nodes and weights, in two rows, of the rule on each panel between consecutive edges. */
    public static double[][] nodes(double[] edges) {
        int size = RULE.getNumberOfPoints();
        double[][] nodes = new double[2][size * (edges.length - 1)];
        for (int i = 0; i < nodes[0].length; i++) {
            double half = 0.5 * (edges[i / size + 1] - edges[i / size]);
            nodes[0][i] = edges[i / size] + half * (1 + RULE.getPoint(i % size));
            nodes[1][i] = half * RULE.getWeight(i % size);
        }
        return nodes;
    }

    private static double panel(DoubleUnaryOperator f, double a, double b) {
        double half = 0.5 * (b - a);
        double sum = 0;
        for (int i = 0; i < RULE.getNumberOfPoints(); i++) {
            sum += RULE.getWeight(i) * f.applyAsDouble(a + half * (1 + RULE.getPoint(i)));
        }
        return half * sum;
    }

    /** The integral over [a, b], halving panels until each changes by less than an absolute tolerance. */
    public static Integral integrate(DoubleUnaryOperator f, double a, double b, double tolerance) {
        return refine(f, a, b, panel(f, a, b), tolerance, 0);
    }

    private static Integral refine(
            DoubleUnaryOperator f, double a, double b, double whole, double tolerance, int depth) {
        double middle = 0.5 * (a + b);
        double left = panel(f, a, middle);
        double right = panel(f, middle, b);
        double change = Math.abs(left + right - whole);
        if (!(change > tolerance) || depth == MAX_DEPTH) {
            return new Integral(left + right, change > tolerance ? 2 * change : 0);
        }
        return refine(f, a, middle, left, tolerance, depth + 1).plus(refine(f, middle, b, right, tolerance, depth + 1));
    }

    /** The integral over (0, b), on panels that halve towards 0, for a bounded f that may be steep there. */
    public static Integral towardsZero(DoubleUnaryOperator f, double b, double tolerance) {
        Integral sum = Integral.ZERO;
        for (double edge = b; edge > tolerance; edge /= 4) {
            sum = sum.plus(integrate(f, edge / 4, edge, tolerance));
        }
        return sum;
    }

    /**
     * log ∫ exp(logF) over (−∞, end], to about twelve digits however small it is. The integrand must have one peak,
     * which lies in [from, to], and decay at least exponentially. The result is NaN if it does not converge.
     */
    public static double logUnimodal(DoubleUnaryOperator logF, double from, double to, double end) {
        double peak = peak(logF, Math.min(from, end), Math.min(to, end));
        double top = logF.applyAsDouble(peak);
        if (!Double.isFinite(top)) {
            return top;
        }
        DoubleUnaryOperator f = x -> Math.exp(logF.applyAsDouble(x) - top);
        // The integrand is known only to the rounding of its logarithm.
        double tolerance = Math.max(1e-11, 1e-14 * Math.abs(top));
        Integral sum =
                side(f, peak, -1, Double.POSITIVE_INFINITY, tolerance).plus(side(f, peak, 1, end - peak, tolerance));
        return sum.error > LARGEST_LOG_ERROR * Math.max(1, Math.abs(top)) * sum.value
                ? Double.NaN
                : top + Math.log(sum.value);
    }

    private static double peak(DoubleUnaryOperator logF, double from, double to) {
        double a = from;
        double b = to;
        double x = a + GOLDEN * (b - a);
        double atA = logF.applyAsDouble(a);
        double atB = logF.applyAsDouble(b);
        double atX = logF.applyAsDouble(x);
        for (int i = 0; i < 120 && !(Math.max(atX, Math.max(atA, atB)) - Math.min(atA, atB) < 1 && b - a < 2); i++) {
            double y = x - a > b - x ? x - GOLDEN * (x - a) : x + GOLDEN * (b - x);
            double atY = logF.applyAsDouble(y);
            // Equal values mean that both have underflowed. The peak is then sought towards the higher end.
            boolean better = atY > atX || (atY == atX && (y < x) == (atA > atB));
            double edge = better ? x : y;
            double atEdge = better ? atX : atY;
            if (better == (y < x)) {
                b = edge;
                atB = atEdge;
            } else {
                a = edge;
                atA = atEdge;
            }
            if (better) {
                x = y;
                atX = atY;
            }
        }
        return atB > atX && atB >= atA ? b : atA > atX ? a : x;
    }

    private static Integral side(DoubleUnaryOperator f, double peak, int direction, double length, double tolerance) {
        double width = Math.min(2, length);
        while (width > 0 && f.applyAsDouble(peak + direction * width) < 1e-3) {
            width /= 2;
        }
        double scale = width;
        Integral sum = Integral.ZERO;
        for (double near = 0; near < length && width > 0; width *= 2) {
            double far = Math.min(near + width, length);
            sum = sum.plus(
                    direction > 0
                            ? integrate(f, peak + near, peak + far, tolerance * scale)
                            : integrate(f, peak - far, peak - near, tolerance * scale));
            if (!(f.applyAsDouble(peak + direction * far) * far > 1e-15 * sum.value)) {
                break;
            }
            near = far;
        }
        return sum;
    }
}
