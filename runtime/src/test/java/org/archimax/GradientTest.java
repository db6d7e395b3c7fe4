package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.archimax.fit.Cell;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.result.Estimate;
import org.archimax.result.Gradient;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The reverse sweep against central differences of the likelihood itself. */
class GradientTest {
    private static Node moved(Node node, List<String> path, double step) {
        if (path.size() == 1) {
            return node.with(path.get(0), node.parameters().get(path.get(0)) + step);
        }
        List<Node> children = new ArrayList<>(node.children());
        int k = Integer.parseInt(path.get(0)) - 1;
        children.set(k, moved(children.get(k), path.subList(1, path.size()), step));
        return node.withChildren(children);
    }

    private static double logLikelihood(Model model, String name, double step, List<Cell[]> rows) {
        List<String> path = List.of(name.split("\\.", -1));
        Node tree = moved(
                (path.get(0).equals("frailty") ? model.frailty() : model.stdf()).orElseThrow(),
                path.subList(1, path.size()),
                step);
        return Fixtures.ARCHIMAX
                .copula((path.get(0).equals("frailty")
                                ? model.toBuilder().frailty(tree)
                                : model.toBuilder().stdf(tree))
                        .build())
                .logLikelihood(rows)
                .stream()
                .mapToDouble(Estimate::value)
                .sum();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
    4 | frailty: {family: clayton, theta: 0.7, children: [{theta: 2, variables: [u1, u2]}, {theta: 1.1, variables: [u3], children: [{theta: 4, variables: [u4, u5]}]}]}
    3 | frailty: {family: frank, theta: 2, children: [{theta: 5, variables: [u1], children: [{theta: 9, variables: [u2, u3, u4]}]}]}, flip: [u2]
    3 | frailty: {family: joe, theta: 1.3, children: [{theta: 2, variables: [u1, u2, u3]}, {theta: 3, variables: [u4, u5]}]}
    3 | frailty: {family: amh, theta: 0.4, children: [{theta: 0.7, variables: [u1, u2]}, {family: clayton, theta: 2, variables: [u4, u5]}]}
    4 | frailty: {family: frank, theta: 3}, stdf: {family: logistic, alpha: 0.8, children: [{alpha: 0.5, variables: [u1, u2, u3]}, {alpha: 0.3, variables: [u4, u5]}]}
    4 | frailty: {family: gumbel, theta: 1.2, children: [{theta: 2, power: 1.5, variables: [u1, u2, u3]}]}, stdf: {family: independence, children: [{family: logistic, alpha: 0.6, variables: [u1, u2]}]}
    3 | frailty: {family: independence, children: [{family: bb7, theta: 1.5, delta: 2, variables: [u1, u2, u3]}, {family: clayton, theta: 1, variables: [u4, u5]}]}
    3 | frailty: {family: bb1, theta: 0.5, delta: 1.2, children: [{delta: 2, variables: [u1, u2]}]}
    3 | frailty: {family: bb8, theta: 2, delta: 0.7, children: [{theta: 4, variables: [u1, u2]}]}
    2 | frailty: {family: clayton, theta: 1}, stdf: {family: independence, children: [{family: husler-reiss, variogram: 2, variables: [u1, u2]}]}
    """)
    void equalsDifferencesOnValuesCensoredCellsAndGaps(int parameters, String trees) {
        Model model = Model.parse("{variables: 6, " + trees + "}");
        Copula copula = Fixtures.ARCHIMAX.copula(model);
        RandomGenerator random = new SplittableRandom(1);
        List<Cell[]> rows = Arrays.stream(copula.sample(60, 1))
                .map(row -> Arrays.stream(row)
                        .mapToObj(u -> switch (random.nextInt(8)) {
                            case 0 -> Cell.missing();
                            case 1 -> Cell.atMost(u);
                            case 2 -> Cell.above(0.9 * u);
                            default -> Cell.of(u);
                        })
                        .toArray(Cell[]::new))
                .toList();
        Gradient gradient = copula.gradient(rows);
        assertThat(gradient.derivatives())
                .hasSize(parameters)
                .allSatisfy((name, derivative) -> assertThat(derivative)
                        .as(name)
                        .isCloseTo(
                                (logLikelihood(model, name, 1e-5, rows) - logLikelihood(model, name, -1e-5, rows))
                                        / 2e-5,
                                within(2e-5 * (1 + Math.abs(derivative)))));
    }
}
