package org.archimax.internal.fit.selection;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Booleans;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Family;
import org.archimax.api.PairMatrixFamily;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.SpatialModels;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.trees.TauTree;
import org.archimax.internal.plugins.Catalog;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.model.Sites;
import org.jspecify.annotations.Nullable;

/** Turns a specification into a template, and that into the start of a fit. Thread-safe. */
record Templates(Catalog catalog, TauTree data, Optional<Sites> sites) {
    /** The template at its starting point. */
    FitState start(Specification specification, Optional<FitMethod> method, PseudoObservations rows) {
        return FitState.of(template(specification), flips(specification), method, rows);
    }

    /** The template at the estimates of a similar one. */
    FitState start(Specification specification, FitState similar, PseudoObservations rows) {
        return similar.continuedIn(template(specification), flips(specification), rows);
    }

    private boolean[] flips(Specification specification) {
        return Booleans.toArray(Lists.transform(data.names, specification::flips));
    }

    private CompiledTemplate template(Specification specification) {
        Model model = Model.builder()
                .variables(data.names)
                .frailty(root(specification.frailties()))
                .stdf(root(specification.blocks()))
                .build();
        return new CompiledTemplate(model, catalog);
    }

    /** Top groups that do not hold all variables stand side by side, under the family that both trees have for that. */
    private @Nullable Node root(Forest forest) {
        List<Set<String>> tops = new ArrayList<>(forest.tops());
        tops.sort(Comparator.comparingInt(top -> Iterables.indexOf(data.names, top::contains)));
        List<Node> nodes = tops.stream().map(top -> node(forest, top)).toList();
        if (tops.isEmpty()) {
            return null;
        }
        return tops.get(0).size() == data.names.size()
                ? nodes.get(0)
                : Node.of(independence(forest.variantOf(tops.get(0)).family())).withChildren(nodes);
    }

    private Node node(Forest forest, Set<String> top) {
        Variant variant = forest.variantOf(top);
        List<String> members = data.names.stream().filter(top::contains).toList();
        Node node = TauTree.tree(members, variant.form() == Variant.Form.MATRIX ? data.clear : forest.groups())
                .withFamily(variant.family().name());
        return switch (variant.form()) {
            case MATRIX -> node.withFree(((PairMatrixFamily) variant.family()).pairParameter());
            case SITES -> SpatialModels.placed(node, members, sites.orElseThrow());
            case FLAT, TREE -> node;
        };
    }

    /** The name of the family without parameters that makes its children independent, in the tree of another family. */
    private String independence(Family other) {
        Stream<? extends Family> found = other instanceof ArchimedeanFamily
                ? catalog.generators().all().stream()
                        .filter(family -> family.parameters().isEmpty()
                                && family.create(Parameters.none()).independent())
                : catalog.stdfs().all().stream()
                        .filter(family -> family.parameters().isEmpty() && family.independent(Parameters.none()));
        return found.findFirst()
                .orElseThrow(() -> new InputException("no family makes groups independent"))
                .name();
    }
}
