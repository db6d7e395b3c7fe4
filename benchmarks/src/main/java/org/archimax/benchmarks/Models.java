package org.archimax.benchmarks;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.TDistribution;
import org.archimax.api.Parameters;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Student;

/** The models of the benchmarks. Sectors have tau 0.2 between them and 0.5 within. */
final class Models {
    private Models() {}

    static Model flat(String family, int dimension) {
        return Model.builder()
                .variables(dimension)
                .frailty(Node.of(family).with("tau", 0.5))
                .build();
    }

    static Node sectors(Node root, String key, double between, double within, int count, int size) {
        return root.with(key, between)
                .withChildren(IntStream.range(0, count)
                        .mapToObj(s -> Node.child()
                                .withParameters(key.equals("tau") ? root.parameters() : Parameters.none())
                                .with(key, within)
                                .withVariables(IntStream.rangeClosed(1, size)
                                        .mapToObj(j -> "u" + (s * size + j))
                                        .toList()))
                        .toList());
    }

    static Model nested(String family, int count, int size) {
        return nested(family, 0.2, 0.5, count, size);
    }

    static Model nested(String family, double between, double within, int count, int size) {
        return Model.builder()
                .variables(count * size)
                .frailty(sectors(Node.of(family), "tau", between, within, count, size))
                .build();
    }

    /** The Gaussian parameters are those with the same two taus. */
    static Model tail(String family, int count, int size) {
        Node root = switch (family) {
            case "extremal-t" -> sectors(Node.of(family).with("nu", 3.5), "correlation", 0.27, 0.82, count, size);
            case "t" -> sectors(Node.of(family).with("nu", 4), "correlation", 0.31, 0.71, count, size);
            case "husler-reiss" -> sectors(Node.of(family), "variogram", 5.1, 1.23, count, size);
            case "negative-logistic" -> Node.of(family).with("theta", 1.28);
            default -> sectors(Node.of(family), "tau", 0.2, 0.5, count, size);
        };
        return Model.builder().variables(count * size).stdf(root).build();
    }

    /** The same Gaussian model, given as one matrix. */
    static Model dense(Model model) {
        Node root = model.stdf().orElseThrow();
        String key = root.parameters().has("variogram") ? "variogram" : "correlation";
        int d = model.variables().size();
        int size = d / root.children().size();
        double[][] matrix = new double[d][d];
        for (int i = 0; i < d; i++) {
            for (int j = 0; j < d; j++) {
                matrix[i][j] = (i / size == j / size ? root.children().get(0) : root)
                        .parameters()
                        .get(key);
            }
            matrix[i][i] = key.equals("variogram") ? 0 : 1;
        }
        return model.toBuilder()
                .stdf(root.withChildren(List.of()).with(key, matrix))
                .build();
    }

    /** An stdf whose pairs have the ℓ(1, 1) of logistic ones with these taus. One sector makes it flat. */
    static Model tail(String family, double between, double within, int count, int size) {
        double nu = 3.5;
        DoubleUnaryOperator half = tau -> Math.pow(2, -tau);
        DoubleUnaryOperator value = switch (family) {
            case "husler-reiss" -> tau -> Math.pow(2 * Student.normalQuantile(half.applyAsDouble(tau)), 2);
            case "extremal-t" ->
                tau -> 2
                                / (1
                                        + Math.pow(
                                                        TDistribution.of(nu + 1)
                                                                .inverseCumulativeProbability(half.applyAsDouble(tau)),
                                                        2)
                                                / (nu + 1))
                        - 1;
            case "negative-logistic" -> tau -> -Math.log(2) / Math.log(2 - 2 * half.applyAsDouble(tau));
            default -> tau -> 1 - tau;
        };
        String key = Map.of("husler-reiss", "variogram", "extremal-t", "correlation", "negative-logistic", "theta")
                .getOrDefault(family, "alpha");
        Node root = family.equals("extremal-t") ? Node.of(family).with("nu", nu) : Node.of(family);
        return Model.builder()
                .variables(count * size)
                .stdf(
                        count == 1
                                ? root.with(key, value.applyAsDouble(within))
                                : sectors(
                                        root,
                                        key,
                                        value.applyAsDouble(between),
                                        value.applyAsDouble(within),
                                        count,
                                        size))
                .build();
    }

    /** The template of a model with sectors of frailties. */
    static Model template(Model model) {
        Node root = model.frailty().orElseThrow();
        return Model.builder()
                .frailty(Node.of(root.family().orElseThrow())
                        .withChildren(root.children().stream()
                                .map(child -> Node.child().withVariables(child.variables()))
                                .toList()))
                .build();
    }
}
