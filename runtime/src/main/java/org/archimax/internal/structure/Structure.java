package org.archimax.internal.structure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.internal.margins.MarginFamily;
import org.archimax.internal.margins.Univariate;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.text.Names;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/** A model that has been checked and joined to its plugins. Immutable; callers must not change its arrays. */
public final class Structure {
    /** The model as it was given. */
    public final Model model;
    /** The same, with every family named, every variable placed, and τ turned into the family's parameter. */
    public final Model resolved;

    public final Catalog catalog;
    public final int dimension;
    public final FrailtyNode root;
    /** The frailty nodes, each after its parent, at their {@link FrailtyNode#index}. */
    public final List<FrailtyNode> nodes = new ArrayList<>();

    public final FrailtyNode[] nodeOf;
    /** The blocks of two or more variables whose E are dependent. */
    public final List<TailBlock> blocks;

    public final @Nullable TailBlock[] blockOf;
    public final boolean[] flipped;
    public final @Nullable Univariate[] margins;

    private final Map<String, Integer> indices = new HashMap<>();

    /** Checks a model. */
    public Structure(Model model, Catalog catalog) {
        this.model = model;
        this.catalog = catalog;
        dimension = model.variables().size();
        if (dimension == 0) {
            throw Mistakes.at(
                    model.location("variables"), "the model has no 'variables'. List their names, or give a count");
        }
        model.variables().forEach(name -> indices.put(name, indices.size()));
        Resolver resolver = new Resolver(catalog, model.variables(), false);
        Node frailty = model.frailty().map(resolver::frailty).orElse(null);
        Node stdf = model.stdf().map(resolver::stdf).orElse(null);
        resolved = model.toBuilder().frailty(frailty).stdf(stdf).build();
        root = new FrailtyTrees(catalog, this::index).build(frailty, dimension, nodes);
        blocks = stdf == null ? List.of() : new TailBlocks(catalog, this::index).build(stdf);

        nodeOf = new FrailtyNode[dimension];
        for (FrailtyNode node : nodes) {
            Arrays.stream(node.variables).forEach(j -> nodeOf[j] = node);
        }
        blockOf = new TailBlock[dimension];
        for (TailBlock block : blocks) {
            Arrays.stream(block.visible).forEach(j -> blockOf[j] = block);
        }
        flipped = new boolean[dimension];
        for (String name : model.flip()) {
            int j = index(name, model.location("flip"));
            if (flipped[j]) {
                throw Mistakes.at(
                        model.location("flip"), "variable " + Names.quote(name) + " is flipped twice. List it once");
            }
            flipped[j] = true;
        }
        margins = new Univariate[dimension];
        model.margins()
                .forEach((name, margin) ->
                        margins[index(name, margin.location(""))] = MarginFamily.distribution(name, margin));
    }

    /** The column of a variable. */
    public int index(String name) {
        return index(name, "");
    }

    private int index(String name, String location) {
        Integer index = indices.get(name);
        if (index == null) {
            throw Mistakes.unknownVariable(location, name, model.variables());
        }
        return index;
    }

    /** The name of a column. */
    public String name(int j) {
        return model.variables().get(j);
    }

    /** Whether no dependent block spans two frailty nodes, so that the cdf is a composition of ψ and ℓ. */
    public boolean closedForm() {
        return blocks.stream()
                .allMatch(block ->
                        Arrays.stream(block.visible).allMatch(j -> nodeOf[j].equals(nodeOf[block.visible[0]])));
    }

    /** Whether ℓ and its derivatives are computed without randomness. */
    public boolean exactStdf() {
        return blocks.stream().allMatch(TailBlock::exact);
    }

    /** Runs a computation, and names the plugin if one throws. */
    public <T> T guarded(Supplier<T> computation) {
        try {
            return computation.get();
        } catch (InputException | PluginException | CancellationException e) {
            throw e;
        } catch (RuntimeException | LinkageError e) {
            for (Object provider : foreignProviders()) {
                String name = provider.getClass().getPackageName();
                if (Arrays.stream(e.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().startsWith(name))) {
                    throw Mistakes.threw(provider, e);
                }
            }
            throw e;
        }
    }

    /** The failure for a result that is not a number. Plugins from outside are the suspects, if there are any. */
    public PluginException notANumber(String what) {
        List<Object> suspects = foreignProviders().isEmpty() ? providers() : foreignProviders();
        return new PluginException(
                what + " is not a number. It came from "
                        + suspects.stream().map(Catalog::label).distinct().collect(Collectors.joining(" or ")),
                null);
    }

    private List<Object> foreignProviders() {
        return providers().stream()
                .filter(provider -> !Plugins.builtIn(provider))
                .toList();
    }

    private List<Object> providers() {
        return Stream.concat(
                        nodes.stream().flatMap(node -> Stream.<Object>ofNullable(node.family)),
                        blocks.stream().map(block -> block.provider))
                .distinct()
                .toList();
    }
}
