package org.archimax.stdf;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.DirectSampler;
import org.archimax.api.Effort;
import org.archimax.api.SmoothStdf;
import org.archimax.numerics.BoxProbability;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.DrawBuffer;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Student;

/**
 * What Hüsler–Reiss and extremal t share. Under the law weighted by W_j, the event that x_j W_j is the largest is that
 * an elliptical vector lies below some limits. Its probability is D_j ℓ, and further derivatives are densities times
 * conditional probabilities (Wadsworth and Tawn 2014; Thibaud and Opitz 2015).
 */
abstract class GaussianGenerator implements DirectSampler, ConditionalPoints, SmoothStdf {
    /**
     * The most variables for which ℓ sums normal or t probabilities. Beyond, weighted draws give more digits a second.
     */
    private static final int MAX_SUMMED = 20;

    private static final int DRAWS_PER_POINT = 32;

    /** The most variables for which the probabilities have at most two dimensions, and so are deterministic. */
    static final int MAX_EXACT = 1 + BoxProbability.MAX_QUICK;

    final GaussianVector vector;
    final Student law;

    GaussianGenerator(GaussianVector vector, double degreesOfFreedom) {
        this.vector = vector;
        this.law = new Student(degreesOfFreedom);
    }

    /** Entry (i, k) of the dispersion matrix under the law weighted by W_j. */
    abstract double dispersion(int j, int i, int k);

    /** The limit for variable i under the law weighted by W_j, given log(x_j / x_i). */
    abstract double limit(int j, int i, double logRatio);

    /**
     * The inverse of {@link #limit}: the log of the ratio at which the limit has a value, which is −∞ if it never has.
     */
    abstract double logRatio(int j, int i, double limit);

    /** Entry i of a normal vector with that dispersion, from ε_i and ε_j. */
    abstract double centred(double epsilon, double atWeighting, double covariance);

    /** The log of the limit's derivative in log(x_j / x_i). */
    abstract double logLimitSlope(double logRatio);

    /** Draws log(W / W_j) under the law weighted by W_j. */
    abstract void drawWeightedLog(RandomGenerator random, GaussianVector.Walk walk, int j, double[] logW);

    abstract ExtremalFunctions sampler(RandomGenerator random, GaussianVector.Walk walk, Scratch scratch, int n);

    @Override
    public final int dimension() {
        return vector.dimension();
    }

    final GaussianVector.Walk walk(RandomGenerator random, long draws, Scratch scratch) {
        return vector.walk(new DrawBuffer(Draws::gaussian, random, draws * dimension(), scratch));
    }

    /** Draws ε. */
    final void drawGaussian(RandomGenerator random, double[] out) {
        try (Scratch scratch = Scratch.open()) {
            GaussianVector.Walk walk = walk(random, 1, scratch);
            for (int i = 0; i < dimension(); i++) {
                out[i] = i == 0 ? walk.start(0) : walk.entry(i);
            }
        }
    }

    @Override
    public final void drawWeighted(RandomGenerator random, int j, double[] w) {
        try (Scratch scratch = Scratch.open()) {
            drawWeightedLog(random, walk(random, 1, scratch), j, w);
            Exp.exp(w, w, dimension());
        }
    }

    @Override
    public final void sample(RandomGenerator random, double[][] e, int n) {
        try (Scratch scratch = Scratch.open()) {
            sampler(random, walk(random, 4L * n, scratch), scratch, n).sample(random, e, n);
        }
    }

    @Override
    public final boolean exact() {
        return dimension() <= MAX_EXACT;
    }

    @Override
    public final boolean singular() {
        int[] all = IntStream.range(0, dimension()).toArray();
        return new Cholesky(dispersion(all, all.length)).singular();
    }

    /** The dispersion matrix of the variables after the first, under the law weighted by the first. */
    private double[][] dispersion(int[] variables, int count) {
        double[][] matrix = new double[count - 1][count - 1];
        for (int a = 1; a < count; a++) {
            for (int b = 1; b <= a; b++) {
                matrix[a - 1][b - 1] = dispersion(variables[0], variables[a], variables[b]);
                matrix[b - 1][a - 1] = matrix[a - 1][b - 1];
            }
        }
        return matrix;
    }

    @Override
    public final double value(double[] x, Effort effort) {
        int[] active = new int[dimension()];
        double[] logX = new double[dimension()];
        int count = 0;
        for (int j = 0; j < logX.length; j++) {
            logX[j] = Math.log(x[j]);
            if (x[j] > 0) {
                active[count++] = j;
            }
        }
        if (count > MAX_SUMMED) {
            return simulated(x, logX, effort);
        }
        double sum = 0;
        for (int k = 0; k < count; k++) {
            int j = active[k];
            active[k] = active[0];
            active[0] = j;
            sum += x[j] * Math.exp(logMixed(logX, active, count, 0, effort));
        }
        return sum;
    }

    /** ℓ(x) = Σ_j x_j E_j[max x W / Σ x W], in which the ratio is bounded; j is drawn systematically. */
    private double simulated(double[] x, double[] logX, Effort effort) {
        int d = dimension();
        int draws = DRAWS_PER_POINT * effort.points();
        RandomGenerator random = new RandomStream(effort.random().nextLong(), 0);
        double step = Arrays.stream(x, 0, d).sum() / draws;
        double start = Draws.uniform(random);
        double total = 0;
        try (Scratch scratch = Scratch.open()) {
            GaussianVector.Walk walk = walk(random, draws, scratch);
            double[] w = scratch.doubles(d);
            double reached = x[0];
            for (int k = 0, j = 0; k < draws; k++) {
                while (reached < (k + start) * step && j < d - 1) {
                    reached += x[++j];
                }
                drawWeightedLog(random, walk, j, w);
                Columns.add(w, logX, w, d);
                Columns.atLeast(w, -300, w, d);
                Exp.exp(w, w, d);
                double max = 0;
                double sum = 0;
                for (int i = 0; i < d; i++) {
                    max = w[i] > max ? w[i] : max;
                    sum += w[i];
                }
                total += max / sum;
            }
        }
        return total * step;
    }

    @Override
    public final double logPartial(double[] logX, int[] subset, Effort effort) {
        return logIntensity(
                logX,
                ordered(
                        logX,
                        subset,
                        IntStream.range(0, dimension())
                                .filter(j -> Arrays.binarySearch(subset, j) < 0)
                                .toArray()),
                subset.length,
                effort);
    }

    @Override
    public final Points points(double[] logX, int[] equal, int[] above) {
        return new GaussianPoints(this, logX, ordered(logX, equal, above), equal.length);
    }

    /**
     * Two sets in one array. With the smallest x of the first set in front, as the weighting variable, no limit that
     * enters a density can overflow.
     */
    private static int[] ordered(double[] logX, int[] subset, int[] others) {
        int[] variables = Arrays.copyOf(subset, subset.length + others.length);
        System.arraycopy(others, 0, variables, subset.length, others.length);
        for (int k = 1; k < subset.length; k++) {
            if (logX[variables[k]] < logX[variables[0]]) {
                variables[k] = variables[0];
                variables[0] = subset[k];
            }
        }
        return variables;
    }

    /** The log of the derivative of ℓ by the first few of some variables, with x = 0 in all that are not listed. */
    double logIntensity(double[] logX, int[] variables, int differentiated, Effort effort) {
        double logJacobian = 0;
        for (int k = 1; k < differentiated; k++) {
            logJacobian += logLimitSlope(logX[variables[0]] - logX[variables[k]]) - logX[variables[k]];
        }
        return logJacobian + logMixed(logX, variables, variables.length, differentiated - 1, effort);
    }

    /**
     * The probability under the law weighted by the first variable, differentiated by the limits of the next
     * {@code given} variables.
     */
    private double logMixed(double[] logX, int[] variables, int count, int given, Effort effort) {
        int j = variables[0];
        double[] limits = new double[count - 1];
        for (int k = 1; k < count; k++) {
            int i = variables[k];
            limits[k - 1] = limit(j, i, logX[j] - logX[i]);
            if (dispersion(j, i, i) < 1e-14 && Math.abs(limits[k - 1]) < 1e-14) {
                // Comonotone variables with equal x tie, and the tie counts for the first of them only.
                limits[k - 1] = j < i ? 1 : -1;
            }
        }
        double variance = count == 2 ? dispersion(j, variables[1], variables[1]) : 0;
        if (variance > 0) {
            double z = limits[0] / Math.sqrt(variance);
            return given == 0 ? law.logCdf(z) : law.logDensity(z) - 0.5 * Math.log(variance);
        }
        return EllipticalCdf.logDerivative(law.nu(), dispersion(variables, count), limits, given, effort);
    }
}
