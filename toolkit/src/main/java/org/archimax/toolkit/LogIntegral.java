package org.archimax.toolkit;

import java.util.function.DoubleUnaryOperator;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.LogScale;

/**
 * The integral of exp(g) over the whole line, for a smooth g with one main peak. The trapezoidal rule then converges
 * faster than any power. Its step starts near the width of the peak, and is halved until two results agree.
 *
 * @param log the log of the integral
 * @param peak where g is largest
 * @param from the left end of the nodes, where g has fallen too far to count
 * @param to their right end
 */
record LogIntegral(double log, double peak, double from, double to) {
    /** Halving the step squares the error, so results that agree this closely leave about 14 digits. */
    private static final double AGREEMENT = 3e-8;

    private static final int MAX_NODES = 1 << 20;

    /**
     * Integrates from a guess at the peak. The nodes cover at least the stretch from there to another point, if g
     * counts there.
     */
    static LogIntegral of(DoubleUnaryOperator g, double guess, double other) {
        Interrupts.check();
        double peak =
                g.applyAsDouble(other) > g.applyAsDouble(guess) || Double.isNaN(g.applyAsDouble(guess)) ? other : guess;
        double top = g.applyAsDouble(peak);
        double step = 0.5;
        // A pattern search: it strides uphill, and shortens its step until the peak is flat within it.
        for (int moves = 0; ; moves++) {
            double left = g.applyAsDouble(peak - step);
            double right = g.applyAsDouble(peak + step);
            if (moves > 10_000 || Double.isNaN(left + right)) {
                throw failure();
            }
            if (Math.max(left, right) > top) {
                peak += right > left ? step : -step;
                top = Math.max(left, right);
                step *= 2;
            } else if (step > 1 || (Math.min(left, right) < top - 1 && step > 1e-9 * Math.abs(peak))) {
                step /= 2;
            } else {
                break;
            }
        }
        // So far out, the logarithm has no digits left for the width of the peak.
        if (top < -1e8 || top == Double.POSITIVE_INFINITY) {
            return new LogIntegral(top + Math.log(2.5 * step), peak, peak, peak);
        }
        double sum = 1;
        int[] reach = new int[2];
        for (int side = 0; side < 2; side++) {
            double way = 2 * side - 1;
            double least = g.applyAsDouble(other) > top + LogScale.NEGLIGIBLE ? way * (other - peak) : 0;
            for (double log = 0; log > LogScale.NEGLIGIBLE || reach[side] * step < least; sum += Math.exp(log)) {
                log = g.applyAsDouble(peak + way * step * ++reach[side]) - top;
                if (reach[side] > MAX_NODES) {
                    throw failure();
                }
            }
        }
        double from = peak - reach[0] * step;
        for (int nodes = reach[0] + reach[1]; nodes <= MAX_NODES; nodes *= 2, step /= 2) {
            double between = 0;
            for (int k = 0; k < nodes; k++) {
                between += Math.exp(g.applyAsDouble(from + (k + 0.5) * step) - top);
            }
            if (Math.abs(between - sum) <= (AGREEMENT - 1e-14 * Math.min(0, top)) * sum) {
                return new LogIntegral(top + Math.log((sum + between) * step / 2), peak, from, from + nodes * step);
            }
            sum += between;
        }
        throw failure();
    }

    private static ArithmeticException failure() {
        return new ArithmeticException(
                "an integral over the density does not converge. It must be smooth and positive for all values above 0, and have a finite mass");
    }
}
