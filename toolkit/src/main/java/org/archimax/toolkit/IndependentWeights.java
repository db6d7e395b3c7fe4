package org.archimax.toolkit;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeSet;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.Effort;
import org.archimax.api.SmoothStdf;
import org.archimax.api.SubsetQuadrature;
import org.archimax.api.WeightedDraws;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Interrupts;

/**
 * Independent W_j. With F_j their cdfs, |D_B ℓ(x)| is the integral over y of Π F_j(y / x_j), differentiated by the x_j
 * in B. Where every law is smooth on (0, ∞), one trapezoidal rule in log y serves all subsets. Otherwise each gets an
 * adaptive rule between the kinks.
 */
record IndependentWeights(List<ScaledWeight> weights) implements WeightedDraws, SubsetQuadrature {
    /** Halving the step squares the error, so results that agree this closely leave about eleven digits. */
    private static final double AGREEMENT = 1e-6;

    /** The nodes go on until every integrand is below this share of its sum. */
    private static final double NEGLIGIBLE = 1e-13;

    /** Below this log y, the factor y of every integrand underflows. */
    private static final double FARTHEST = 750;

    /** The most nodes of the trapezoidal rule, and about the usual number. */
    private static final int MAX_NODES = 20_000;

    private static final int USUAL_NODES = 150;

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
        return new Integrals(
                        logX,
                        IntStream.range(0, logX.length).filter(j -> x[j] > 0).toArray(),
                        true)
                .all()[1];
    }

    @Override
    public double logPartial(double[] logX, int[] subset, Effort effort) {
        return logPartials(logX, subset)[(1 << subset.length) - 1];
    }

    @Override
    public double[] logPartials(double[] logX, int[] variables) {
        double centre = Arrays.stream(variables).mapToDouble(j -> logX[j]).max().orElseThrow();
        double[] logs = new Integrals(
                        Arrays.stream(logX, 0, dimension())
                                .map(log -> log - centre)
                                .toArray(),
                        variables,
                        false)
                .all();
        for (int set = 1; set < logs.length; set++) {
            logs[set] = Math.log(logs[set]) + centre;
            for (int k = 0; k < variables.length; k++) {
                logs[set] -= (set >> k & 1) == 1 ? logX[variables[k]] : 0;
            }
        }
        return logs;
    }

    @Override
    public Optional<double[]> logMasses(double[] logX, double[] logLength, int[] variables) {
        return Optional.empty();
    }

    @Override
    public OptionalDouble work(int derivatives) {
        return OptionalDouble.of(USUAL_NODES * (2 * dimension() + Math.scalb(0.1, derivatives)));
    }

    @Override
    public Optional<SmoothStdf> rough() {
        return Optional.empty();
    }

    /**
     * The integrals in log y for each subset of some variables, whose densities are multiplied; or at index 1, with the
     * densities added one at a time.
     */
    private final class Integrals {
        private final double[] shifts;
        private final int[] marked;
        private final boolean added;
        private final double[] terms;

        Integrals(double[] logX, int[] marked, boolean added) {
            this.marked = marked;
            this.added = added;
            shifts = IntStream.range(0, logX.length)
                    .mapToDouble(j -> logX[j] - weights.get(j).logMean)
                    .toArray();
            terms = new double[added ? 2 : 1 << marked.length];
        }

        /** The integrands at one point. */
        private double[] at(double logY) {
            terms[0] = Math.exp(logY);
            terms[1] = 0;
            double others = 0;
            for (int j = 0, next = 0; j < shifts.length; j++) {
                double logW = logY - shifts[j];
                double logCdf = weights.get(j).logCdf.applyAsDouble(logW);
                if (next == marked.length || marked[next] != j) {
                    others += logCdf;
                    continue;
                }
                double cdf = Math.exp(logCdf);
                double slope = Math.exp(weights.get(j).logDensity.applyAsDouble(logW));
                for (int set = 0, half = added ? 1 : 1 << next; set < half; set++) {
                    terms[half + set] = terms[set] * slope + (added ? terms[1] * cdf : 0);
                    terms[set] *= cdf;
                }
                next++;
            }
            Columns.scale(others == 0 ? 1 : Math.exp(others), terms, terms, terms.length);
            return terms;
        }

        double[] all() {
            Interrupts.check();
            return Optional.of(weights)
                    .filter(laws -> laws.stream().allMatch(ScaledWeight::isUnbounded))
                    .flatMap(any -> trapezoid())
                    .orElseGet(() -> IntStream.range(0, terms.length)
                            .mapToDouble(set -> set == 0 ? 0 : adaptive(set))
                            .toArray());
        }

        private Optional<double[]> trapezoid() {
            double step = Math.min(
                    1,
                    weights.stream().mapToDouble(ScaledWeight::logSpread).min().orElseThrow() / 3);
            double[] sums = new double[terms.length];
            NavigableSet<Long> nodes = nodesThatCount(step, sums);
            for (int parts = 1; (long) parts * nodes.size() < MAX_NODES; parts *= 2) {
                double[] between = new double[sums.length];
                for (long node : nodes) {
                    for (int k = 0; k < parts; k++) {
                        add((node + (k + 0.5) / parts) * step, between);
                    }
                }
                boolean agree = IntStream.range(1, sums.length)
                        .allMatch(
                                set -> Math.abs(between[set] - sums[set]) <= AGREEMENT * sums[set] + Double.MIN_NORMAL);
                Columns.add(sums, between, sums, sums.length);
                if (agree) {
                    return Optional.of(MathArrays.scale(step / parts / 2, sums));
                }
            }
            return Optional.empty();
        }

        /**
         * Adds the nodes of the coarsest rule, and returns their places in steps. Each integrand has its peak near the
         * median of some variable, so the rule goes outwards from each of those, the highest first, for as long as its
         * nodes count.
         */
        private NavigableSet<Long> nodesThatCount(double step, double[] sums) {
            NavigableSet<Long> nodes = new TreeSet<>();
            double[] medians = IntStream.range(0, shifts.length)
                    .mapToDouble(j -> shifts[j] + weights.get(j).logMarks[4])
                    .filter(log -> log > -FARTHEST)
                    .sorted()
                    .toArray();
            for (int k = medians.length - 1; k >= 0; k--) {
                for (int direction : new int[] {1, -1}) {
                    long node = Math.round(medians[k] / step) + Math.min(0, direction);
                    while (nodes.size() < MAX_NODES && nodes.add(node) && add(node * step, sums)) {
                        node += direction;
                    }
                }
            }
            return nodes;
        }

        /** Adds a node, and says whether it still counts for some subset. */
        private boolean add(double logY, double[] sums) {
            double[] values = at(logY);
            boolean counts = false;
            for (int set = 1; set < sums.length; set++) {
                sums[set] += values[set];
                counts |= values[set] > NEGLIGIBLE * sums[set];
            }
            return counts;
        }

        private double adaptive(int set) {
            double from = IntStream.range(0, shifts.length)
                    .filter(j -> Double.isFinite(shifts[j]))
                    .mapToDouble(j -> shifts[j] + weights.get(j).logMarks[0])
                    .max()
                    .orElseThrow();
            DoubleSummaryStatistics ends = IntStream.range(0, marked.length)
                    .filter(k -> added || (set >> k & 1) == 1)
                    .map(k -> marked[k])
                    .mapToDouble(j -> shifts[j] + weights.get(j).logMarks[weights.get(j).logMarks.length - 1])
                    .summaryStatistics();
            double[] marks = IntStream.range(0, shifts.length)
                    .mapToObj(j -> Arrays.stream(weights.get(j).logMarks).map(mark -> mark + shifts[j]))
                    .flatMapToDouble(own -> own)
                    .filter(mark -> Math.abs(mark) < 300)
                    .toArray();
            return LogAxis.integrate(logY -> at(logY)[set], marks, from, added ? ends.getMax() : ends.getMin());
        }
    }
}
