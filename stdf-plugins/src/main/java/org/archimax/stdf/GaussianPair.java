package org.archimax.stdf;

import java.util.random.RandomGenerator;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.DirectSampler;
import org.archimax.api.Effort;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothStdf;
import org.archimax.numerics.Columns;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.StudentTables;

/**
 * Two variables of a Gaussian family, whose density has a closed form in array kernels. Fits by pairs spend their time
 * here.
 */
record GaussianPair(GaussianGenerator general) implements DirectSampler, ConditionalPoints, SmoothStdf, PartitionSums {
    @Override
    public int dimension() {
        return 2;
    }

    @Override
    public void draw(RandomGenerator random, double[] w) {
        general.draw(random, w);
    }

    @Override
    public void drawWeighted(RandomGenerator random, int j, double[] w) {
        general.drawWeighted(random, j, w);
    }

    @Override
    public Points points(double[] logX, int[] equal, int[] above) {
        return general.points(logX, equal, above);
    }

    @Override
    public void sample(RandomGenerator random, double[][] e, int n) {
        general.sample(random, e, n);
    }

    @Override
    public double value(double[] x, Effort effort) {
        return general.value(x, effort);
    }

    @Override
    public double logPartial(double[] logX, int[] subset, Effort effort) {
        return general.logPartial(logX, subset, effort);
    }

    /** Both variables have the same law given the other, so only the smaller and the larger x matter. */
    @Override
    public void logPartitionSums(double[][] logX, double[] logValue, double[][] out, int n, Effort effort) {
        double sd = Math.sqrt(general.dispersion(0, 1, 1));
        double logSd = Math.log(sd);
        try (Scratch scratch = Scratch.open()) {
            double[][] sorted = scratch.columns(2, n);
            double[][] limits = scratch.columns(2, n);
            double[][] partials = scratch.columns(2, n);
            Columns.max(logX[0], logX[1], sorted[1], n);
            for (int i = 0; i < n; i++) {
                sorted[0][i] = Math.min(logX[0][i], logX[1][i]);
                double logRatio = sorted[0][i] - sorted[1][i];
                limits[0][i] = general.limit(0, 1, logRatio) / sd;
                limits[1][i] = general.limit(1, 0, -logRatio) / sd;
                out[0][i] =
                        general.law.logDensity(limits[0][i]) + general.logLimitSlope(logRatio) - logSd - sorted[1][i];
            }
            StudentTables tables = StudentTables.of(general.law.nu());
            tables.logCdf(limits[0], partials[0], n);
            tables.logCdf(limits[1], partials[1], n);
            Columns.add(partials[0], partials[1], out[1], n);
            LogSum.products(partials, 0, sorted, 0, 1, 2, logValue, n);
        }
    }
}
