package org.archimax.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.primes.Primes;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.numbers.gamma.LogGamma;

/**
 * An unbiased estimate of the probability that a standard t or normal vector lies in a box, by Genz's (1992) sequential
 * conditioning on a randomly shifted Richtmyer lattice.
 *
 * <p>The rarest variable is drawn first and from its own t law, so that the t scale then suits the tail. Given the
 * scale, the others are normal. Their draws are shifted towards the box's most likely point, as in Botev (2017), which
 * keeps the relative error small far in the tails. It belongs to one thread.
 */
final class BoxSimulation {
    private static final int BATCH_POINTS = 256;

    /**
     * The shifts need not be exact, because the weights make up for any. Their search ends at this distance from them.
     */
    private static final double SHIFT_TOLERANCE = 0.1;

    private static final int MAX_SWEEPS = 24;

    /** A variance below this counts as 0. */
    private static final double SINGULAR = 1e-12;

    private static final StudentTables NORMAL = StudentTables.of(Double.POSITIVE_INFINITY);

    /** The steps of the lattice for boxes of a usual size, which are evaluated too often to find them each time. */
    private static final double[] USUAL_STEPS = richtmyer(64);

    private final double nu;
    private final int m;
    private final double[] low;
    private final double[] high;

    /** The Cholesky factor of the reordered correlations. */
    private final double[][] factor;

    private final double[] shifts;

    /**
     * Orders the variables, each being the rarest given the means of those before it (Gibson, Glasbey and Elston 1994).
     */
    BoxSimulation(double nu, double[] lowEnds, double[] highEnds, double[][] correlations) {
        this.nu = nu;
        m = lowEnds.length;
        low = new double[m];
        high = new double[m];
        factor = new double[m][];
        shifts = new double[m];
        double[][] rows = new double[m][m];
        double[] means = new double[m];
        List<Integer> left = new ArrayList<>(IntStream.range(0, m).boxed().toList());
        // Given a far first variable, the t scale is about that variable's size over √(ν + 1).
        double nearest = IntStream.range(0, m)
                .mapToDouble(j -> Math.max(0, Math.max(lowEnds[j], -highEnds[j])))
                .max()
                .orElseThrow();
        double chi = Math.sqrt((1 + 1 / nu) / (1 + nearest * nearest / nu));
        for (int i = 0; i < m; i++) {
            int step = i;
            double[][] ends = new double[2][left.size()];
            for (int k = 0; k < left.size(); k++) {
                double[] row = rows[left.get(k)];
                double sd = Math.sqrt(Math.max(SINGULAR * SINGULAR, 1 - Cholesky.dot(row, row, i)));
                ends[0][k] = (chi * lowEnds[left.get(k)] - Cholesky.dot(row, means, i)) / sd;
                ends[1][k] = (chi * highEnds[left.get(k)] - Cholesky.dot(row, means, i)) / sd;
            }
            int place = rarest(ends[0], ends[1]);
            int chosen = left.remove(place);
            double variance = 1 - Cholesky.dot(rows[chosen], rows[chosen], i);
            rows[chosen][i] = variance > SINGULAR ? Math.sqrt(variance) : SINGULAR;
            left.forEach(j -> rows[j][step] = variance > SINGULAR
                    ? (correlations[j][chosen] - Cholesky.dot(rows[j], rows[chosen], step)) / rows[chosen][step]
                    : 0);
            factor[i] = rows[chosen];
            low[i] = lowEnds[chosen];
            high[i] = highEnds[chosen];
            means[i] = truncatedMean(ends[0][place], ends[1][place]);
        }
        findShifts(chi);
    }

    private static int rarest(double[] from, double[] to) {
        try (Scratch scratch = Scratch.open()) {
            double[] logs = new StudentIntervals(NORMAL, from, to, from.length, scratch).logProbability;
            int place = 0;
            for (int k = 1; k < from.length; k++) {
                place = logs[k] < logs[place] ? k : place;
            }
            return place;
        }
    }

    /** The mean of a standard normal variable within an interval. */
    private static double truncatedMean(double from, double to) {
        if (from > -to) {
            return -truncatedMean(-to, -from);
        }
        double logTop = Student.NORMAL.logCdf(to);
        double logMass =
                logTop + (Double.isInfinite(from) ? 0 : LogScale.log1mExp(Student.NORMAL.logCdf(from) - logTop));
        double mean =
                Math.exp(Student.NORMAL.logDensity(from) - logMass) - Math.exp(Student.NORMAL.logDensity(to) - logMass);
        return mean >= from && mean <= to ? mean : Math.min(0, to);
    }

    /**
     * Botev's equations say that each shift equals the pull of the later intervals on its variable. A sweep moves the
     * shifts part of the way there, and the sweep that comes nearest is kept.
     */
    private void findShifts(double chi) {
        double[] tried = new double[m];
        double[] means = new double[m];
        double[] pulls = new double[m];
        double best = Double.POSITIVE_INFINITY;
        double share = 0.5;
        double[] bestPulls = new double[m];
        for (int sweep = 0; sweep < MAX_SWEEPS && best > SHIFT_TOLERANCE; sweep++) {
            Arrays.fill(pulls, 0);
            for (int i = 0; i < m; i++) {
                double centre = Cholesky.dot(factor[i], means, i);
                double excess = truncatedMean(
                        (chi * low[i] - centre) / factor[i][i] - tried[i],
                        (chi * high[i] - centre) / factor[i][i] - tried[i]);
                means[i] = tried[i] + excess;
                Columns.combine(1, pulls, excess / factor[i][i], factor[i], 0, pulls, i);
            }
            // The first variable of a t vector is drawn from its own law.
            pulls[0] = Double.isInfinite(nu) ? pulls[0] : 0;
            double gap = MathArrays.distance(pulls, tried);
            if (gap < best) {
                best = gap;
                System.arraycopy(tried, 0, shifts, 0, m);
                System.arraycopy(pulls, 0, bestPulls, 0, m);
            } else {
                share /= 2;
            }
            Columns.combine(1 - share, shifts, share, bestPulls, 0, tried, m);
        }
    }

    /** The log of an estimate from this many points. */
    double logProbability(int points, RandomGenerator random) {
        double[] steps = m < USUAL_STEPS.length ? USUAL_STEPS : richtmyer(m + 1);
        double[] starts = new double[m + 1];
        Arrays.setAll(starts, k -> Draws.uniform(random));
        double logSum = Double.NEGATIVE_INFINITY;
        for (int done = 0; done < points; done += BATCH_POINTS) {
            Interrupts.check();
            int n = Math.min(BATCH_POINTS, points - done);
            try (Scratch scratch = Scratch.open()) {
                double[][] z = scratch.columns(m + 1, n);
                for (int k = 0; k <= m; k++) {
                    for (int i = 0; i < n; i++) {
                        double u = starts[k] + (done + i) * steps[k];
                        z[k][i] = tent(u - Math.floor(u));
                    }
                }
                double[] logs = scratch.filled(0, n);
                double[] chi = scratch.filled(1, n);
                int first = 0;
                if (Double.isFinite(nu)) {
                    drawFirstAndScale(z, chi, logs, n);
                    first = 1;
                }
                for (int j = first; j < m; j++) {
                    drawNormal(j, z, chi, logs, n);
                }
                logSum = LogScale.add(logSum, LogSum.ofValues(logs, n));
            }
        }
        return logSum - Math.log(points);
    }

    /**
     * Draws the first variable, and then the scale from its law given that. The χ² variable is the cube of a shifted
     * normal one, and a weight corrects the difference.
     */
    private void drawFirstAndScale(double[][] z, double[] chi, double[] logs, int n) {
        try (Scratch scratch = Scratch.open()) {
            // The second coordinate of the lattice goes to the scale, which matters more than the later variables.
            double[] y = z[1];
            z[1] = z[m];
            StudentIntervals first = new StudentIntervals(StudentTables.of(nu), low, high, 1, scratch);
            first.quantiles(new int[n], z[0], z[0], n);
            Log.log(y, y, n);
            NORMAL.quantiles(y, y, n);
            double d = (nu + 1) / 2 - 1.0 / 3;
            double logConstant = first.logProbability[0] + logCubeNorm(d);
            for (int i = 0; i < n; i++) {
                double root = 1 + y[i] / Math.sqrt(9 * d);
                logs[i] = root > 0 ? logConstant + 3 * d * Draws.logRemainder(root - 1) : Double.NEGATIVE_INFINITY;
                chi[i] = root > 0 ? root * Math.sqrt(2 * d * root / (nu + z[0][i] * z[0][i])) : 1;
                z[0][i] *= chi[i];
            }
        }
    }

    /**
     * Turns one variable's uniform numbers into its shifted normal draws within the interval that the earlier ones
     * leave it.
     */
    private void drawNormal(int j, double[][] z, double[] chi, double[] logs, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] centre = scratch.filled(0, n);
            Columns.addCombination(factor[j], z, j, centre, n);
            double[] from = scratch.doubles(n);
            double[] to = scratch.doubles(n);
            double inverse = 1 / factor[j][j];
            Columns.combine(inverse * low[j], chi, -inverse, centre, -shifts[j], from, n);
            Columns.combine(inverse * high[j], chi, -inverse, centre, -shifts[j], to, n);
            StudentIntervals intervals = new StudentIntervals(NORMAL, from, to, n, scratch);
            Columns.add(logs, intervals.logProbability, logs, n);
            if (j < m - 1) {
                intervals.quantiles(z[j], z[j], n);
                Columns.combine(1, logs, -shifts[j], z[j], -shifts[j] * shifts[j] / 2, logs, n);
                Columns.affine(1, z[j], shifts[j], z[j], n);
            }
        }
    }

    /** The steps of Richtmyer's lattice: the fractional parts of the roots of the primes. */
    private static double[] richtmyer(int count) {
        return IntStream.iterate(2, prime -> Primes.nextPrime(prime + 1))
                .limit(count)
                .mapToDouble(prime -> Math.sqrt(prime) % 1)
                .toArray();
    }

    /** log(√(2π) d^(d − 1/6) e^(−d) / Γ(d + 1/3)), by its series where the terms would cancel. */
    private static double logCubeNorm(double d) {
        return d > 1e5
                ? 1 / (36 * d)
                : 0.5 * Math.log(2 * Math.PI) + (d - 1.0 / 6) * Math.log(d) - d - LogGamma.value(d + 1.0 / 3);
    }

    /** The baker's transform, which makes the integrand periodic. */
    private static double tent(double u) {
        return Math.max(1e-16, Math.min(1 - 1e-16, Math.abs(2 * u - 1)));
    }
}
