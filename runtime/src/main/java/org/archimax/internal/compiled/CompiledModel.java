package org.archimax.internal.compiled;

import com.google.common.base.Suppliers;
import com.google.common.collect.Streams;
import com.google.common.graph.Traverser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.archimax.api.Frailty;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.InputErrors;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * A model that has been checked and joined to its plugins. Variables are column numbers here. Immutable; callers must
 * not change its arrays.
 */
public final class CompiledModel {
    public final int dimension;

    /** The compiler fills it before it hands the model out. */
    final List<String> repairs = new ArrayList<>();

    public final List<String> names;

    /** The frailty nodes, each after its parent and at its {@link FrailtyNode#index}; the root is the first. */
    public final List<FrailtyNode> nodes;

    public final FrailtyNode root;
    public final FrailtyNode[] nodeOf;

    /** The blocks, and the block of each variable that is in one. */
    public final List<DependentBlock> blocks;

    public final @Nullable DependentBlock[] blockOf;

    /** The max-stable blocks, which closed forms work on. In an Archimax copula these are all the blocks. */
    public final List<StdfBlock> stdfBlocks;

    public final boolean[] flipped;
    public final @Nullable MarginDistribution[] margins;

    final @Nullable CompiledNode frailtyTree;
    final @Nullable CompiledNode stdfTree;
    final Catalog catalog;

    /** The description that this model, or the model that it was derived from, was compiled from. */
    final Model source;

    private final Supplier<Map<String, Integer>> columns = Suppliers.memoize(this::columnsByName);

    /**
     * Has each family make its member. A family that refuses its parameters ends this with an {@link InputException}.
     */
    CompiledModel(
            Model source,
            List<String> names,
            Catalog catalog,
            @Nullable CompiledNode frailtyTree,
            @Nullable CompiledNode stdfTree,
            boolean[] flipped,
            @Nullable MarginDistribution[] margins) {
        this(
                source,
                names,
                catalog,
                frailtyTree,
                stdfTree,
                flipped,
                margins,
                FrailtyTreeBuilder.build(frailtyTree, names.size(), catalog),
                StdfBlockBuilder.build(stdfTree));
    }

    private CompiledModel(
            Model source,
            List<String> names,
            Catalog catalog,
            @Nullable CompiledNode frailtyTree,
            @Nullable CompiledNode stdfTree,
            boolean[] flipped,
            @Nullable MarginDistribution[] margins,
            List<FrailtyNode> nodes,
            List<DependentBlock> blocks) {
        this.source = source;
        this.names = names;
        this.catalog = catalog;
        this.frailtyTree = frailtyTree;
        this.stdfTree = stdfTree;
        this.flipped = flipped;
        this.margins = margins;
        this.nodes = nodes;
        this.blocks = blocks;
        stdfBlocks = blocks.stream()
                .filter(StdfBlock.class::isInstance)
                .map(StdfBlock.class::cast)
                .toList();
        dimension = names.size();
        root = nodes.get(0);
        nodeOf = new FrailtyNode[dimension];
        for (FrailtyNode node : nodes) {
            for (int j : node.variables) {
                nodeOf[j] = node;
            }
        }
        blockOf = new DependentBlock[dimension];
        for (DependentBlock block : blocks) {
            for (int j : block.visible) {
                blockOf[j] = block;
            }
        }
    }

    private Map<String, Integer> columnsByName() {
        Map<String, Integer> byName = new HashMap<>();
        names.forEach(name -> byName.put(name, byName.size()));
        return byName;
    }

    /** The column of a variable. */
    public int index(String name) {
        Integer index = columns.get().get(name);
        if (index == null) {
            throw InputErrors.unknownVariable("", name, names);
        }
        return index;
    }

    /** The name of a column. */
    public String name(int j) {
        return names.get(j);
    }

    /** The file and line of a key of the description, for messages. */
    public String location(String key) {
        return source.location(key);
    }

    /**
     * The description, with every family named, every variable placed, and each τ turned into the family's parameter.
     */
    public Model describe() {
        Map<String, Margin> kept = new LinkedHashMap<>(source.margins());
        kept.keySet().removeIf(name -> !columns.get().containsKey(name) || margins[index(name)] == null);
        List<String> flips = Stream.concat(source.flip().stream(), names.stream())
                .distinct()
                .filter(name -> columns.get().containsKey(name) && flipped[index(name)])
                .toList();
        return source.toBuilder()
                .variables(names)
                .frailty(frailtyTree == null ? null : frailtyTree.describe(names))
                .stdf(stdfTree == null ? null : stdfTree.describe(names))
                .flip(flips)
                .margins(kept)
                .fitted(source.fitted()
                        .map(fitted -> names.equals(source.variables()) ? fitted : fitted.about(names))
                        .orElse(null))
                .build();
    }

    /** What was changed in the model's matrices to make them valid. */
    public List<String> repairs() {
        return List.copyOf(repairs);
    }

    /** A value that is equal for two models whose trees, parameters and flips are the same, whatever their names. */
    public Object copulaKey() {
        return Arrays.asList(frailtyTree, stdfTree, Arrays.toString(flipped));
    }

    /** The nodes of the frailty tree or of the stdf tree, as they were described. */
    public Stream<CompiledNode> nodesOf(boolean frailties) {
        return Stream.ofNullable(frailties ? frailtyTree : stdfTree)
                .flatMap(root ->
                        Streams.stream(Traverser.forTree(CompiledNode::children).depthFirstPreOrder(root)));
    }

    /** The same copula with these flips and no margins. */
    public CompiledModel copula(boolean[] flips) {
        return new CompiledModel(
                source, names, catalog, frailtyTree, stdfTree, flips, new MarginDistribution[dimension], nodes, blocks);
    }

    /** Independent variables with the same margins. */
    public CompiledModel independent() {
        return new CompiledModel(source, names, catalog, null, null, new boolean[dimension], margins);
    }

    /** The model of some columns, in the order given. */
    public CompiledModel submodel(int... kept) {
        return Submodels.of(this, kept);
    }

    /** The same law with other nodes and blocks, which must describe it equally. */
    CompiledModel rearranged(List<FrailtyNode> otherNodes, List<DependentBlock> otherBlocks) {
        return new CompiledModel(
                source, names, catalog, frailtyTree, stdfTree, flipped, margins, otherNodes, otherBlocks);
    }

    /** The same law with quick estimates in place of every slow quadrature, if it has any. */
    public Optional<CompiledModel> rough() {
        List<DependentBlock> quick = blocks.stream().map(DependentBlock::rough).toList();
        return quick.equals(blocks) ? Optional.empty() : Optional.of(rearranged(nodes, quick));
    }

    /** Whether every block is max-stable, as in the paper's models. */
    public boolean isArchimax() {
        return stdfBlocks.size() == blocks.size();
    }

    /**
     * Whether every block is max-stable and lies within one frailty node, so that the cdf is a composition of ψ and ℓ.
     */
    public boolean closedForm() {
        return isArchimax() && blocks.stream().allMatch(this::withinOneNode);
    }

    /** Whether the model has no block, so that its variables are independent given the frailties. */
    public boolean hasNoBlocks() {
        return blocks.isEmpty();
    }

    /** Whether a variable's E is independent of all others. */
    public boolean isSingle(int j) {
        return blockOf[j] == null;
    }

    /** Another model, in which each block that is not max-stable is replaced by its extreme-value limit. */
    public CompiledModel withLimitsOfBlocks() {
        return isArchimax()
                ? this
                : new CompiledModel(
                        source,
                        names,
                        catalog,
                        frailtyTree,
                        stdfTree,
                        flipped,
                        margins,
                        nodes,
                        StdfBlockBuilder.limits(stdfTree));
    }

    /** The frailty of a node's ψ as if the node were a root, which gives its marginal law before any outer power. */
    public Optional<Frailty> rootFrailty(FrailtyNode node) {
        return catalog.frailties()
                .find(Objects.requireNonNull(node.family).name())
                .map(sampler -> sampler.create(node.parameters, Parameters.none()))
                .or(node.generator::frailty);
    }

    /** Something expensive that depends only on a node's generator and power. The models of one runtime share it. */
    public <T> T sharedFor(FrailtyNode node, Class<T> type, Supplier<T> make) {
        return catalog.shared(Arrays.asList(node.family, node.parameters, node.power), type, make);
    }

    boolean withinOneNode(DependentBlock block) {
        return Arrays.stream(block.visible).allMatch(j -> nodeOf[j].equals(nodeOf[block.visible[0]]));
    }

    /** Whether ℓ and its derivatives are computed without randomness. */
    public boolean exactStdf() {
        return stdfBlocks.stream().allMatch(StdfBlock::exact);
    }

    /** The plugin that is registered to draw a node's frailty, if there is one. */
    public Optional<FrailtySampler> frailtySampler(FrailtyNode node) {
        String key = samplerKey(node);
        catalog.frailties().clash(key).ifPresent(clash -> {
            throw new InputException(clash);
        });
        return catalog.frailties().find(key);
    }

    private static String samplerKey(FrailtyNode node) {
        FrailtyNode parent = node.drawnGiven();
        return Catalog.key(
                Objects.requireNonNull(node.family).name(),
                parent == null ? null : Objects.requireNonNull(parent.family).name());
    }

    /** The frailty that a node's own generator or nesting offers; an {@link InputException} says if there is none. */
    public Frailty ownFrailty(FrailtyNode node) {
        return PluginFaults.calling(
                        node.provider(),
                        values -> location("frailty"),
                        () -> node.nesting == null ? node.generator.frailty() : node.nesting.frailty())
                .orElseThrow(() -> new InputException(Catalog.label(node.provider())
                        + " cannot be simulated, because no plugin has the frailty sampler '" + samplerKey(node)
                        + "'. Load one that has it"));
    }

    /** The same frailties over another stdf tree. */
    CompiledModel withStdf(CompiledNode tree) {
        return new CompiledModel(
                source, names, catalog, frailtyTree, tree, flipped, margins, nodes, StdfBlockBuilder.build(tree));
    }
}
