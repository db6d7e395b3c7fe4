package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Stdf;
import org.archimax.internal.compiled.CompiledNode;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.compiled.KendallTau;
import org.archimax.internal.compiled.SearchAxis;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.numerics.Columns;
import org.archimax.numerics.RandomStream;

/**
 * Guesses where a search should start, from the Kendall's taus of the data. If there are two trees, a frailty node
 * explains a share of the dependence of its weakest pair, and the stdf tree explains the rest.
 */
final class StartingValues {
    /** A guess looks at so many rows, and at so many pairs for each node. */
    static final int ROWS = 1000;

    private static final int PAIRS = 24;
    private static final double FRAILTY_SHARE = 0.4;

    /** The tau assumed where a node has no pair to measure. */
    private static final double TYPICAL_TAU = 0.3;

    /** The coordinate of a child whose parameter cannot be guessed: a little beyond its parent's. */
    private static final double BEYOND_PARENT = 0.3;

    private final CompiledTemplate template;
    private final PseudoObservations data;

    /** For each variable, the tau that its frailty node has been given so far. */
    private final Map<Integer, Double> frailtyTau = new HashMap<>();

    private StartingValues(CompiledTemplate template, PseudoObservations data) {
        this.template = template;
        this.data = data;
    }

    /** A point of the template's box. If the families refuse the guess, it moves towards their typical values. */
    static double[] of(CompiledTemplate template, PseudoObservations data) {
        StartingValues guesses = new StartingValues(template, data);
        double[] guess = new double[template.size()];
        double[] typical = new double[guess.length];
        template.choose((k, axis) -> {
            FreeParameter parameter = template.free.get(k);
            OptionalDouble guessed = guesses.guess(parameter, axis);
            typical[k] = parameter.followsParent ? BEYOND_PARENT : axis.coordinate(parameter.declaration.typical());
            guess[k] = guessed.isPresent() ? axis.coordinate(guessed.getAsDouble()) : typical[k];
            return guess[k];
        });
        for (int tries = 0; tries < 8 && template.validAt(guess).isEmpty(); tries++) {
            Columns.combine(0.5, guess, 0.5, typical, 0, guess, guess.length);
        }
        return guess;
    }

    /** The guess, if the parameter governs the strength of dependence and the family gives a way to match it. */
    private OptionalDouble guess(FreeParameter parameter, SearchAxis axis) {
        CompiledNode node = parameter.node;
        double tau = taus(node).average().orElse(TYPICAL_TAU);
        if (node.family() instanceof DNormFamily) {
            double taken = Arrays.stream(node.allColumns())
                    .mapToDouble(j -> frailtyTau.getOrDefault(j, 0.0))
                    .min()
                    .orElse(0);
            tau = (tau - taken) / (1 - taken);
        } else if (template.hasStdf()) {
            tau = FRAILTY_SHARE * Math.max(0.05, taus(node).min().orElse(TYPICAL_TAU));
            for (int j : node.allColumns()) {
                frailtyTau.put(j, tau);
            }
        }
        return forTau(node.family(), parameter.declaration, axis, Math.max(0.02, Math.min(0.98, tau)));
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
                    return data.tau(
                            member.applyAsInt(first), member.applyAsInt((first + 1 + random.nextInt(size - 1)) % size));
                });
    }

    private static OptionalDouble forTau(Family family, Parameter parameter, SearchAxis axis, double tau) {
        if (family.parameters().size() == 1) {
            OptionalDouble direct = family.parameterForTau(tau);
            if (direct.isPresent()) {
                return direct;
            }
            if (family instanceof ArchimedeanFamily archimedean) {
                return KendallTau.invert(archimedean, tau);
            }
        }
        boolean ordered = parameter.order() == Parameter.Order.RISING || parameter.order() == Parameter.Order.FALLING;
        boolean primary = parameter.group().equals(parameter.name());
        return primary
                        && (ordered || family.parameters().size() == 1)
                        && family instanceof DNormFamily stdf
                        && Capabilities.example(stdf) instanceof Stdf
                ? OptionalDouble.of(byExtremalCoefficient(stdf, parameter, axis, Math.pow(2, 1 - tau)))
                : OptionalDouble.empty();
    }

    /**
     * Finds by bisection the parameter that gives a pair the ℓ(1, 1) wanted. That is the one of a logistic pair with
     * the tau to match, which other families are close to.
     */
    private static double byExtremalCoefficient(
            DNormFamily family, Parameter parameter, SearchAxis axis, double wanted) {
        DoubleUnaryOperator coefficient = z -> {
            DNormGenerator pair = family.create(
                    DNormTree.flat(Capabilities.typical(family).with(parameter.name(), axis.value(z)), 2));
            return pair instanceof Stdf stdf ? stdf.value(new double[] {1, 1}, new RoughEffort()) : Double.NaN;
        };
        double low = axis.lowest();
        double high = axis.highest();
        double direction = coefficient.applyAsDouble(high) - coefficient.applyAsDouble(low);
        for (int step = 0; step < 12; step++) {
            double middle = (low + high) / 2;
            if ((coefficient.applyAsDouble(middle) - wanted) * direction < 0) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return axis.value(low);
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
