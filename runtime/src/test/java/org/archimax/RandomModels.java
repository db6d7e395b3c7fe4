package org.archimax;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.random.RandomGenerator;
import org.archimax.model.Model;
import org.archimax.model.Node;

/** Seeded random trees and parameters. */
final class RandomModels {
    private final RandomGenerator random;

    RandomModels(long seed) {
        random = new SplittableRandom(seed);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** A tree whose strength, a number in (0, 1), rises downwards. */
    private Node tree(List<String> names, double above, BiFunction<Node, Double, Node> parameters) {
        double strength = above + (1 - above) * random.nextDouble(0.02, 0.5);
        List<String> own = new ArrayList<>();
        List<Node> children = new ArrayList<>();
        for (int from = 0; from < names.size(); ) {
            int size = 1 + random.nextInt(Math.max(1, Math.min(names.size() - 1, names.size() - from)));
            if (size == 1) {
                own.add(names.get(from));
            } else {
                children.add(tree(names.subList(from, from + size), strength, parameters));
            }
            from += size;
        }
        return parameters.apply(Node.child().withVariables(own).withChildren(children), strength);
    }

    private List<String> shuffled(List<String> names) {
        List<String> order = new ArrayList<>(names);
        Collections.shuffle(order, new java.util.Random(random.nextLong()));
        return order;
    }

    Node frailty(List<String> names) {
        String family = pick(List.of("clayton", "gumbel", "frank", "joe", "amh"));
        return tree(shuffled(names), 0, (node, strength) -> {
                    Node plain = node.with("tau", family.equals("amh") ? strength / 3 : strength);
                    return node.children().isEmpty() && random.nextInt(4) == 0
                            ? plain.with("power", random.nextDouble(1, 2))
                            : plain;
                })
                .withFamily(family);
    }

    Node stdf(List<String> names, String family) {
        Node root = switch (family) {
            case "logistic" -> tree(shuffled(names), 0, (node, strength) -> node.with("tau", strength));
            case "negative-logistic" ->
                Node.child().with("theta", random.nextDouble(0.3, 3)).withVariables(names);
            case "husler-reiss" ->
                tree(shuffled(names), 0, (node, strength) -> node.with("variogram", 4 * (1 - strength)));
            default -> tree(shuffled(names), 0, (node, strength) -> node.with("correlation", strength));
        };
        return (family.equals("extremal-t") ? root.with("nu", random.nextDouble(0.5, 6)) : root).withFamily(family);
    }

    /** Any model: its two trees are unrelated, either may be missing, and some variables may be flipped. */
    Model any() {
        List<String> names =
                Model.builder().variables(2 + random.nextInt(4)).build().variables();
        int kind = random.nextInt(5);
        String family =
                pick(List.of("logistic", "logistic", "negative-logistic", "husler-reiss", "extremal-t", "schlather"));
        return Model.builder()
                .variables(names)
                .frailty(kind == 0 ? null : frailty(names))
                .stdf(kind == 1 ? null : stdf(names, family))
                .flip(names.stream().filter(name -> random.nextInt(5) == 0).toList())
                .build();
    }

    double[] point(int d) {
        return random.doubles(d, 0.1, 0.9).toArray();
    }
}
