package org.archimax.laws;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.api.Family;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.plugins.Catalog;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Vectors;
import org.archimax.result.PluginInfo;
import org.junit.jupiter.api.Test;

class RandomModelsTest {
    private static final Archimax ARCHIMAX = Archimax.create();
    private static final List<Model> MODELS =
            Vectors.list(600, seed -> new RandomModels(ARCHIMAX, seed, Optional.empty()).model());

    /** Whether some block has variables in two frailty nodes. */
    static boolean isCrossed(Archimax archimax, Model model) {
        CompiledModel compiled = ModelCompiler.compile(model, Catalog.of(archimax));
        return compiled.blocks.stream()
                .anyMatch(block -> Arrays.stream(block.visible)
                                .mapToObj(j -> compiled.nodeOf[j])
                                .distinct()
                                .count()
                        > 1);
    }

    private static Stream<Node> nodes(Node tree) {
        return Stream.concat(Stream.of(tree), tree.children().stream().flatMap(RandomModelsTest::nodes));
    }

    private static List<Node> allNodes(Function<Model, Optional<Node>> tree) {
        return MODELS.stream()
                .flatMap(model -> tree.apply(model).stream())
                .flatMap(RandomModelsTest::nodes)
                .toList();
    }

    @Test
    void everyFamilyAndEveryDeclaredParameterOccurs() {
        for (PluginInfo plugin : ARCHIMAX.plugins()) {
            if (plugin.kind().equals("generator") || plugin.kind().equals("stdf")) {
                List<Node> own = allNodes(plugin.kind().equals("stdf") ? Model::stdf : Model::frailty).stream()
                        .filter(node -> node.family().equals(Optional.of(plugin.name())))
                        .toList();
                assertThat(own).as(plugin.name()).isNotEmpty();
                plugin.parameters()
                        .forEach(parameter -> assertThat(own)
                                .as("%s of %s", parameter.name(), plugin.name())
                                .anyMatch(node -> node.parameters().has(parameter.name())));
            }
        }
    }

    @Test
    void everyConstructionOccurs() {
        assertThat(MODELS.stream().map(model -> model.variables().size()).distinct())
                .containsExactlyInAnyOrderElementsOf(IntStream.rangeClosed(2, RandomModels.MAX_VARIABLES)
                        .boxed()
                        .toList());
        assertThat(MODELS.stream().filter(model -> isCrossed(ARCHIMAX, model)).count())
                .isGreaterThan(MODELS.size() / 5);
        assertThat(MODELS).anyMatch(model -> !model.flip().isEmpty());
        assertThat(allNodes(Model::frailty))
                .anyMatch(node -> node.parameters().has("power"))
                .anyMatch(node -> node.family().equals(Optional.of("joe"))
                        && node.children().stream()
                                .anyMatch(child -> !child.family().equals(node.family())));
        assertThat(allNodes(Model::stdf))
                .anyMatch(node -> node.parameters().isMatrix("variogram"))
                .anyMatch(node -> node.parameters().isMatrix("correlation"))
                .anyMatch(node ->
                        node.children().stream().map(Node::family).distinct().count() > 1);
        assertThat(MODELS.stream()
                        .flatMap(model -> model.margins().values().stream())
                        .toList())
                .anyMatch(margin -> margin.family().equals("poisson"))
                .anyMatch(margin -> margin.parameters().has("maximum"))
                .anyMatch(margin -> margin.parameters().has("truncation"));
    }

    @Test
    void parametersReachFromNearlyIndependentToNearlyComonotone() {
        assertThat(allNodes(Model::frailty).stream()
                        .filter(node -> node.family().equals(Optional.of("clayton")))
                        .map(node -> node.parameters().get("theta"))
                        .toList())
                .anyMatch(theta -> theta < 0.05)
                .anyMatch(theta -> theta > 50);
    }

    @Test
    void aSeedGivesTheSameModelAndARequiredFamilyIsInIt() {
        assertThat(new RandomModels(ARCHIMAX, 7, Optional.empty()).model()).isEqualTo(MODELS.get(7));
        Family family = Catalog.of(ARCHIMAX).stdfs().find("dirichlet").orElseThrow();
        IntStream.range(0, 20)
                .forEach(seed -> assertThat(new RandomModels(ARCHIMAX, seed, Optional.of(family))
                                .model()
                                .toYaml())
                        .contains("dirichlet"));
    }
}
