package org.archimax.internal.estimation;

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
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.structure.Tau;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.RandomStream;

/**
 * Starting values from the taus of the data, asked for frailty tree first. If there are two trees, a frailty node takes a
 * part of its weakest pair's dependence, and the stdf tree what is left.
 */
final class Guess {
    private static final int PAIRS = 24;
    private static final double FRAILTY_SHARE = 0.4;

    private final Model model;
    private final Pseudo data;
    private final Map<String, Double> frailtyTau = new HashMap<>();

    Guess(Model model, Pseudo data) {
        this.model = model;
        this.data = data;
    }

    /** The guess, if the parameter governs the strength of dependence and the family gives a way to match it. */
    OptionalDouble of(Node node, Family family, Parameter parameter, Axis axis) {
        double tau = taus(node).average().orElse(0.3);
        if (family instanceof DNormFamily) {
            double taken = node.allVariables().stream()
                    .mapToDouble(name -> frailtyTau.getOrDefault(name, 0.0))
                    .min()
                    .orElse(0);
            tau = (tau - taken) / (1 - taken);
        } else if (model.stdf().isPresent()) {
            tau = FRAILTY_SHARE * Math.max(0.05, taus(node).min().orElse(0.3));
            for (String name : node.allVariables()) {
                frailtyTau.put(name, tau);
            }
        }
        return forTau(family, parameter, axis, Math.max(0.02, Math.min(0.98, tau)));
    }

    /** The taus of some pairs that meet at a node, spread over its entries. */
    private DoubleStream taus(Node node) {
        List<List<String>> entries = Stream.concat(
                        node.variables().stream().map(List::of),
                        node.children().stream().map(Node::allVariables))
                .toList();
        int size = entries.size();
        int largest = entries.stream().mapToInt(List::size).max().orElse(0);
        RandomGenerator random = RandomStream.light(0, 0);
        IntUnaryOperator member = k -> model.variables()
                .indexOf(entries.get(k).get(random.nextInt(entries.get(k).size())));
        return IntStream.range(0, Math.min(PAIRS, size * (size - 1) / 2 * largest))
                .mapToDouble(k -> {
                    int first = random.nextInt(size);
                    return data.tau(
                            member.applyAsInt(first), member.applyAsInt((first + 1 + random.nextInt(size - 1)) % size));
                });
    }

    private static OptionalDouble forTau(Family family, Parameter parameter, Axis axis, double tau) {
        if (family.parameters().size() == 1) {
            OptionalDouble direct = family.parameterForTau(tau);
            if (direct.isPresent()) {
                return direct;
            }
            if (family instanceof ArchimedeanFamily archimedean) {
                return Tau.invert(archimedean, tau);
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

    /** Bisects for the ℓ(1, 1) that a logistic pair with that tau has; other families are close to it. */
    private static double byExtremalCoefficient(DNormFamily family, Parameter parameter, Axis axis, double wanted) {
        DoubleUnaryOperator coefficient = z -> {
            DNormGenerator pair = family.create(
                    DNormTree.flat(Capabilities.typical(family).with(parameter.name(), axis.value(z)), 2));
            return pair instanceof Stdf stdf ? stdf.value(new double[] {1, 1}, new Rough()) : Double.NaN;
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

    private record Rough() implements Effort {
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
