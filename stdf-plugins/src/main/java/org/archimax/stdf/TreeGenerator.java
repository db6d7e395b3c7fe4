package org.archimax.stdf;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DirectSampler;
import org.archimax.api.Effort;
import org.archimax.api.SmoothStdf;
import org.archimax.api.SubsetQuadrature;
import org.archimax.numerics.Columns;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.RandomStream;

/**
 * A Gaussian generator whose tree has scalar nodes, so that a {@link TreeQuadrature} replaces the randomised
 * integration.
 */
record TreeGenerator(GaussianGenerator general, TreeQuadrature quadrature)
        implements DirectSampler, ConditionalPoints, SubsetQuadrature {
    /** ℓ may take this work, which is about five seconds. */
    private static final double MAX_WORK = 1e8;

    /** A variable whose x is below e^-45 times the largest adds nothing to ℓ. */
    private static final double NEGLIGIBLE = 45;

    /**
     * Beyond the reach of the grids, a logarithm is so large that the lattice rule with this number of points gives
     * nine digits of it.
     */
    private static final int FAR_POINTS = 256;

    /** The generator with its quadrature, if it has one that is affordable. A pair has a closed form. */
    static DNormGenerator of(GaussianGenerator general, Function<EffectTree, TreeQuadrature> quadrature) {
        if (general.dimension() == 2 && !general.singular()) {
            return new GaussianPair(general);
        }
        Optional<EffectTree> effects = general.dimension() > 2 ? general.vector.effects() : Optional.empty();
        return effects.map(quadrature)
                .filter(rule -> rule.work(0) <= MAX_WORK)
                .<DNormGenerator>map(rule -> new TreeGenerator(general, rule))
                .orElse(general);
    }

    @Override
    public int dimension() {
        return general.dimension();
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

    /** By Euler's theorem, ℓ is the sum of x_j D_j ℓ. */
    @Override
    public double value(double[] x, Effort effort) {
        double[] logX = Arrays.stream(x, 0, dimension()).map(Math::log).toArray();
        double least = Arrays.stream(logX).max().orElseThrow() - NEGLIGIBLE;
        int[] active =
                IntStream.range(0, logX.length).filter(j -> logX[j] > least).toArray();
        double[] kept = IntStream.range(0, logX.length)
                .mapToDouble(j -> logX[j] > least ? x[j] : 0)
                .toArray();
        if (active.length <= GaussianGenerator.MAX_EXACT) {
            return general.value(kept, effort);
        }
        Arrays.setAll(logX, j -> Math.log(kept[j]));
        return quadrature
                .integrate(TreeProbabilities.Marks.SINGLE_DENSITIES, active, logX, new double[logX.length])
                .map(logs -> Math.exp(logs[1]))
                .orElseGet(() -> general.value(kept, new FarEffort()));
    }

    @Override
    public double logPartial(double[] logX, int[] subset, Effort effort) {
        return general.exact()
                ? general.logPartial(logX, subset, effort)
                : logPartials(logX, subset)[(1 << subset.length) - 1];
    }

    @Override
    public double[] logPartials(double[] logX, int[] variables) {
        double largest = Arrays.stream(logX).max().orElseThrow();
        double[] scaled = Arrays.stream(logX).map(log -> log - largest).toArray();
        Optional<double[]> integrals = general.exact()
                ? Optional.empty()
                : quadrature.integrate(TreeProbabilities.Marks.DENSITIES, variables, scaled, new double[logX.length]);
        double[] out = new double[1 << variables.length];
        for (int set = 1; set < out.length; set++) {
            int bits = set;
            int[] subset = IntStream.range(0, variables.length)
                    .filter(k -> (bits >> k & 1) == 1)
                    .map(k -> variables[k])
                    .toArray();
            out[set] = integrals.isEmpty()
                    ? general.logPartial(logX, subset, new FarEffort())
                    : integrals.get()[set]
                            + largest
                            - Arrays.stream(subset).mapToDouble(j -> logX[j]).sum();
        }
        return out;
    }

    @Override
    public Optional<double[]> logMasses(double[] logX, double[] logLength, int[] variables) {
        double[] logEnd = new double[dimension()];
        double[] logGap = new double[dimension()];
        Arrays.setAll(logEnd, j -> LogScale.add(logX[j], logLength[j]));
        Arrays.setAll(
                logGap, j -> logLength[j] == Double.NEGATIVE_INFINITY ? 0 : LogScale.log1pExp(logLength[j] - logX[j]));
        double largest = Arrays.stream(logEnd).max().orElseThrow();
        Columns.affine(1, logEnd, -largest, logEnd, logEnd.length);
        return quadrature
                .integrate(TreeProbabilities.Marks.INTERVALS, variables, logEnd, logGap)
                .map(logs -> Arrays.stream(logs).map(log -> log + largest).toArray());
    }

    @Override
    public OptionalDouble work(int derivatives) {
        return general.exact() ? OptionalDouble.empty() : OptionalDouble.of(quadrature.work(derivatives));
    }

    @Override
    public Optional<SmoothStdf> rough() {
        return general.exact() ? Optional.empty() : Optional.of(general);
    }

    private record FarEffort(int points, RandomGenerator random) implements Effort {
        FarEffort() {
            this(FAR_POINTS, RandomStream.light(0, 0));
        }
    }
}
