package org.archimax.stdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockEstimator;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Vectors;

/**
 * Fits a mixture of t laws to the t scores of a sample by the EM algorithm (Peel and McLachlan 2000). The score of a
 * cell that is an interval or missing is a latent value, which each iteration draws anew by one sweep of a Gibbs
 * sampler. That is stochastic EM (Celeux and Diebolt 1985), and it needs no probability of a box. It belongs to one
 * thread.
 */
final class MixtureEm {
    /** At the start, a row belongs with this probability to one component. */
    private static final double FIRST_MEMBERSHIP = 0.9;

    /** Each weight and location has a prior that counts as this many rows, so that an empty component stays valid. */
    private static final double PRIOR_ROWS = 1;

    /** Each variance is raised by this share, so that a matrix has an inverse even where all ranks agree. */
    private static final double RIDGE = 1e-8;

    private final MixtureTuning tuning;
    private final RandomGenerator random;
    private final int n;
    private final int d;
    private final double[] weights;
    private final LatentScores scores;

    /**
     * For each component and row: the posterior probability r of the component, and the squared Mahalanobis distance q.
     */
    private final double[][] memberships;

    private final double[][] distances;

    /** A column for each variable, and two more, to work in. */
    private final double[][] centred;

    private final double[] work;
    private final double[] logTotals;

    private List<Mixture.Component> components = List.of();
    private double effectiveNumber;

    MixtureEm(BlockEstimator.Sample sample, MixtureTuning tuning, RandomGenerator random) {
        this.tuning = tuning;
        this.random = random;
        weights = sample.weights();
        n = weights.length;
        d = sample.lower().length;
        scores = new LatentScores(sample, tuning.nu(), random);
        memberships = new double[tuning.components()][n];
        distances = Vectors.columns(tuning.components(), k -> Vectors.of(n, i -> d));
        centred = new double[d][n];
        work = new double[n];
        logTotals = new double[n];
    }

    /** The mixture after some iterations from a random start. */
    Mixture run(int iterations) {
        start();
        maximise();
        for (int iteration = 1; iteration < iterations; iteration++) {
            Interrupts.check();

            expect();
            if (scores.hasLatentValues()) {
                scores.draw(components, memberships, distances, random);
                expect();
            }
            maximise();
        }
        return new Mixture(tuning.nu(), components);
    }

    /** The number of parameters of the last run's copula, with each matrix counted by the share that is not shrunk. */
    double effectiveNumber() {
        return effectiveNumber;
    }

    /** Sorts the rows along a random direction, and gives each component an equal stretch of them. */
    private void start() {
        int count = memberships.length;
        double[] projections = new double[n];
        for (double[] column : scores.x) {
            Vectors.add(projections, random.nextGaussian(), column);
        }
        int[] order = new Ranks(projections).order();
        for (int k = 0; k < count; k++) {
            Arrays.fill(memberships[k], (1 - FIRST_MEMBERSHIP) / count);
        }
        for (int rank = 0; rank < n; rank++) {
            memberships[(int) ((long) rank * count / n)][order[rank]] += FIRST_MEMBERSHIP;
        }
    }

    /** The E-step: r is proportional to π |Σ|^(−1/2) (1 + q / ν)^(−(ν + d) / 2). */
    private void expect() {
        double nu = tuning.nu();
        for (int k = 0; k < memberships.length; k++) {
            Mixture.Component component = components.get(k);
            Cholesky factor = new Cholesky(component.correlations());
            double logFactor = Math.log(component.weight()) - factor.logDeterminant(d) / 2;
            for (int j = 0; j < d; j++) {
                double scale = component.scale()[j];
                Columns.affine(1 / scale, scores.x[j], -component.location()[j] / scale, centred[j], n);
                logFactor -= Math.log(scale);
            }
            factor.solve(centred, d, n);
            Arrays.fill(distances[k], 0);
            for (double[] column : centred) {
                Columns.addSquares(1, column, distances[k], n);
            }
            Columns.scale(1 / nu, distances[k], work, n);
            Log.log1p(work, work, n);
            Columns.affine(-(nu + d) / 2, work, logFactor, memberships[k], n);
        }
        LogSum.of(memberships, logTotals, n);
        for (double[] membership : memberships) {
            Columns.subtract(membership, logTotals, membership, n);
            Columns.atLeast(membership, LogScale.NEGLIGIBLE, membership, n);
            Exp.exp(membership, membership, n);
        }
    }

    /** The M-step, in which a row counts for a component with the weight r (ν + d) / (ν + q). */
    private void maximise() {
        int count = memberships.length;
        double[] sizes = Vectors.of(count, k -> Cholesky.dot(memberships[k], weights, n));
        double total = Arrays.stream(sizes).sum();
        double[][] locations = new double[count][d];
        double[][][] sums = new double[count][][];
        double[][] pooled = new double[d][d];
        for (int k = 0; k < count; k++) {
            sums[k] = sumOfSquares(k, locations[k]);
            for (int a = 0; a < d; a++) {
                Vectors.add(pooled[a], 1 / total, sums[k][a]);
            }
        }
        double pooledRows = tuning.towardsPooled() * d;
        effectiveNumber = 0;
        components = new ArrayList<>();
        for (int k = 0; k < count; k++) {
            double[][] own = sums[k];
            double rows = sizes[k] + pooledRows;
            double[][] scatter = Matrices.of(d, (a, b) -> (own[a][b] + pooledRows * pooled[a][b]) / rows);
            double kept = rows / (rows + tuning.towardsEqual() * d);
            components.add(
                    component((sizes[k] + PRIOR_ROWS) / (total + count * PRIOR_ROWS), locations[k], scatter, kept));
            // The trace of the smoother: a component's matrix takes its own rows both directly and through the pool.
            double ownShare = sizes[k] * (1 + pooledRows / total) / rows;
            effectiveNumber += 1 + d + ownShare * (d + 1 + kept * (d * (d - 1) / 2.0 - 1));
        }
        // The weights add up to 1, and a copula has no location and no scale.
        effectiveNumber -= 1 + 2 * d;
    }

    /** Writes a component's weighted mean, and returns the weighted sum of squares and products about it. */
    private double[][] sumOfSquares(int k, double[] location) {
        double nu = tuning.nu();
        double sum = PRIOR_ROWS;
        for (int i = 0; i < n; i++) {
            work[i] = weights[i] * memberships[k][i] * (nu + d) / (nu + distances[k][i]);
            sum += work[i];
        }
        for (int j = 0; j < d; j++) {
            location[j] = Cholesky.dot(work, scores.x[j], n) / sum;
        }
        for (int i = 0; i < n; i++) {
            work[i] = Math.sqrt(work[i]);
        }
        for (int j = 0; j < d; j++) {
            Columns.affine(1, scores.x[j], -location[j], centred[j], n);
            Columns.multiply(centred[j], work, centred[j], n);
        }
        return Matrices.gram(centred);
    }

    /** A component in which each correlation keeps only a share of its distance from the mean of all. */
    private Mixture.Component component(double weight, double[] location, double[][] scatter, double kept) {
        double[] scale = Vectors.of(d, j -> Math.sqrt((1 + RIDGE) * scatter[j][j]));
        double[][] plain = Matrices.of(d, (a, b) -> scatter[a][b] / (scale[a] * scale[b]));
        double mean = (Vectors.sum(d, a -> Arrays.stream(plain[a]).sum()) - d) / Math.max(1, d * (d - 1));
        return new Mixture.Component(
                weight, location, scale, Matrices.of(d, (a, b) -> a == b ? 1 : kept * plain[a][b] + (1 - kept) * mean));
    }
}
