package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.api.Effort;
import org.archimax.numerics.AdaptiveMean;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.StudentTables;
import org.archimax.numerics.Vectors;

/**
 * The likelihood of a t-mixture block: the weighted sum of the components' likelihoods of X, times |dX / dE| for each
 * value. Thread-safe.
 */
final class MixtureLikelihood implements BlockCopula.Likelihood {
    /** A draw of X stops at this size, which only a level below the range of a double could pass. */
    private static final double LARGEST_X = 1e300;

    /** The bulk of a component lies within this many units of its scale from its location. */
    private static final int BULK = 4;

    private final MixtureCopula copula;
    private final int[] values;
    private final int[] intervals;
    private final List<EllipticalLikelihood> components;

    /** For each component, the log of its weight over the product of the scales of the variables with values. */
    private final double[] logFactors;

    MixtureLikelihood(MixtureCopula copula, int[] values, int[] intervals) {
        this.copula = copula;
        this.values = values;
        this.intervals = intervals;
        components = copula.vectors.stream()
                .map(vector -> new EllipticalLikelihood(vector, values, intervals))
                .toList();
        logFactors = copula.mixture.each(one ->
                Math.log(one.weight()) - Vectors.sum(values.length, a -> Math.log(one.scale()[values[a]])));
    }

    @Override
    public boolean exact() {
        return components.get(0).exact();
    }

    @Override
    public double work() {
        EllipticalLikelihood one = components.get(0);
        return 2 * one.quantileWork() + components.size() * (one.work() - one.quantileWork());
    }

    /** Within a component, one variable given another has the standard deviation √(1 − ρ²) on the component's scale. */
    @Override
    public double narrowestPeak() {
        int[] known = IntStream.concat(Arrays.stream(values), Arrays.stream(intervals))
                .toArray();
        double narrowest = Double.POSITIVE_INFINITY;
        for (int k = 0; k < components.size() && components.size() > 1 && known.length > 1; k++) {
            Mixture.Component one = copula.mixture.components().get(k);
            for (int j : known) {
                double rho = Arrays.stream(known)
                        .mapToDouble(other -> other == j ? 0 : Math.min(1, Math.abs(one.correlations()[j][other])))
                        .max()
                        .orElseThrow();
                narrowest = Math.min(narrowest, shortestUnit(one, j) * Math.sqrt(1 - rho * rho));
            }
        }
        return narrowest;
    }

    /** The shortest distance in log E that one unit of a component's scale covers, in the bulk of that component. */
    private double shortestUnit(Mixture.Component one, int j) {
        double[] logE = Vectors.of(
                2 * BULK + 1, step -> copula.margins.get(j).logEAt(one.location()[j] + (step - BULK) * one.scale()[j]));
        return IntStream.range(0, 2 * BULK)
                .mapToDouble(step -> Math.abs(logE[step] - logE[step + 1]))
                .min()
                .orElseThrow();
    }

    /** The rows on the scale of X. */
    private EllipticalRows quantiles(BlockCopula.Rows rows, Scratch scratch) {
        int n = rows.count();
        double[][] low = new double[copula.dimension()][0];
        double[][] high = new double[copula.dimension()][0];
        for (int[] variables : List.of(values, intervals)) {
            for (int j : variables) {
                low[j] = scratch.doubles(n);
                copula.margins.get(j).toStandard(rows.logLow()[j], low[j], n);
            }
        }
        for (int j : intervals) {
            high[j] = scratch.doubles(n);
            copula.margins.get(j).toStandard(rows.logHigh()[j], high[j], n);
        }
        EllipticalRows at = new EllipticalRows(
                StudentTables.of(copula.mixture.nu()), new BlockCopula.Rows(low, high, n), values, intervals, scratch);
        for (int j : values) {
            copula.margins.get(j).addLogDerivatives(rows.logLow()[j], low[j], at.logJacobian, n);
        }
        return at;
    }

    /** The rows on the scale of one component's standard t vector. */
    private EllipticalRows standardised(EllipticalRows at, int k, int n, Scratch scratch) {
        Mixture.Component component = copula.mixture.components().get(k);
        return at.standardised(values, intervals, component.location(), component.scale(), n, scratch);
    }

    /** Writes the log of each component's term of the likelihood, and its relative error. */
    private void terms(EllipticalRows at, int n, double tolerance, Effort effort, double[][] logs, double[][] errors) {
        for (int k = 0; k < components.size(); k++) {
            try (Scratch scratch = Scratch.open()) {
                Arrays.fill(errors[k], 0, n, 0);
                components.get(k).logAt(standardised(at, k, n, scratch), n, tolerance, effort, logs[k], errors[k]);
                Columns.affine(1, logs[k], logFactors[k], logs[k], n);
            }
        }
    }

    @Override
    public void logAt(BlockCopula.Rows rows, double tolerance, Effort effort, double[] out, double[] errors) {
        int n = rows.count();
        try (Scratch scratch = Scratch.open()) {
            double[][] logs = scratch.columns(components.size(), n);
            double[][] ownErrors = scratch.columns(components.size(), n);
            terms(quantiles(rows, scratch), n, tolerance, effort, logs, ownErrors);
            LogSum.of(logs, out, n);
            for (int k = 0; k < logs.length && intervals.length > 0; k++) {
                for (int i = 0; i < n; i++) {
                    errors[i] += ownErrors[k][i] > 0 && logs[k][i] > Double.NEGATIVE_INFINITY
                            ? ownErrors[k][i] * Math.exp(logs[k][i] - out[i])
                            : 0;
                }
            }
        }
    }

    @Override
    public Optional<BlockCopula.Conditional> conditional() {
        return intervals.length > 1 ? Optional.empty() : Optional.of(this::sample);
    }

    /** Draws each row's component from its posterior, and then that t vector given the row. */
    private void sample(RandomGenerator random, BlockCopula.Rows rows, double[][] e) {
        int n = rows.count();
        try (Scratch scratch = Scratch.open()) {
            EllipticalRows at = quantiles(rows, scratch);
            double[][] logs = scratch.columns(components.size(), n);
            terms(at, n, AdaptiveMean.FULL_ACCURACY, new Points(1, random), logs, scratch.columns(logs.length, n));
            int[][] members = copula.members(IntStream.range(0, n)
                    .map(i -> Draws.choose(random, Vectors.of(logs.length, k -> logs[k][i]), logs.length))
                    .toArray());
            double[][] t = scratch.columns(copula.dimension(), n);
            for (int k = 0; k < members.length; k++) {
                sampleComponent(random, k, at.select(members[k]), members[k].length, t);
                copula.place(k, t, members[k], e);
            }
        }
        copula.toExponential(e, n);
        Arrays.stream(values).forEach(j -> Exp.exp(rows.logLow()[j], e[j], n));
    }

    /** Draws one component's standard t vector given some rows, and undoes their shrinking. */
    private void sampleComponent(RandomGenerator random, int k, EllipticalRows at, int n, double[][] t) {
        try (Scratch scratch = Scratch.open()) {
            components.get(k).sampleX(random, standardised(at, k, n, scratch), n, t);
        }
        for (int i : Vectors.where(n, row -> at.logShrinking[row] > 0)) {
            for (double[] column : t) {
                column[i] = Math.max(-LARGEST_X, Math.min(LARGEST_X, column[i] * Math.exp(at.logShrinking[i])));
            }
        }
    }

    /** An effort of some points. */
    record Points(int points, RandomGenerator random) implements Effort {}
}
