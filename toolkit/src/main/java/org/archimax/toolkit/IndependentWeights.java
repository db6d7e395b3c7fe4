package org.archimax.toolkit;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.api.SmoothStdf;
import org.archimax.api.WeightedDraws;
import org.archimax.numerics.Columns;

/**
 * Independent W_j. With F_j their cdfs, |D_B ℓ(x)| is the integral over y of Π F_j(y / x_j), differentiated by the x_j
 * in B.
 */
record IndependentWeights(List<ScaledWeight> weights) implements WeightedDraws, SmoothStdf {
    @Override
    public int dimension() {
        return weights.size();
    }

    @Override
    public void draw(RandomGenerator random, double[] w) {
        for (int j = 0; j < weights.size(); j++) {
            w[j] = weights.get(j).draw(random);
        }
    }

    @Override
    public void drawWeighted(RandomGenerator random, int j, double[] w) {
        draw(random, w);
        Columns.scale(1 / weights.get(j).drawWeighted(random), w, w, dimension());
        w[j] = 1;
    }

    /** By Euler's theorem, ℓ is the sum of x_j D_j ℓ. */
    @Override
    public double value(double[] x, Effort effort) {
        double[] logX = Arrays.stream(x, 0, dimension()).map(Math::log).toArray();
        return integral(
                logX, IntStream.range(0, logX.length).filter(j -> x[j] > 0).toArray(), true);
    }

    @Override
    public double logPartial(double[] logX, int[] subset, Effort effort) {
        double centre = Arrays.stream(subset).mapToDouble(j -> logX[j]).max().orElseThrow();
        double[] scaled =
                Arrays.stream(logX, 0, dimension()).map(log -> log - centre).toArray();
        return Math.log(integral(scaled, subset, false))
                + centre
                - Arrays.stream(subset).mapToDouble(j -> logX[j]).sum();
    }

    /** The integral in log y, with the densities of a subset multiplied, or else added one at a time. */
    private double integral(double[] logX, int[] subset, boolean oneAtATime) {
        double[] shifts = IntStream.range(0, logX.length)
                .mapToDouble(j -> logX[j] - Math.log(weights.get(j).mean))
                .toArray();
        DoubleUnaryOperator f = logY -> {
            double product = Math.exp(logY);
            double sum = 0;
            for (int j = 0, next = 0; j < shifts.length; j++) {
                double logW = Math.min(700, logY - shifts[j]);
                double w = Math.exp(logW);
                boolean marked = next < subset.length && subset[next] == j;
                next += marked ? 1 : 0;
                double slope = marked ? w * weights.get(j).density(w, logW) : 0;
                double cdf = marked && !oneAtATime
                        ? slope
                        : logW == 700 ? 1 : weights.get(j).cdf(w, logW);
                sum = sum * cdf + product * slope;
                product *= cdf;
            }
            return oneAtATime ? sum : product;
        };
        double from = IntStream.range(0, shifts.length)
                .filter(j -> Double.isFinite(shifts[j]))
                .mapToDouble(j -> shifts[j] + weights.get(j).logMarks[0])
                .max()
                .orElseThrow();
        DoubleSummaryStatistics ends = Arrays.stream(subset)
                .mapToDouble(j -> shifts[j] + weights.get(j).logMarks[weights.get(j).logMarks.length - 1])
                .summaryStatistics();
        double[] marks = IntStream.range(0, shifts.length)
                .mapToObj(j -> Arrays.stream(weights.get(j).logMarks).map(mark -> mark + shifts[j]))
                .flatMapToDouble(own -> own)
                .filter(mark -> Math.abs(mark) < 300)
                .toArray();
        return LogAxis.integrate(f, marks, from, oneAtATime ? ends.getMax() : ends.getMin());
    }
}
