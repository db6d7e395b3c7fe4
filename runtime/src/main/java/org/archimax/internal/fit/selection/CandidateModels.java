package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.Family;
import org.archimax.api.NestedLogistic;
import org.archimax.api.PairMatrixFamily;
import org.archimax.api.Parameters;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.SmoothStdf;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Registry;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/** The templates that the automatic fit tries on a learnt tree. It knows families only by their capabilities. */
final class CandidateModels {
    /** A family with a list of parameters, one for each variable, is tried on up to so many variables. */
    private static final int MAX_LISTED = 6;

    final List<String> names;
    final Node tree;
    /** The Archimedean families with a density. */
    final List<ArchimedeanFamily> generators;
    /**
     * The d-norm families whose density is affordable here, those that take a free matrix, and the others with a
     * density.
     */
    final List<DNormFamily> quick = new ArrayList<>();

    final List<PairMatrixFamily> matrices = new ArrayList<>();
    final List<DNormFamily> slow = new ArrayList<>();
    /**
     * The d-norm family that puts blocks side by side, and the one whose trees cost no more than trees of frailties.
     */
    final Optional<DNormFamily> separator;

    final Optional<DNormFamily> logistic;

    /** A template with a name for people. */
    record CandidateModel(String description, Model model) {}

    CandidateModels(Catalog catalog, List<String> names, Node tree) {
        this.names = names;
        this.tree = tree;
        generators =
                usable(catalog.generators(), family -> family.create(family.typical(1)) instanceof SmoothGenerator);
        for (DNormFamily family : usable(catalog.stdfs(), this::suits)) {
            if (names.size() == 2 || Capabilities.example(family) instanceof PartitionSums) {
                quick.add(family);
            } else if (family instanceof PairMatrixFamily pairs) {
                matrices.add(pairs);
            } else {
                slow.add(family);
            }
        }
        separator = catalog.stdfs().all().stream()
                .filter(family -> family.parameters().isEmpty() && family.independent(Parameters.none()))
                .findFirst();
        logistic = quick.stream()
                .filter(family -> Capabilities.example(family) instanceof NestedLogistic)
                .findFirst();
    }

    private boolean suits(DNormFamily family) {
        if (family instanceof BlockCopulaFamily) {
            return false;
        }
        DNormGenerator example = Capabilities.example(family);
        return (example instanceof SmoothStdf || example instanceof PartitionSums)
                && (names.size() <= MAX_LISTED || !hasLists(family));
    }

    private static boolean hasLists(Family family) {
        return family.parameters().stream().anyMatch(FreeParameter::isList);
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

    /** Whether a generator has one parameter. Those with more are tried in trees only if they do well flat. */
    static boolean isSimple(ArchimedeanFamily generator) {
        return generator.parameters().size() == 1;
    }

    /** The first round: every family alone, and the simple generators nested and combined. */
    List<CandidateModel> first() {
        List<CandidateModel> shapes = new ArrayList<>(List.of(shape(ModelSelection.INDEPENDENCE, null, null)));
        quick.forEach(stdf -> shapes.add(over(Optional.empty(), stdf)));
        for (ArchimedeanFamily generator : generators) {
            shapes.add(shape(generator.name(), Node.of(generator.name()), null));
            shapes.addAll(isSimple(generator) ? combined(generator) : List.of());
        }
        return shapes;
    }

    /** Whether a generator can follow the tree. */
    private boolean nests(ArchimedeanFamily generator) {
        return !tree.children().isEmpty() && Capabilities.nests(generator);
    }

    /** A generator along the tree, and flat over each affordable stdf without lists. */
    List<CandidateModel> combined(ArchimedeanFamily generator) {
        return Stream.concat(
                        nests(generator)
                                ? Stream.of(
                                        shape("nested " + generator.name(), tree.withFamily(generator.name()), null))
                                : Stream.empty(),
                        quick.stream().filter(stdf -> !hasLists(stdf)).map(stdf -> over(Optional.of(generator), stdf)))
                .toList();
    }

    /**
     * What is worth trying only for the best generators: an stdf with lists, and an stdf in each lowest group or in
     * each sector of the tree.
     */
    List<CandidateModel> elaborate(ArchimedeanFamily generator) {
        String name = generator.name();
        List<CandidateModel> shapes = new ArrayList<>();
        for (DNormFamily stdf : quick) {
            if (hasLists(stdf)) {
                shapes.add(over(Optional.of(generator), stdf));
            } else if (nests(generator) && separator.isPresent()) {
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
                            "nested " + name + " over nested " + stdf.name() + " sectors",
                            tree.withFamily(name)
                                    .withChildren(tree.children().stream()
                                            .map(sector -> Node.child().withVariables(sector.allVariables()))
                                            .toList()),
                            blocks.withChildren(tree.children().stream()
                                    .map(sector -> sector.withFamily(stdf.name()))
                                    .toList())));
                }
            }
        }
        return shapes;
    }

    /** An stdf along the tree if it can follow it, alone or under one frailty. */
    CandidateModel over(Optional<ArchimedeanFamily> generator, DNormFamily stdf) {
        return over(
                generator,
                (stdf.hierarchical() && !tree.children().isEmpty() ? "nested " : "") + stdf.name() + " stdf",
                stdf.hierarchical() ? tree.withFamily(stdf.name()) : Node.of(stdf.name()));
    }

    /** A free matrix, alone or under one frailty. */
    CandidateModel overMatrix(Optional<ArchimedeanFamily> generator, PairMatrixFamily stdf) {
        return over(
                generator,
                "free " + stdf.name() + " matrix",
                Node.of(stdf.name()).withFree(stdf.pairParameter()));
    }

    private CandidateModel over(Optional<ArchimedeanFamily> generator, String description, Node stdf) {
        return shape(
                generator.map(family -> family.name() + " with ").orElse("") + description,
                generator.map(family -> Node.of(family.name())).orElse(null),
                stdf);
    }

    /** The generator at the root of a template. */
    Optional<ArchimedeanFamily> generatorOf(FitState state) {
        Optional<String> name = state.template().describe().frailty().flatMap(Node::family);
        return generators.stream()
                .filter(family -> name.equals(Optional.of(family.name())))
                .findAny();
    }

    private static Stream<Node> leaves(Node node) {
        return node.children().isEmpty()
                ? Stream.of(node)
                : node.children().stream().flatMap(CandidateModels::leaves);
    }

    CandidateModel shape(String description, @Nullable Node frailty, @Nullable Node stdf) {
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
