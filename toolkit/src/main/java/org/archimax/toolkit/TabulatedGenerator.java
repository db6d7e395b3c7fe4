package org.archimax.toolkit;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.archimax.numerics.ChebyshevTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.toolkit.internal.ArrayGenerator;

/**
 * A generator whose values are expensive, and so come from {@link ChebyshevTable}s in log t. It works with the depth
 * log(−log ψ), which keeps the digits of both tails, and rises with a slope of at most 1. It throws an
 * {@link ArithmeticException} where a value cannot be had.
 */
abstract class TabulatedGenerator extends ArrayGenerator {
    /** The error of the tables, which is just above the rounding of what they replace. */
    private static final double TOLERANCE = 2e-13;

    /**
     * Higher derivatives are few in number or come in long runs, where a table for each would cost more than it saves.
     */
    private static final int TABULATED_ORDERS = 12;

    private final ChebyshevTable depths =
            new ChebyshevTable(logT -> Double.isInfinite(logT) ? logT : depth(logT), TOLERANCE);
    private final ChebyshevTable inverses = new ChebyshevTable(this::solve, 10 * TOLERANCE);
    private final List<ChebyshevTable> derivatives = IntStream.rangeClosed(1, TABULATED_ORDERS)
            .mapToObj(k -> new ChebyshevTable(logT -> derivatives(k, k, logT)[0], TOLERANCE))
            .toList();

    /** log(−log ψ(t)) at a finite log t. */
    abstract double depth(double logT);

    /** log |ψ⁽ᵏ⁾(t)| for a run of orders. */
    abstract double[] derivatives(int lowest, int highest, double logT);

    /**
     * The log t of a depth. A bracket doubles until it holds the root, and steps back from where the depth cannot be
     * had.
     */
    private double solve(double wanted) {
        if (!Double.isFinite(wanted)) {
            return wanted;
        }
        double near = 0;
        double way = Math.signum(wanted - depths.applyAsDouble(near));
        if (way == 0) {
            return near;
        }
        for (double step = 1; ; ) {
            double far = near + way * step;
            double depth;
            try {
                depth = depths.applyAsDouble(far);
            } catch (ArithmeticException lost) {
                if (step < 1e-3 * (1 + Math.abs(near))) {
                    throw lost;
                }
                step /= 4;
                continue;
            }
            if (way * (depth - wanted) >= 0) {
                if (Double.isInfinite(far)) {
                    throw beyondRange();
                }
                return new BrentSolver(1e-15, 1e-15, 0)
                        .solve(
                                Integer.MAX_VALUE,
                                x -> Math.max(-1e300, Math.min(1e300, depths.applyAsDouble(x) - wanted)),
                                Math.min(near, far),
                                Math.max(near, far));
            }
            near = far;
            step *= 2;
        }
    }

    @Override
    public final void psi(double[] t, double[] out, int n) {
        Log.log(t, out, n);
        logPsi(out, out, n);
        Exp.exp(out, out, n);
    }

    @Override
    public final void logPsi(double[] logT, double[] out, int n) {
        depths.apply(logT, out, n);
        Exp.exp(out, out, n);
        Columns.scale(-1, out, out, n);
    }

    @Override
    public final void logInverse(double[] logU, double[] out, int n) {
        Columns.abs(logU, out, n);
        Log.log(out, out, n);
        inverses.apply(out, out, n);
    }

    @Override
    public final void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n) {
        logInverse(logU, logT, n);
        derivatives.get(0).apply(logT, logSlope, n);
    }

    @Override
    public final void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        for (int k = lowest; k <= highest && highest <= TABULATED_ORDERS; k++) {
            derivatives.get(k - 1).apply(logT, out[k - lowest], n);
        }
        for (int i = 0; i < n && highest > TABULATED_ORDERS; i++) {
            double[] run = derivatives(lowest, highest, logT[i]);
            for (int k = 0; k < run.length; k++) {
                out[k][i] = run[k];
            }
        }
    }
}
