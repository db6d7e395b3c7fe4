package org.archimax.numerics;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;

/**
 * Exact draws of a t or normal vector below some limits, however rare that is, by minimax tilting (Botev 2017; Botev
 * and L'Ecuyer 2015).
 *
 * <p>The vector is L z √ν / r for a standard normal z and r² ~ χ²_ν. A proposal draws r from a gamma law of rate λ, and
 * then each z_i within its limit from a normal law of mean μ_i. The log of its weight is concave in (z, r). The tilts λ
 * and μ are chosen to make one point its maximum, so the rejection is exact for any such point, and the search for a
 * good one only saves time. Immutable.
 */
public final class TruncatedStudent {
    /**
     * Newton's method on the point ends after this many steps, or when a step raises the acceptance by less than a
     * hundredth.
     */
    private static final int MAX_STEPS = 60;

    private static final double SETTLED = 0.01;

    /** The relative step of the differences for Newton's method. */
    private static final double STEP = 1e-6;

    private final int m;
    private final double nu;
    private final boolean normal;

    /** The limit of z_i is row i times the point, whose last entry is r, or 1 for a normal vector. */
    private final double[][] limits;

    private final Tilt tilt;

    /**
     * The tilts that make one point the maximum of the weight.
     *
     * @param shifts each μ_i, and then λ
     * @param gaps the proposal's mean of each entry given the point's earlier ones, less the point's own
     * @param logBound the log of the largest weight
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Tilt(double[] point, double[] shifts, double[] gaps, double logBound) {}

    /** Takes ν ≥ 1, the rows of a lower triangular L of full rank, and the upper limits of the vector. */
    public TruncatedStudent(double nu, double[][] factor, double[] upper) {
        this.nu = nu;
        m = upper.length;
        normal = Double.isInfinite(nu);
        limits = new double[m][m + 1];
        double rarest = 0;
        for (int i = 0; i < m; i++) {
            Columns.scale(-1 / factor[i][i], factor[i], limits[i], i);
            limits[i][m] = Math.min(1e100, upper[i]) / factor[i][i] / (normal ? 1 : Math.sqrt(nu));
            rarest = Math.max(rarest, -upper[i] / Math.sqrt(Cholesky.dot(factor[i], factor[i], i + 1)));
        }
        Tilt best = start(normal ? 1 : nu / Math.hypot(Math.sqrt(nu), rarest));
        for (int step = 0; step < MAX_STEPS; step++) {
            Tilt next = along(best, newtonStep(best)).or(alongGaps(best)).orElse(best);
            boolean settled = !(next.logBound < best.logBound - SETTLED)
                    && Arrays.stream(next.gaps).allMatch(gap -> Math.abs(gap) < SETTLED);
            if (next.equals(best) || settled) {
                best = next;
                break;
            }
            best = next;
        }
        tilt = best;
    }

    private Supplier<Optional<Tilt>> alongGaps(Tilt from) {
        return () -> along(from, from.gaps);
    }

    /** Each entry at its untilted mean, with r raised until the rate λ is positive. */
    private Tilt start(double radius) {
        double[] point = new double[m + 1];
        point[m] = radius;
        for (int i = 0; i < m; i++) {
            point[i] = -millsRatio(Cholesky.dot(limits[i], point, m + 1));
        }
        Tilt found = tiltAt(point);
        return Double.isFinite(found.logBound) || normal || radius > nu + m ? found : start(2 * radius);
    }

    /** φ(x) / Φ(x). */
    private static double millsRatio(double x) {
        return Math.exp(Student.NORMAL.logDensity(x) - Student.NORMAL.logCdf(x));
    }

    private Tilt tiltAt(double[] point) {
        double[] shifts = new double[m + 1];
        double[] gaps = new double[m + 1];
        double log = 0;
        for (int i = m - 1; i >= 0; i--) {
            double room = Cholesky.dot(limits[i], point, m + 1) - shifts[i];
            double ratio = millsRatio(room);
            log += shifts[i] * (shifts[i] / 2 - point[i]) + Student.NORMAL.logCdf(room);
            gaps[i] = shifts[i] - ratio - point[i];
            Columns.combine(1, shifts, ratio, limits[i], 0, shifts, m + 1);
        }
        if (!normal) {
            shifts[m] = point[m] - shifts[m];
            gaps[m] = nu / shifts[m] - point[m];
            log += logRadialWeight(point[m], shifts[m]);
        }
        return new Tilt(point, shifts, gaps, Double.isNaN(log) || point[m] <= 0 ? Double.POSITIVE_INFINITY : log);
    }

    private double logRadialWeight(double r, double rate) {
        return r * (rate - r / 2) - nu * Math.log(rate);
    }

    private double[] newtonStep(Tilt at) {
        RealMatrix jacobian = new Array2DRowRealMatrix(m + 1, m + 1);
        for (int k = 0; k <= m; k++) {
            double[] moved = at.point.clone();
            double h = STEP * (Math.abs(moved[k]) + (k < m ? 1 : 0));
            moved[k] += h;
            jacobian.setColumn(k, MathArrays.scale(1 / h, MathArrays.ebeSubtract(at.gaps, tiltAt(moved).gaps)));
        }
        jacobian.addToEntry(m, m, normal ? 1 : 0);
        DecompositionSolver solver = new LUDecomposition(jacobian).getSolver();
        return solver.isNonSingular()
                ? solver.solve(new ArrayRealVector(at.gaps)).toArray()
                : at.gaps;
    }

    /** The first of ever shorter steps that lowers the bound. */
    private Optional<Tilt> along(Tilt from, double[] step) {
        return IntStream.range(0, MAX_STEPS / 2)
                .mapToObj(halvings ->
                        tiltAt(MathArrays.ebeAdd(from.point, MathArrays.scale(Math.scalb(1.0, -halvings), step))))
                .filter(tried -> tried.logBound < from.logBound)
                .findFirst();
    }

    /**
     * Writes z into the first m entries and r into the next, and returns the factor √ν / r, which is 1 for a normal
     * vector.
     */
    public double draw(RandomGenerator random, double[] z) {
        while (true) {
            z[m] = normal ? 1 : Draws.gamma(random, nu) / tilt.shifts[m];
            double log = normal ? 0 : logRadialWeight(z[m], tilt.shifts[m]);
            for (int i = 0; i < m; i++) {
                double room = Cholesky.dot(limits[i], z, i) + limits[i][m] * z[m] - tilt.shifts[i];
                z[i] = tilt.shifts[i] + below(random, room);
                // A single normal variable is drawn exactly as it is.
                log += normal && m == 1
                        ? 0
                        : tilt.shifts[i] * (tilt.shifts[i] / 2 - z[i]) + Student.NORMAL.logCdf(room);
            }
            if ((normal && m == 1) || random.nextExponential() >= tilt.logBound - log) {
                return normal ? 1 : Math.sqrt(nu) / z[m];
            }
            Interrupts.check();
        }
    }

    /** A standard normal number below a limit. Below 0 it comes from Robert's (1995) exponential proposal. */
    private static double below(RandomGenerator random, double limit) {
        double rate = (Math.sqrt(limit * limit + 4) - limit) / 2;
        while (true) {
            double x = limit > 0 ? random.nextGaussian() : limit - random.nextExponential() / rate;
            if (limit > 0 ? x < limit : 2 * random.nextExponential() > (x + rate) * (x + rate)) {
                return x;
            }
        }
    }
}
