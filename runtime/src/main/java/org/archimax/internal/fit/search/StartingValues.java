package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;
import org.archimax.api.Family;
import org.archimax.api.Generator;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.Stdf;
import org.archimax.internal.compiled.CompiledNode;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.compiled.KendallTau;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.compiled.SearchAxis;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.numerics.Columns;
import org.archimax.numerics.RandomStream;

/**
 * Guesses where a search should start, from the Kendall's taus of the data. If there are two trees, a frailty node
 * explains a share of the dependence of its weakest pair, and the stdf tree explains the rest.
 */
final class StartingValues {

    /** The number of pairs that a guess looks at for each node. */
    private static final int PAIRS = 24;

    private static final double FRAILTY_SHARE = 0.4;

    /** The tau assumed where a node has no pair to measure. */
    private static final double TYPICAL_TAU = 0.3;

    /** The coordinate of a child whose parameter cannot be guessed: a little beyond its parent's. */
    private static final double BEYOND_PARENT = 0.3;

    /** No guess has a larger coordinate. For Frank that is a tau of 0.99. */
    private static final double FARTHEST_START = 6;

    /** The most steps in which a measure of dependence is matched, and the gap that is left. The data's own tau is less certain. */
    private static final int MATCHING_STEPS = 14;

    private static final double MATCHED = 1e-3;

    private final CompiledTemplate template;
    private final PseudoObservations data;
    private final boolean[] flips;

    /** For each variable, the tau that its frailty node has been given so far. */
    private final Map<Integer, Double> frailtyTau = new HashMap<>();

    private StartingValues(CompiledTemplate template, PseudoObservations data, boolean[] flips) {
        this.flips = flips;
        this.template = template;
        this.data = data;
    }

    /** A point of the template's box. If the families refuse the guess, it moves towards their typical values. */
    static double[] of(CompiledTemplate template, PseudoObservations data, boolean[] flips) {
        StartingValues guesses = new StartingValues(template, data, flips);
        double[] guess = new double[template.size()];
        double[] typical = new double[guess.length];
        template.choose((k, axis, own) -> {
            FreeParameter parameter = template.free.get(k);
            OptionalDouble guessed = guesses.guess(parameter, axis, own);
            typical[k] = parameter.followsParent ? BEYOND_PARENT : axis.coordinate(parameter.typical);
            guess[k] = guessed.isPresent() ? axis.coordinate(guessed.getAsDouble()) : typical[k];
            return guess[k];
        });
        for (int tries = 0; tries < 8 && template.validAt(guess).isEmpty(); tries++) {
            Columns.combine(0.5, guess, 0.5, typical, 0, guess, guess.length);
        }
        return guess;
    }

    /** The guess, if the parameter governs the strength of dependence and the family gives a way to match it. */
    private OptionalDouble guess(FreeParameter parameter, SearchAxis axis, Parameters own) {
        CompiledNode node = parameter.node;
        if (!setsStrength(parameter)) {
            return OptionalDouble.empty();
        }
        double tau = taus(node).average().orElse(TYPICAL_TAU);
        if (node.family() instanceof DNormFamily) {
            double taken = Arrays.stream(node.allColumns())
                    .mapToDouble(j -> frailtyTau.getOrDefault(j, 0.0))
                    .min()
                    .orElse(0);
            tau = (tau - taken) / (1 - taken);
        } else if (template.hasStdf()) {
            // Over a block with correlations of either sign, a weak frailty looks like more correlation, and a search
            // from there would stall.
            boolean signed = template.hasCopulaBlock();
            tau = FRAILTY_SHARE
                    * Math.max(signed ? TYPICAL_TAU : 0.05, taus(node).min().orElse(TYPICAL_TAU));
            for (int j : node.allColumns()) {
                frailtyTau.put(j, tau);
            }
        }
        return forTau(
                node.family(),
                parameter.declaration,
                axis,
                own,
                Math.max(
                        node.family() instanceof BlockCopulaFamily && node.allColumns().length == 2 ? -0.98 : 0.02,
                        Math.min(0.98, tau)));
    }

    /**
     * Whether this is the parameter that a node's strength of dependence is matched with: its first that rises or falls
     * down a tree, or else its first of all.
     */
    private boolean setsStrength(FreeParameter parameter) {
        List<FreeParameter> scalars = template.free.stream()
                .filter(other -> other.node.equals(parameter.node)
                        && other.declaration.group().equals(other.declaration.name())
                        && other.declaration.distancesOf().isEmpty()
                        && (other.declaration.shape() == Parameter.Shape.SCALAR || other.declaration.takesMatrix()))
                .toList();
        return scalars.stream()
                .filter(other -> other.declaration.order() == Parameter.Order.RISING
                        || other.declaration.order() == Parameter.Order.FALLING)
                .findFirst()
                .or(() -> scalars.stream()
                        .filter(other -> other.declaration.order() != Parameter.Order.TOP_ONLY)
                        .findFirst())
                .equals(Optional.of(parameter));
    }

    /** The taus of some pairs whose lowest common node this is, chosen at random among its variables and children. */
    private DoubleStream taus(CompiledNode node) {
        List<int[]> entries = Stream.concat(
                        node.columns().stream().map(j -> new int[] {j}),
                        node.children().stream().map(CompiledNode::allColumns))
                .toList();
        int size = entries.size();
        int largest = entries.stream().mapToInt(entry -> entry.length).max().orElse(0);
        RandomGenerator random = RandomStream.light(0, 0);
        IntUnaryOperator member = k -> entries.get(k)[random.nextInt(entries.get(k).length)];
        return IntStream.range(0, Math.min(PAIRS, size * (size - 1) / 2 * largest))
                .mapToDouble(k -> {
                    int first = random.nextInt(size);
                    int a = member.applyAsInt(first);
                    int b = member.applyAsInt((first + 1 + random.nextInt(size - 1)) % size);
                    return (flips[a] == flips[b] ? 1 : -1) * data.tau(a, b);
                });
    }

    private static OptionalDouble forTau(
            Family family, Parameter parameter, SearchAxis axis, Parameters own, double tau) {
        String key = parameter.name();
        OptionalDouble direct = family.parameters().size() == 1 && !key.equals(ModelCompiler.POWER)
                ? family.parameterForTau(tau)
                : OptionalDouble.empty();
        if (direct.isPresent()) {
            return direct;
        }
        try {
            if (family instanceof ArchimedeanFamily archimedean) {
                return finite(matching(axis, parameter.typical(), tau, value -> {
                    Parameters values = own.with(key, value);
                    Generator generator = archimedean.create(values.without(ModelCompiler.POWER));
                    double plain = generator instanceof SmoothGenerator smooth
                            ? KendallTau.rough(smooth)
                            : KendallTau.of(generator).value();
                    return values.has(ModelCompiler.POWER) ? 1 - (1 - plain) / values.get(ModelCompiler.POWER) : plain;
                }));
            }
            if (family instanceof BlockCopulaFamily blocks) {
                return finite(matching(
                        axis,
                        parameter.typical(),
                        tau,
                        value -> blocks.copula(DNormTree.flat(family.typical(2).with(key, value), 2))
                                .kendallTau()
                                .orElse(Double.NaN)));
            }
            // The ℓ(1, 1) to match is that of a logistic pair with this tau, which other families are close to.
            return finite(matching(
                    axis,
                    parameter.typical(),
                    Math.pow(2, 1 - tau),
                    value -> ((DNormFamily) family)
                                            .create(DNormTree.flat(
                                                    family.typical(2).with(key, value), 2))
                                    instanceof Stdf stdf
                            ? stdf.value(new double[] {1, 1}, new RoughEffort())
                            : Double.NaN));
        } catch (IllegalArgumentException | ArithmeticException refused) {
            return OptionalDouble.empty();
        }
    }

    private static OptionalDouble finite(double value) {
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    /**
     * Finds the parameter at which a measure of dependence has the value wanted. It walks from the typical value for as long as that helps,
     * because the measure may turn round further out, and the family may refuse members there.
     */
    private static double matching(SearchAxis axis, double typical, double wanted, DoubleUnaryOperator measure) {
        DoubleUnaryOperator gapAt = z -> {
            try {
                return measure.applyAsDouble(axis.value(z)) - wanted;
            } catch (IllegalArgumentException | ArithmeticException refused) {
                return Double.NaN;
            }
        };
        double z = axis.coordinate(typical);
        double gap = gapAt.applyAsDouble(z);
        double step = 1;
        // A step that does not come nearer is turned round and shortened.
        for (int tries = 0; tries < MATCHING_STEPS && Math.abs(gap) > MATCHED; tries++) {
            double next = Math.max(axis.lowest(), Math.min(Math.min(axis.highest(), FARTHEST_START), z + step));
            double nextGap = next == z ? gap : gapAt.applyAsDouble(next);
            if (Math.abs(nextGap) < Math.abs(gap)) {
                step = Math.max(-1, Math.min(1, (next - z) * nextGap / (gap - nextGap)));
                z = next;
                gap = nextGap;
            } else {
                step /= -2;
            }
        }
        return Double.isNaN(gap) ? gap : axis.value(z);
    }

    private record RoughEffort() implements Effort {
        @Override
        public int points() {
            return 64;
        }

        @Override
        public RandomGenerator random() {
            return RandomStream.light(0, 0);
        }
    }
}
