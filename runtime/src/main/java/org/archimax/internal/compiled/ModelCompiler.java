package org.archimax.internal.compiled;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.archimax.api.Family;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Registry;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/**
 * Checks a model's description against the plugins: it looks up each family, places every variable, and checks the
 * parameters.
 */
public final class ModelCompiler {
    /** The key of the outer power β of a frailty node. */
    public static final String POWER = "power";

    /**
     * The tables of quantiles take 3 kB for each octave. This number of different margins get deep ones, and any more
     * fit in a small heap.
     */
    private static final int MAX_DEEP_TABLES = 1000;

    private static final int DEEP_OCTAVES = 28;
    private static final int SHALLOW_OCTAVES = 6;

    private final Catalog catalog;
    private final Model model;
    private final Map<String, Integer> columns = new HashMap<>();

    private final List<String> repairs = new ArrayList<>();

    /** Whether parameters may be left out. */
    private final boolean template;

    ModelCompiler(Model model, Catalog catalog, boolean template) {
        this.catalog = catalog;
        this.model = model;
        this.template = template;
        model.variables().forEach(name -> columns.put(name, columns.size()));
        if (columns.isEmpty()) {
            throw InputErrors.at(
                    model.location("variables"), "the model has no 'variables'. List their names, or give a count");
        }
    }

    /** Compiles a complete model. */
    public static CompiledModel compile(Model model, Catalog catalog) {
        ModelCompiler compiler = new ModelCompiler(model, catalog, false);
        CompiledModel compiled = new CompiledModel(
                model,
                model.variables(),
                catalog,
                compiler.frailtyTree(),
                compiler.stdfTree(),
                compiler.flips(),
                compiler.margins());
        compiled.repairs.addAll(compiler.repairs);
        return compiled;
    }

    @Nullable
    CompiledNode frailtyTree() {
        return model.frailty()
                .map(root -> compile(withUnclaimed(root), null, Parameters.none(), catalog.generators(), "frailty"))
                .orElse(null);
    }

    @Nullable
    CompiledNode stdfTree() {
        return model.stdf()
                .map(root -> compile(withUnclaimed(root), null, Parameters.none(), catalog.stdfs(), "stdf"))
                .orElse(null);
    }

    private boolean[] flips() {
        boolean[] flipped = new boolean[columns.size()];
        for (String name : model.flip()) {
            int j = column(name, model.location("flip"));
            if (flipped[j]) {
                throw InputErrors.at(
                        model.location("flip"), "variable " + Names.quote(name) + " is flipped twice. List it once");
            }
            flipped[j] = true;
        }
        return flipped;
    }

    private @Nullable MarginDistribution[] margins() {
        @Nullable MarginDistribution[] margins = new MarginDistribution[columns.size()];
        Map<Margin, MarginDistribution> shared = new HashMap<>();
        int octaves =
                new HashSet<>(model.margins().values()).size() <= MAX_DEEP_TABLES ? DEEP_OCTAVES : SHALLOW_OCTAVES;
        model.margins()
                .forEach((name, margin) -> margins[column(name, margin.location(""))] = shared.computeIfAbsent(
                        margin,
                        key -> MarginFamily.distribution(
                                name, margin, catalog.margins().all(), octaves)));
        return margins;
    }

    private int column(String name, String location) {
        Integer column = columns.get(name);
        if (column == null) {
            throw InputErrors.unknownVariable(location, name, model.variables());
        }
        return column;
    }

    /** Gives the root every variable that no node claims. */
    private Node withUnclaimed(Node root) {
        BitSet claimed = new BitSet();
        claim(root, claimed, true);
        List<String> own = new ArrayList<>(root.variables());
        IntStream.range(0, columns.size())
                .filter(j -> !claimed.get(j))
                .mapToObj(model.variables()::get)
                .forEach(own::add);
        return root.withVariables(own);
    }

    private void claim(Node node, BitSet claimed, boolean root) {
        if (!root && node.variables().isEmpty() && node.children().isEmpty()) {
            throw InputErrors.at(
                    node.location(""), "this node has no variables and no children. Give it some, or remove it");
        }
        String location = node.location("variables");
        for (String name : node.variables()) {
            int j = column(name, location);
            if (claimed.get(j)) {
                throw InputErrors.at(
                        location,
                        "variable " + Names.quote(name) + " is placed twice in this tree. Keep it in one node");
            }
            claimed.set(j);
        }
        node.children().forEach(child -> claim(child, claimed, false));
    }

    private <F extends Family> CompiledNode compile(
            Node node, @Nullable F parent, Parameters inherited, Registry<F> registry, String tree) {
        List<Integer> own =
                node.variables().stream().map(name -> column(name, "")).toList();
        if (node.generator().isPresent()) {
            if (!tree.equals("stdf")
                    || !node.children().isEmpty()
                    || !node.parameters().names().isEmpty()) {
                throw new InputException(
                        "a generator of your own must be an stdf node with no parameters and no children");
            }
            return new CompiledNode(node.generator().get(), Parameters.none(), own, List.of(), node);
        }
        F family = node.family().map(name -> find(node, name, registry, tree)).orElse(parent);
        if (family == null) {
            throw InputErrors.at(
                    node.location(""),
                    "the top " + tree + " node has no 'family'. " + Names.suggest("", registry.names()));
        }
        ParameterCheck check = new ParameterCheck(
                node,
                family,
                family.equals(parent) ? inherited : null,
                template,
                parent != null || node.name().isPresent(),
                repairs::add);
        Parameters values = check.values();
        List<CompiledNode> children = new ArrayList<>();
        for (Node child : node.children()) {
            children.add(compile(child, family, check.forChildren(values), registry, tree));
        }
        return new CompiledNode(family, values, own, children, node);
    }

    private <F extends Family> F find(Node node, String name, Registry<F> registry, String tree) {
        return registry.find(name).orElseThrow(() -> {
            boolean otherTree = (tree.equals("stdf") ? catalog.generators() : catalog.stdfs())
                    .find(name)
                    .isPresent();
            String remedy = otherTree
                    ? "It belongs under '" + (tree.equals("stdf") ? "frailty" : "stdf") + "'"
                    : Names.suggest(name, registry.names())
                            + (Names.nearest(name, registry.names()).isPresent() ? "" : ", or load its plugin");
            return InputErrors.at(
                    node.location("family"),
                    registry.clash(name).orElse("unknown " + tree + " family " + Names.quote(name) + ". " + remedy));
        });
    }
}
