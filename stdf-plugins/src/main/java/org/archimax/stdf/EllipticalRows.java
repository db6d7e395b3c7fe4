package org.archimax.stdf;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.StudentTables;
import org.archimax.numerics.Vectors;

/**
 * Rows of a normal or t block on the scale of X. Its arrays last as long as the scope that they are borrowed from.
 *
 * <p>Far from the origin the t density is homogeneous: dividing k values and all limits by c multiplies the likelihood
 * by c^(ν + k). A row whose X would overflow is shrunk in that way.
 */
final class EllipticalRows {
    /** A row is shrunk until its largest asinh(X / √ν) is this, for which X is about 1e50. */
    private static final double FAR = 115;

    /**
     * The quantile of a value, or of an interval's lower end, stops at E = e^27. Beyond, the factor exp(−E) alone shows
     * that the row counts for nothing.
     */
    private static final double LARGEST_LOG_E = 27;

    /** The values, and the two ends of each interval. */
    final double[][] x;

    final double[][] low;
    final double[][] high;

    /** The log of the factor by which each row has been shrunk. */
    final double[] logShrinking;

    /** The log of the product over the values of |dX / dE| = exp(−E) / f(X). */
    final double[] logJacobian;

    EllipticalRows(StudentTables tables, BlockCopula.Rows rows, int[] values, int[] intervals, Scratch scratch) {
        int n = rows.count();
        x = scratch.columns(values.length, n);
        low = scratch.columns(intervals.length, n);
        high = scratch.columns(intervals.length, n);
        logShrinking = scratch.filled(0, n);
        logJacobian = scratch.filled(-values.length * tables.law.logDensity(0), n);
        double[] work = scratch.doubles(n);
        for (int k = 0; k < values.length; k++) {
            exp(rows.logLow()[values[k]], work, n);
            Columns.subtract(logJacobian, work, logJacobian, n);
            tables.angles(rows.logLow()[values[k]], LARGEST_LOG_E, work, x[k], n);
            Columns.abs(x[k], work, n);
            Columns.max(logShrinking, work, logShrinking, n);
        }
        for (int k = 0; k < intervals.length; k++) {
            tables.angles(rows.logHigh()[intervals[k]], low[k], n);
            for (int i = 0; i < n; i++) {
                work[i] = Math.min(LARGEST_LOG_E, rows.logLow()[intervals[k]][i]);
            }
            tables.angles(work, high[k], n);
            for (int i = 0; i < n; i++) {
                logShrinking[i] =
                        Math.max(logShrinking[i], Math.min(Double.MAX_VALUE, Math.max(low[k][i], -high[k][i])));
            }
        }
        double nu = tables.law.nu();
        // Each factor 1 + X² / ν of the density is at most exp(2 |angle| / √ν), so this many can share one logarithm.
        // The count is 1 if any row is far, because such a row takes each factor from its angle.
        int together =
                (int) Math.max(1, FAR / (Arrays.stream(logShrinking, 0, n).max().orElse(0) / Math.sqrt(nu)));
        Columns.affine(1 / Math.sqrt(nu), logShrinking, -FAR, logShrinking, n);
        Columns.atLeast(logShrinking, 0, logShrinking, n);
        int[] far = Columns.within(logShrinking, 0, 0, n)
                ? new int[0]
                : IntStream.range(0, n).filter(i -> logShrinking[i] > 0).toArray();
        Arrays.fill(work, 0, n, 0);
        for (int j = 0; j < x.length; j++) {
            double[] angles = ArrayPicks.of(x[j], far);
            convert(tables, x[j], far, n);
            if (tables.law.isNormal()) {
                Columns.addSquares(0.5, x[j], logJacobian, n);
                continue;
            }
            compound(1 / nu, x[j], work, n);
            if ((j + 1) % together == 0 || j == x.length - 1) {
                Log.log1p(work, work, n);
                for (int k = 0; k < far.length; k++) {
                    double a = Math.abs(angles[k]) / Math.sqrt(nu);
                    work[far[k]] = 2 * (a + LogScale.log1pExp(-2 * a) - LogScale.LN2);
                }
                Columns.combine(1, logJacobian, (nu + 1) / 2, work, 0, logJacobian, n);
                Arrays.fill(work, 0, n, 0);
            }
        }
        for (int k = 0; k < intervals.length; k++) {
            convertLimits(tables, low[k], far, work, n);
            convertLimits(tables, high[k], far, work, n);
        }
    }

    private EllipticalRows(double[][] x, double[][] low, double[][] high, double[] logShrinking, double[] logJacobian) {
        this.x = x;
        this.low = low;
        this.high = high;
        this.logShrinking = logShrinking;
        this.logJacobian = logJacobian;
    }

    /** E from its logarithm, kept within the limits beyond which the exp kernel is slower. */
    static void exp(double[] logE, double[] out, int n) {
        Columns.atLeast(logE, -300, out, n);
        Columns.atMost(out, 300, out, n);
        Exp.exp(out, out, n);
    }

    /** A copy of some rows. */
    EllipticalRows select(int[] rows) {
        UnaryOperator<double[][]> pick = all -> Vectors.columns(all.length, a -> ArrayPicks.of(all[a], rows));
        return new EllipticalRows(
                pick.apply(x),
                pick.apply(low),
                pick.apply(high),
                ArrayPicks.of(logShrinking, rows),
                ArrayPicks.of(logJacobian, rows));
    }

    /** The rows of (X − location) / scale, with the same Jacobian. In a row that is shrunk, so is the location. */
    EllipticalRows standardised(
            int[] values, int[] intervals, double[] location, double[] scale, int n, Scratch scratch) {
        double[] shrinking = scratch.doubles(n);
        Columns.scale(-1, logShrinking, shrinking, n);
        Exp.exp(shrinking, shrinking, n);
        BiFunction<double[][], int[], double[][]> moved = (columns, variables) -> {
            double[][] out = scratch.columns(columns.length, n);
            for (int a = 0; a < out.length; a++) {
                int j = variables[a];
                Columns.combine(1 / scale[j], columns[a], -location[j] / scale[j], shrinking, 0, out[a], n);
            }
            return out;
        };
        return new EllipticalRows(
                moved.apply(x, values),
                moved.apply(low, intervals),
                moved.apply(high, intervals),
                logShrinking,
                logJacobian);
    }

    /** Turns each s into (1 + s) (1 + c x²) − 1, without losing the digits of a small one. */
    private static void compound(double c, double[] x, double[] s, int n) {
        for (int i = 0; i < n; i++) {
            s[i] += c * x[i] * x[i] * (1 + s[i]);
        }
    }

    /** The same as {@link #convert}, but an infinite limit stays infinite. */
    private void convertLimits(StudentTables tables, double[] angles, int[] far, double[] work, int n) {
        System.arraycopy(angles, 0, work, 0, n);
        convert(tables, angles, far, n);
        for (int i = 0; i < n; i++) {
            angles[i] = Double.isInfinite(work[i]) ? work[i] : angles[i];
        }
    }

    /** Turns angles into X, shrunk in the far rows. */
    private void convert(StudentTables tables, double[] angles, int[] far, int n) {
        double[] farAngles = ArrayPicks.of(angles, far);
        tables.fromAngles(angles, angles, n);
        double rootNu = Math.sqrt(tables.law.nu());
        for (int k = 0; k < far.length; k++) {
            double a = farAngles[k] / rootNu;
            angles[far[k]] = rootNu * (Math.exp(a - logShrinking[far[k]]) - Math.exp(-a - logShrinking[far[k]])) / 2;
        }
    }
}
