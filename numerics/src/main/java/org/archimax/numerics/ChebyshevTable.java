package org.archimax.numerics;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * An expensive, smooth function of one variable, replaced by polynomials on panels that are made when they are first
 * needed. A panel is halved until its Chebyshev coefficients have died out. Where they do not, or where the function
 * fails, the function itself is called. A value depends on its argument alone, and not on the calls before it.
 * Thread-safe.
 */
public final class ChebyshevTable implements DoubleUnaryOperator {
    private static final int POINTS = 14;

    /** The halvings after which a function that the caller can afford is called directly. */
    private static final int USUAL_HALVINGS = 4;

    /** Panels have the width 1 up to this |x|. From there on an octave has 8, up to |x| = 2²⁰. */
    private static final int EVEN = 32;

    private static final int SIDE = EVEN + 8 * 15;

    /** Row k holds T_k at each node, and the coefficients of T_k as a polynomial. */
    private static final double[][] AT_NODES =
            Matrices.of(POINTS, (k, j) -> Math.cos(Math.PI * k * (j + 0.5) / POINTS));

    private static final double[][] POWERS = powers();

    private final DoubleUnaryOperator function;
    private final double tolerance;
    private final int maxHalvings;

    /** A panel depends only on its place, so a data race only repeats the work. */
    private final @Nullable Panel[] panels = new Panel[2 * SIDE];

    /** A polynomial in (x − middle) / half, or two halves that are made on first use, or neither. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Panel(
            double middle,
            double half,
            double @Nullable [] coefficients,
            @Nullable Panel[] halves) {}

    /** Takes the error that is allowed, as a share of the larger of 1 and the values. */
    public ChebyshevTable(DoubleUnaryOperator function, double tolerance) {
        this(function, tolerance, USUAL_HALVINGS);
    }

    /** The same with the number of times that a panel may be halved. */
    public ChebyshevTable(DoubleUnaryOperator function, double tolerance, int maxHalvings) {
        this.function = function;
        this.tolerance = tolerance;
        this.maxHalvings = maxHalvings;
    }

    private static double[][] powers() {
        double[][] powers = new double[POINTS][POINTS];
        powers[0][0] = 1;
        powers[1][1] = 1;
        for (int k = 2; k < POINTS; k++) {
            for (int j = 0; j <= k; j++) {
                powers[k][j] = (j == 0 ? 0 : 2 * powers[k - 1][j - 1]) - powers[k - 2][j];
            }
        }
        return powers;
    }

    private static double edge(int place) {
        return place <= EVEN ? place : Math.scalb(EVEN * (1 + (place - EVEN) % 8 / 8.0), (place - EVEN) / 8);
    }

    @Override
    public double applyAsDouble(double x) {
        double size = Math.abs(x);
        // The exponent and the first three bits of the fraction number the wider panels.
        int place = size < EVEN
                ? (int) size
                : EVEN + (int) ((Double.doubleToRawLongBits(size) - Double.doubleToRawLongBits(EVEN)) >> 49);
        if (place >= SIDE) {
            return function.applyAsDouble(x);
        }
        int index = x < 0 ? SIDE + place : place;
        Panel panel = panels[index];
        if (panel == null) {
            panel = x < 0 ? fit(-edge(place + 1), -edge(place), 0) : fit(edge(place), edge(place + 1), 0);
            panels[index] = panel;
        }
        for (int halvings = 1; panel.halves.length > 0; halvings++) {
            int side = x < panel.middle ? 0 : 1;
            Panel half = panel.halves[side];
            if (half == null) {
                half = fit(panel.middle + (side - 1) * panel.half, panel.middle + side * panel.half, halvings);
                panel.halves[side] = half;
            }
            panel = half;
        }
        double[] c = panel.coefficients;
        if (c == null) {
            return function.applyAsDouble(x);
        }
        double s = (x - panel.middle) / panel.half;
        double square = s * s;
        double even = 0;
        double odd = 0;
        for (int k = POINTS - 2; k >= 0; k -= 2) {
            even = even * square + c[k];
            odd = odd * square + c[k + 1];
        }
        return even + s * odd;
    }

    private Panel fit(double from, double to, int halvings) {
        double middle = (from + to) / 2;
        double half = (to - from) / 2;
        Panel direct = new Panel(middle, half, null, new Panel[0]);
        double[] values = new double[POINTS];
        double size = 1;
        try {
            for (int j = 0; j < POINTS; j++) {
                values[j] = function.applyAsDouble(middle + half * AT_NODES[1][j]);
                size = Math.max(size, Math.abs(values[j]));
            }
        } catch (ArithmeticException lost) {
            return direct;
        }
        if (!Double.isFinite(size)) {
            return direct;
        }
        // Taking out one value keeps the rounding in proportion to the change across the panel.
        double level = values[POINTS / 2];
        Columns.affine(1, values, -level, values, POINTS);
        double[] chebyshev = MathArrays.scale(2.0 / POINTS, Matrices.times(AT_NODES, values));
        if (Math.abs(chebyshev[POINTS - 1]) + Math.abs(chebyshev[POINTS - 2]) > tolerance * size) {
            return halvings == maxHalvings ? direct : new Panel(middle, half, null, new Panel[2]);
        }
        double[] coefficients = new double[POINTS];
        for (int k = POINTS - 1; k > 0; k--) {
            Columns.combine(1, coefficients, chebyshev[k], POWERS[k], 0, coefficients, POINTS);
        }
        coefficients[0] += chebyshev[0] / 2 + level;
        return new Panel(middle, half, coefficients, new Panel[0]);
    }

    /** The array form, which may work in place. */
    public void apply(double[] x, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = applyAsDouble(x[i]);
        }
    }
}
