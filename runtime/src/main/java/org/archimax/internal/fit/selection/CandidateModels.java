package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.Family;
import org.archimax.api.Parameters;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.SmoothStdf;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Registry;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/** The templates that the automatic fit tries on a learnt tree. It knows families only by their capabilities. */
final class CandidateModels {
    private final Catalog catalog;
    private final List<String> names;
    private final Node tree;

    /** A template with a name for people. */
    record CandidateModel(String description, Model model) {}

    CandidateModels(Catalog catalog, List<String> names, Node tree) {
        this.catalog = catalog;
        this.names = names;
        this.tree = tree;
    }

    private static <F extends Family> List<F> usable(Registry<F> registry, Predicate<F> capable) {
        return registry.all().stream()
                .filter(family -> {
                    try {
                        return !family.parameters().isEmpty() && capable.test(family);
                    } catch (RuntimeException | LinkageError broken) {
                        return false;
                    }
                })
                .toList();
    }

    /** Every Archimedean and extreme-value family with a density, alone and combined. */
    List<CandidateModel> all() {
        List<ArchimedeanFamily> generators =
                usable(catalog.generators(), family -> family.create(family.typical(1)) instanceof SmoothGenerator);
        List<DNormFamily> stdfs = usable(catalog.stdfs(), family -> {
            DNormGenerator example = Capabilities.example(family);
            return example instanceof SmoothStdf || example instanceof PartitionSums;
        });
        Optional<DNormFamily> separator = catalog.stdfs().all().stream()
                .filter(family -> family.parameters().isEmpty() && family.independent(Parameters.none()))
                .findFirst();
        boolean deep = !tree.children().isEmpty();
        List<CandidateModel> shapes = new ArrayList<>(List.of(shape("independence", null, null)));
        stdfs.forEach(stdf -> shapes.add(shape(label(stdf) + " stdf", null, tail(stdf))));
        for (ArchimedeanFamily generator : generators) {
            String name = generator.name();
            boolean nests = deep && Capabilities.nests(generator);
            shapes.add(shape(name, Node.of(name), null));
            if (nests) {
                shapes.add(shape("nested " + name, tree.withFamily(name), null));
            }
            for (DNormFamily stdf : stdfs) {
                shapes.add(shape(name + " with " + label(stdf) + " stdf", Node.of(name), tail(stdf)));
                if (nests && separator.isPresent() && Capabilities.example(stdf) instanceof PartitionSums) {
                    Node blocks = Node.of(separator.get().name());
                    shapes.add(shape(
                            "nested " + name + " over " + stdf.name() + " groups",
                            tree.withFamily(name),
                            blocks.withChildren(leaves(tree)
                                    .map(leaf -> leaf.withFamily(stdf.name()))
                                    .toList())));
                    if (stdf.hierarchical()
                            && tree.children().stream()
                                    .anyMatch(sector -> !sector.children().isEmpty())) {
                        shapes.add(shape(
                                "nested " + name + " over " + label(stdf) + " sectors",
                                tree.withFamily(name)
                                        .withChildren(tree.children().stream()
                                                .map(CandidateModels::flat)
                                                .toList()),
                                blocks.withChildren(tree.children().stream()
                                        .map(sector -> sector.withFamily(stdf.name()))
                                        .toList())));
                    }
                }
            }
        }
        return shapes;
    }

    private String label(DNormFamily family) {
        return (family.hierarchical() && !tree.children().isEmpty() ? "nested " : "") + family.name();
    }

    private Node tail(DNormFamily family) {
        return family.hierarchical() ? tree.withFamily(family.name()) : Node.of(family.name());
    }

    private static Node flat(Node node) {
        return Node.child().withVariables(node.allVariables());
    }

    private static Stream<Node> leaves(Node node) {
        return node.children().isEmpty()
                ? Stream.of(node)
                : node.children().stream().flatMap(CandidateModels::leaves);
    }

    private CandidateModel shape(String description, @Nullable Node frailty, @Nullable Node stdf) {
        return new CandidateModel(
                description,
                Model.builder().variables(names).frailty(frailty).stdf(stdf).build());
    }

    /** A template without the nodes whose fitted parameters equal their parents', or empty if there are none. */
    static Optional<Model> withoutRedundantNodes(Model template, Model fitted) {
        Model merged = template.toBuilder()
                .frailty(template.frailty()
                        .map(root -> merged(root, fitted.frailty().orElseThrow()))
                        .orElse(null))
                .stdf(template.stdf()
                        .map(root -> merged(root, fitted.stdf().orElseThrow()))
                        .orElse(null))
                .build();
        return merged.equals(template) ? Optional.empty() : Optional.of(merged);
    }

    private static Node merged(Node template, Node fitted) {
        List<String> variables = new ArrayList<>(template.variables());
        List<Node> children = new ArrayList<>();
        for (int k = 0; k < template.children().size(); k++) {
            Node below = fitted.children().get(k);
            Node child = merged(template.children().get(k), below);
            boolean same = below.family().equals(fitted.family())
                    && below.parameters().names().stream()
                            .allMatch(key -> below.parameters().isScalar(key)
                                    && fitted.parameters().isScalar(key)
                                    && below.parameters().get(key)
                                            == fitted.parameters().get(key));
            variables.addAll(same ? child.variables() : List.of());
            children.addAll(same ? child.children() : List.of(child));
        }
        return template.withVariables(variables).withChildren(children);
    }
}
