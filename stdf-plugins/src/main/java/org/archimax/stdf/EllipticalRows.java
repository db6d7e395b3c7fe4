package org.archimax.stdf;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.StudentTables;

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
            // The exp kernel is slower beyond these limits.
            Columns.atLeast(rows.logLow()[values[k]], -300, work, n);
            Columns.atMost(work, 300, work, n);
            Exp.exp(work, work, n);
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
