package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockEstimator;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.StudentIntervals;
import org.archimax.numerics.StudentTables;
import org.archimax.numerics.Vectors;

/** The t scores of a sample, in which each cell that is not a value holds a draw from its interval. */
final class LatentScores {
    /** Levels stay this far inside (0, 1), so that their scores are finite. */
    private static final double EDGE = 1e-15;

    /** A column for each variable. */
    final double[][] x;

    private final double nu;

    /** For each variable, the rows whose cells are intervals, and the scores of the two ends of those. */
    private final int[][] latent;

    private final double[][] low;
    private final double[][] high;

    /** Starts with a uniform draw from each interval of levels. */
    LatentScores(BlockEstimator.Sample sample, double nu, RandomGenerator random) {
        this.nu = nu;
        double[][] lower = sample.lower();
        double[][] upper = sample.upper();
        int d = lower.length;
        int n = sample.weights().length;
        latent = new int[d][];
        Arrays.setAll(latent, j -> Vectors.where(n, i -> lower[j][i] < upper[j][i]));
        low = Vectors.columns(d, j -> scores(ArrayPicks.of(lower[j], latent[j])));
        high = Vectors.columns(d, j -> scores(ArrayPicks.of(upper[j], latent[j])));
        x = Vectors.columns(
                d, j -> scores(Vectors.of(n, i -> lower[j][i] + (upper[j][i] - lower[j][i]) * Draws.uniform(random))));
    }

    private double[] scores(double[] levels) {
        double[] scores = Vectors.map(levels, level -> Math.log(Math.max(EDGE, Math.min(1 - EDGE, level))));
        StudentTables.of(nu).quantiles(scores, scores, scores.length);
        return scores;
    }

    boolean hasLatentValues() {
        return Arrays.stream(latent).anyMatch(rows -> rows.length > 0);
    }

    /**
     * One sweep of the Gibbs sampler. Each row gets a component, and a precision from the law Gamma((ν + d) / 2, (ν +
     * q) / 2). Given those it is normal, so that each latent value in turn has a truncated normal law given the others.
     */
    void draw(
            List<Mixture.Component> components, double[][] memberships, double[][] distances, RandomGenerator random) {
        int d = x.length;
        int n = x[0].length;
        int[] labels = new int[n];
        double[] precisions = new double[n];
        Draws.gamma(random, (nu + d) / 2, precisions, n);
        for (int i = 0; i < n; i++) {
            double rest = Draws.uniform(random);
            while (labels[i] < memberships.length - 1 && rest > memberships[labels[i]][i]) {
                rest -= memberships[labels[i]++][i];
            }
            precisions[i] *= 2 / (nu + distances[labels[i]][i]);
        }
        List<double[][]> inverses =
                components.stream().map(LatentScores::inverseScatter).toList();
        for (int j = 0; j < d; j++) {
            int[] rows = latent[j];
            double[] means = new double[rows.length];
            double[] deviations = new double[rows.length];
            for (int m = 0; m < rows.length; m++) {
                int i = rows[m];
                double[] inverse = inverses.get(labels[i])[j];
                double[] location = components.get(labels[i]).location();
                double sum = 0;
                for (int b = 0; b < d; b++) {
                    sum += inverse[b] * (x[b][i] - location[b]);
                }
                means[m] = x[j][i] - sum / inverse[j];
                deviations[m] = 1 / Math.sqrt(inverse[j] * precisions[i]);
            }
            drawTruncated(j, means, deviations, random);
        }
    }

    private static double[][] inverseScatter(Mixture.Component component) {
        double[][] inverse = new Cholesky(component.correlations()).inverse();
        return Matrices.of(
                inverse.length,
                (a, b) -> inverse[a][b] / (component.scale()[a] * component.scale()[b]));
    }

    private void drawTruncated(int j, double[] means, double[] deviations, RandomGenerator random) {
        int count = means.length;
        double[] from = Vectors.of(count, m -> (low[j][m] - means[m]) / deviations[m]);
        double[] to = Vectors.of(count, m -> (high[j][m] - means[m]) / deviations[m]);
        double[] drawn = new double[count];
        Draws.uniform(random, drawn, count);
        try (Scratch scratch = Scratch.open()) {
            new StudentIntervals(StudentTables.of(Double.POSITIVE_INFINITY), from, to, count, scratch)
                    .quantiles(drawn, drawn, count);
        }
        for (int m = 0; m < count; m++) {
            x[j][latent[j][m]] = Math.max(low[j][m], Math.min(high[j][m], means[m] + deviations[m] * drawn[m]));
        }
    }
}
