package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.structure.Marginals;
import org.archimax.internal.structure.Structure;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.run.RandomSource;
import org.jspecify.annotations.Nullable;

/** Chooses, for each orthant, the most accurate method that the model allows. Thread-safe. */
public final class Probabilities {
    /** A rounding bound below this share of the result counts as no error. */
    private static final double NEGLIGIBLE = 1e-9;

    private static final double LATTICE_TARGET = 2e-5;
    private static final double MAX_ALTERNATING_COST = 2e6;
    private static final double MAX_INTEGRAND_COST = 6e4;
    private static final int MAX_SERIES_SIDES = 1000;
    private static final int MAX_SPLITS = 6;
    private static final int MAX_MARGINS_KEPT = 1024;

    private final Structure structure;
    private final @Nullable Composition composition;
    private final Supplier<OrthantIntegral> integral;
    private final Supplier<Sampler> sampler;
    private final Map<List<Integer>, Probabilities> margins = new ConcurrentHashMap<>();

    /** Prepares the probabilities of a model. */
    public Probabilities(Structure structure) {
        this.structure = structure;
        this.composition = structure.closedForm() ? new Composition(structure, structure.blocks) : null;
        this.integral = com.google.common.base.Suppliers.memoize(() -> new OrthantIntegral(structure));
        this.sampler = com.google.common.base.Suppliers.memoize(() -> new Sampler(
                new Structure(
                        structure.resolved.toBuilder()
                                .flip(List.of())
                                .margins(Map.of())
                                .build(),
                        structure.catalog),
                RandomSource.standard(),
                Sampler.DEFAULT_TRUNCATION));
    }

    /** How the cdf, or the survival probability, is computed at a point inside the cube. */
    public Method method(boolean survival) {
        boolean[] upper = new boolean[structure.dimension];
        for (int j = 0; j < upper.length; j++) {
            upper[j] = structure.flipped[j] != survival;
        }
        Orthant orthant = new Orthant(new double[upper.length], upper);
        boolean differences = orthant.uppers().length > 0;
        if (composition != null && (!differences || alternates(orthant))) {
            String form =
                    differences ? "differences of the closed form, with an error where they cancel" : "closed form";
            return structure.exactStdf()
                    ? new Method(Method.Kind.EXACT, form)
                    : new Method(Method.Kind.ESTIMATED, form + ", with an estimated stdf");
        }
        String integration = OrthantIntegral.cost(structure, orthant) > MAX_INTEGRAND_COST
                ? "simulation"
                : "integration over the frailties";
        Method sampling = Sampler.method(structure, Sampler.DEFAULT_TRUNCATION);
        return sampling.kind() == Method.Kind.UNAVAILABLE
                ? sampling
                : new Method(
                        Method.Kind.ESTIMATED,
                        composition != null && hasSeries(orthant)
                                ? "a series where it converges, else " + integration
                                : integration);
    }

    /** Whether a whole batch of cdf or survival values is one vectorised closed form. */
    boolean vectorised(boolean survival) {
        return composition != null
                && structure.exactStdf()
                && IntStream.range(0, structure.dimension).allMatch(j -> structure.flipped[j] == survival);
    }

    /** log C for columns of log u in (−∞, 0], before any flip, from the closed form. */
    public void logCdf(double[][] logU, double[] out, int n, Effort effort) {
        try (Scratch scratch = Scratch.open()) {
            Objects.requireNonNull(composition).logCdf(Inverses.of(structure, logU, n, scratch), out, n, effort);
        }
    }

    /**
     * The probability that each variable's U, after its flip, lies above its level where {@code above} is set and at or
     * below it elsewhere. Levels come with their complements, so that both tails keep their digits.
     */
    public Estimate of(double[] level, double[] complement, boolean[] above, Precision precision) {
        double[] logLevel = new double[level.length];
        boolean[] upper = new boolean[level.length];
        for (int j = 0; j < level.length; j++) {
            double p = structure.flipped[j] ? complement[j] : level[j];
            double q = structure.flipped[j] ? level[j] : complement[j];
            upper[j] = above[j] != structure.flipped[j];
            if ((upper[j] ? q : p) == 0) {
                return Estimate.exact(0);
            }
            upper[j] &= p > 0;
            logLevel[j] = p == 0 ? 0 : p < 0.5 ? Math.log(p) : Math.log1p(-q);
        }
        Orthant orthant = new Orthant(logLevel, upper);
        Estimate estimate = structure.guarded(() -> of(orthant, precision));
        if (Double.isNaN(estimate.value() + estimate.standardError())) {
            throw structure.notANumber("a probability");
        }
        return new Estimate(Math.max(0, Math.min(estimate.value(), orthant.bound())), estimate.standardError());
    }

    private Estimate of(Orthant orthant, Precision precision) {
        int[] constrained = orthant.constrained();
        if (constrained.length <= 1) {
            return Estimate.exact(orthant.bound());
        }
        boolean differences = orthant.uppers().length > 0;
        if (constrained.length < structure.dimension && (composition == null || differences)) {
            return margin(constrained).of(orthant.on(constrained), precision);
        }
        if (composition == null) {
            return estimated(orthant, precision);
        }
        if (differences) {
            return differenced(new Differences(structure, composition, orthant), orthant, precision);
        }
        double[] out = new double[1];
        ToDoubleFunction<Effort> log = effort -> {
            logCdf(Inverses.columns(orthant.logLevel()), out, 1, effort);
            return out[0];
        };
        return Replicates.exp(
                structure.exactStdf()
                        ? Estimate.exact(log.applyAsDouble(Replicates.UNUSED))
                        : Replicates.inLogScale(
                                log, precision.target(LATTICE_TARGET), BlockValues.cost(structure), precision));
    }

    private Probabilities margin(int[] columns) {
        if (margins.size() > MAX_MARGINS_KEPT) {
            margins.clear();
        }
        return margins.computeIfAbsent(
                Arrays.stream(columns).boxed().toList(),
                key -> new Probabilities(new Structure(Marginals.of(structure, columns), structure.catalog)));
    }

    private double alternatingCost(Orthant orthant) {
        return Math.scalb(BlockValues.cost(structure) + structure.dimension / 16.0, orthant.uppers().length);
    }

    private boolean alternates(Orthant orthant) {
        return alternatingCost(orthant) * (structure.exactStdf() ? 1 : 8) <= MAX_ALTERNATING_COST;
    }

    private boolean hasSeries(Orthant orthant) {
        return orthant.uppers().length <= MAX_SERIES_SIDES
                && OrthantIntegral.cost(structure, orthant) <= MAX_INTEGRAND_COST
                && Composition.obstacle(structure, true).isEmpty();
    }

    /** Inclusion–exclusion; where that cancels, the positive series; where both fail, an estimate. */
    private Estimate differenced(Differences differences, Orthant orthant, Precision precision) {
        Estimate best = new Estimate(0, orthant.bound());
        if (alternates(orthant)) {
            best = replicated(differences::alternating, alternatingCost(orthant), precision);
        }
        double enough = structure.exactStdf() ? 0 : 1e-3;
        if (best.standardError() > enough * best.value() && hasSeries(orthant)) {
            Estimate failed = new Estimate(0, Double.POSITIVE_INFINITY);
            if (differences
                    .series(new Replicates.Spend(16, RandomStream.light(0, 0)), precision)
                    .isPresent()) {
                double cost = OrthantIntegral.cost(structure, orthant);
                best = better(
                        best,
                        replicated(
                                effort -> differences.series(effort, precision).orElse(failed), cost, precision));
            }
        }
        int[] likely = Arrays.stream(orthant.uppers())
                .filter(j -> orthant.marginal(j) > 1e3 * orthant.bound())
                .toArray();
        if (best.standardError() > enough * best.value() && likely.length > 0 && likely.length <= MAX_SPLITS) {
            best = better(best, split(orthant, likely[0], precision));
        }
        boolean simulates =
                Sampler.method(structure, Sampler.DEFAULT_TRUNCATION).kind() != Method.Kind.UNAVAILABLE;
        return best.standardError() > 1e-3 * best.value() && simulates
                ? better(best, estimated(orthant, precision))
                : best;
    }

    /** An upper side that is far likelier than the rarest slows the series, but a lower side does not. */
    private Estimate split(Orthant orthant, int j, Precision precision) {
        Estimate free = of(orthant.lowered(j, true), precision);
        Estimate below = of(orthant.lowered(j, false), precision);
        double value = free.value() - below.value();
        double rounding = 1e-12 * free.value();
        return new Estimate(
                value, free.standardError() + below.standardError() + (rounding > NEGLIGIBLE * value ? rounding : 0));
    }

    private static Estimate better(Estimate a, Estimate b) {
        return b.standardError() < a.standardError() ? b : a;
    }

    /** Repeats a method if ℓ is estimated, and adds its bound on the rounding to the error unless that is negligible. */
    private Estimate replicated(Function<Effort, Estimate> method, double cost, Precision precision) {
        double[] rounding = {0};
        ToDoubleFunction<Effort> value = effort -> {
            Estimate estimate = method.apply(effort);
            rounding[0] = Math.max(rounding[0], estimate.standardError());
            return estimate.value();
        };
        Estimate mean = structure.exactStdf()
                ? Estimate.exact(value.applyAsDouble(Replicates.UNUSED))
                : Replicates.linear(value, precision.target(1e-4), cost, precision);
        return rounding[0] <= NEGLIGIBLE * mean.value()
                ? mean
                : new Estimate(mean.value(), mean.standardError() + rounding[0]);
    }

    private Estimate estimated(Orthant orthant, Precision precision) {
        boolean integrates =
                OrthantIntegral.cost(structure, orthant) <= MAX_INTEGRAND_COST || orthant.uppers().length == 0;
        return integrates ? integral.get().probability(orthant, precision) : simulated(orthant, precision);
    }

    /** The share of simulated rows in the orthant. The error is never 0, even if no row falls there. */
    private Estimate simulated(Orthant orthant, Precision precision) {
        Sampler rows = sampler.get();
        int n = rows.blockRows();
        double[] level = Arrays.stream(orthant.logLevel()).map(Math::exp).toArray();
        double most = precision.steps(structure.dimension);
        double target = precision.target(1e-3);
        long hits = 0;
        long count = 0;
        try (Scratch scratch = Scratch.open()) {
            double[][] u = scratch.columns(structure.dimension, n);
            for (; count < most && (count == 0 || hits * target * target < 1.0 - (double) hits / count); count += n) {
                precision.workers().checkCancelled();
                rows.block(precision.seed(), count / n, u, n);
                for (int i = 0; i < n; i++) {
                    int j = 0;
                    while (j < level.length && u[j][i] > level[j] == orthant.upper()[j]) {
                        j++;
                    }
                    hits += j == level.length ? 1 : 0;
                }
            }
        }
        double smoothed = (hits + 1.0) / (count + 2);
        return new Estimate(
                (double) hits / count, Math.min(orthant.bound(), Math.sqrt(smoothed * (1 - smoothed) / count)));
    }
}
