package org.archimax.toolkit.internal;

import java.util.function.IntToDoubleFunction;
import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/**
 * Derivatives in t of a function f(z) of z = c e^−t whose own derivatives are positive, as for every integer frailty.
 * They are Σ_m S(n, m) z^m f⁽ᵐ⁾(z) with Stirling numbers S, and so nothing cancels.
 */
public final class PowerSeries {
    /** A series with a table of its own. */
    public PowerSeries() {}

    private final ChainRuleTable stirling = ChainRuleTable.stirling();

    /** For z^m f⁽ᵐ⁾(z) = factor · ratio^m · Π_{j = 2..m} growth(j), with factor and ratio given as logarithms. */
    public void logDerivatives(
            double[] logFactor,
            double[] logRatio,
            IntToDoubleFunction growth,
            int lowest,
            int highest,
            double[][] out,
            int n) {
        try (Scratch scratch = Scratch.open()) {
            stirling.applyToPowers(logProducts(growth, highest, scratch), logRatio, lowest, highest, out, n);
            for (int m = lowest; m <= highest; m++) {
                Columns.add(out[m - lowest], logFactor, out[m - lowest], n);
            }
        }
    }

    /** log Π_{j = 2..m} growth(j) at index m − 1, for m = 1, …, highest. */
    public static double[] logProducts(IntToDoubleFunction growth, int highest, Scratch scratch) {
        double[] logProducts = scratch.filled(0, highest);
        for (int m = 2; m <= highest; m++) {
            logProducts[m - 1] = logProducts[m - 2] + Math.log(growth.applyAsDouble(m));
        }
        return logProducts;
    }

    /** Turns the derivatives of f into those of t − f, as in a nesting. */
    public static void addIdentity(int lowest, double[][] out, int n) {
        if (lowest == 1) {
            Log.log1pExp(out[0], out[0], n);
        }
    }

    /** log z and log(1 − z) for z = c e^−t, given log(1 − c). */
    public static void argument(double logComplement, double[] logT, double[] logZ, double[] logRest, int n) {
        try (Scratch scratch = Scratch.open()) {
            double logC = LogScale.log1mExp(logComplement);
            Exp.exp(logT, logZ, n);
            Columns.affine(-1, logZ, logC, logZ, n);
            Log.log1mExp(logZ, logRest, n);
            double[] size = scratch.doubles(n);
            Columns.atLeast(logRest, -2 * ArrayGenerator.RANGE, size, n);
            if (!Columns.within(size, -ArrayGenerator.RANGE, 0, n)) {
                for (int i = 0; i < n; i++) {
                    // Both t and 1 − c are too small for a double, and 1 − z is their sum.
                    logRest[i] = size[i] < -ArrayGenerator.RANGE ? LogScale.add(logComplement, logT[i]) : logRest[i];
                }
            }
        }
    }

    /** log(1 − z) alone, at one t. */
    static double logRest(double logComplement, double logT) {
        double[] logRest = new double[1];
        argument(logComplement, new double[] {logT}, new double[1], logRest, 1);
        return logRest[0];
    }
}
