package org.archimax.internal.compiled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.NestingRule;
import org.archimax.internal.text.InputErrors;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/**
 * A copula whose free parameters are one vector z in a box. It is checked once, and a search then only moves the
 * vector. A child's coordinate measures how far it lies beyond its parent, so the nesting condition holds at every
 * point of the box. The entries of its free matrices end the vector, as they are. It has no flips and no margins.
 * Immutable.
 */
public final class CompiledTemplate {
    /** A coordinate this close to a face of the box lies on it. */
    private static final double ON_FACE = 1e-7;

    /** The number of columns of the rows of shares that a template leaves out. */
    private static final int SHARE_COLUMNS = 2;

    /** The free parameters, in the order of the vector: the frailty tree and then the stdf tree, each depth first. */
    public final List<FreeParameter> free = new ArrayList<>();

    /** The free matrices, in the order in which their entries follow the free parameters. */
    public final List<FreeMatrix> matrices = new ArrayList<>();

    /** The blocks that their families estimate. They have no coordinates. */
    public final List<EstimatedBlock> estimated = new ArrayList<>();

    /** The corners of the box. Callers must not change them. */
    public final double[] lowest;

    public final double[] highest;

    private final Model source;
    private final Catalog catalog;
    private final List<EstimatedBlock> known;
    private final @Nullable OpenNode frailty;
    private final @Nullable OpenNode stdf;

    /**
     * A node with a typical value for all that it leaves out, the places in the vector of its free parameters, the
     * parent's key for each value that it must copy, and its free matrix if it has one.
     */
    private record OpenNode(
            CompiledNode node,
            Parameters typical,
            int from,
            int to,
            Map<String, String> copied,
            Optional<FreeMatrix> matrix,
            List<OpenNode> children) {}

    /** Chooses the coordinate of one free parameter, once those before it are known. */
    @FunctionalInterface
    public interface Chooser {
        /**
         * The coordinate at one place of the vector, given the axis that the earlier ones leave it, and its node's
         * values so far.
         */
        double coordinate(int index, SearchAxis axis, Parameters own);
    }

    /** Checks a description whose variables are all named. */
    public CompiledTemplate(Model description, Catalog catalog) {
        this(description, catalog, List.of());
    }

    /** The same with the estimates that some of its blocks already have. */
    private CompiledTemplate(Model description, Catalog catalog, List<EstimatedBlock> known) {
        this.known = known;
        this.source = description;
        this.catalog = catalog;
        ModelCompiler compiler = new ModelCompiler(description, catalog, true);
        Edges edges = new Edges();
        frailty = Optional.ofNullable(compiler.frailtyTree())
                .map(root -> open(root, null, "frailty", edges))
                .orElse(null);
        stdf = Optional.ofNullable(compiler.stdfTree())
                .map(root -> open(root, null, "stdf", edges))
                .orElse(null);
        double[] low = new double[size()];
        double[] high = new double[size()];
        Arrays.fill(low, Double.NEGATIVE_INFINITY);
        Arrays.fill(high, Double.POSITIVE_INFINITY);
        lowest = low;
        highest = high;
        choose((k, axis, own) -> {
            low[k] = axis.lowest();
            high[k] = axis.highest();
            return 0.1;
        });
    }

    /** The parent that is passed down has every key set, so that a child sees which alternatives it uses. */
    private OpenNode open(CompiledNode node, @Nullable CompiledNode parent, String path, Edges edges) {
        int from = free.size();
        Map<String, String> copied = new HashMap<>();
        Optional<FreeMatrix> matrix = Optional.empty();
        Parameters filled = node.parameters();
        List<Parameter> leftOut = leftOut(node, parent);
        boolean isTop = parent == null || !parent.provider().equals(node.provider());
        Optional<EstimatedBlock> own = isTop ? EstimatedBlock.of(node, leftOut) : Optional.empty();
        if (own.isPresent()) {
            EstimatedBlock block = known.isEmpty() ? own.get() : known.get(estimated.size());
            estimated.add(block);
            return new OpenNode(node, block.result().parameters(), from, from, copied, matrix, List.of());
        }
        for (Parameter parameter : leftOut) {
            String key = parameter.name();
            if (parameter.shape() == Parameter.Shape.COMPONENTS) {
                throw InputErrors.at(
                        node.source().location("family"),
                        node.family().name() + " cannot estimate the '" + key
                                + "' of this node. Give them, or remove its children");
            }
            int columns = filled.isScalar(key) ? (int) filled.get(key) : SHARE_COLUMNS;
            filled = parameter.shape() == Parameter.Shape.SHARES
                    ? filled.with(key, new double[node.columns().size()][columns])
                    : parameter.addTypical(filled, node.columns().size());
            Optional<String> tie = parent == null
                    ? Optional.empty()
                    : edges.relation(parent, node, key)
                            .filter(relation -> relation.order() == Parameter.Order.INHERITED)
                            .map(NestingRule.Relation::parentKey)
                            .filter(parent.parameters()::isScalar);
            OptionalDouble pinned = edges.fixedBelow(node, key, order -> order == Parameter.Order.INHERITED)
                    .findFirst();
            if (parameter.takesMatrix() && node.source().free().contains(key)) {
                matrix = Optional.of(new FreeMatrix(
                        new FreeParameter(path + "." + key, node, parameter, 0, 0, parent, edges), source.variables()));
                matrices.add(matrix.get());
            } else if (tie.isPresent()) {
                copied.put(key, tie.get());
            } else if (pinned.isPresent()) {
                filled = filled.with(key, pinned.getAsDouble());
            } else if (filled.isScalar(key)) {
                free.add(new FreeParameter(path + "." + key, node, parameter, 0, 0, parent, edges));
            } else {
                for (int row = 0; row < node.columns().size(); row++) {
                    String name = path + "." + key + "."
                            + source.variables().get(node.columns().get(row));
                    for (int column = 0; column < (filled.isVector(key) ? 1 : columns - 1); column++) {
                        free.add(new FreeParameter(
                                filled.isVector(key) ? name : name + "." + (column + 1),
                                node,
                                parameter,
                                row,
                                column,
                                parent,
                                edges));
                    }
                }
            }
        }
        int to = free.size();
        List<OpenNode> children = new ArrayList<>();
        for (CompiledNode child : matrix.isPresent() ? List.<CompiledNode>of() : node.children()) {
            children.add(open(child, node.with(filled, List.of()), path + "." + (children.size() + 1), edges));
        }
        return new OpenNode(node, filled, from, to, copied, matrix, children);
    }

    /**
     * The parameters that a node leaves out or marks as free. Of a group of alternatives it takes the one that its
     * relatives use, or else the first.
     */
    private static List<Parameter> leftOut(CompiledNode node, @Nullable CompiledNode parent) {
        List<Parameter> declared = node.provider() instanceof Family family ? family.parameters() : List.of();
        Parameters above = parent != null && parent.provider().equals(node.provider()) ? parent.parameters() : null;
        Predicate<Parameter> given = p -> node.parameters().has(p.name())
                && !((p.shape() == Parameter.Shape.SHARES || p.shape() == Parameter.Shape.COMPONENTS)
                        && node.parameters().isScalar(p.name()));
        List<Parameter> open = new ArrayList<>();
        for (Parameter primary : declared) {
            List<Parameter> group = declared.stream()
                    .filter(p -> p.group().equals(primary.name()))
                    .toList();
            boolean atTop = primary.order() == Parameter.Order.TOP_ONLY
                    && above != null
                    && node.provider() instanceof DNormFamily;
            if (!group.isEmpty()
                    && !atTop
                    && group.stream().noneMatch(given)
                    && primary.distancesOf().map(node.parameters()::has).orElse(true)) {
                open.add(group.stream()
                        .filter(p -> node.source().free().contains(p.name())
                                || (p.shape() != Parameter.Shape.COORDINATES
                                        && (above != null ? above.has(p.name()) : usedBelow(node, p.name()))))
                        .findFirst()
                        .orElse(primary));
            }
        }
        boolean underPower =
                parent != null && Edges.hasPower(parent) && !node.parameters().has(ModelCompiler.POWER);
        if (node.source().free().contains(ModelCompiler.POWER) || underPower) {
            open.add(Edges.POWER);
        }
        return open;
    }

    private static boolean usedBelow(CompiledNode node, String key) {
        return node.parameters().has(key) || node.children().stream().anyMatch(child -> usedBelow(child, key));
    }

    /** The number of coordinates. */
    public int size() {
        return free.size()
                + matrices.stream().mapToInt(matrix -> matrix.pairs.size()).sum();
    }

    /** The place in the vector of a free matrix's first entry. */
    public int firstEntry(FreeMatrix matrix) {
        return free.size()
                + matrices.subList(0, matrices.indexOf(matrix)).stream()
                        .mapToInt(earlier -> earlier.pairs.size())
                        .sum();
    }

    /** The name of each coordinate's parameter. */
    public List<String> names() {
        return Stream.concat(
                        free.stream().map(parameter -> parameter.name),
                        matrices.stream().flatMap(FreeMatrix::entryNames))
                .toList();
    }

    /** The declaration of each coordinate's parameter. */
    public List<Parameter> declarations() {
        return Stream.concat(
                        free.stream().map(parameter -> parameter.declaration),
                        matrices.stream()
                                .flatMap(matrix ->
                                        Collections.nCopies(matrix.pairs.size(), matrix.declaration).stream()))
                .toList();
    }

    /**
     * The template in which one typical number stands for each free matrix. Its coordinates are the first of this
     * one's.
     */
    public CompiledTemplate withNumbers() {
        return withoutMatrices(FreeMatrix::asNumber);
    }

    /** The same with the matrices fixed as they are at a point. */
    public CompiledTemplate withEntries(double[] z) {
        return withoutMatrices((matrix, model) -> matrix.asMatrix(model, matrix.in(z, firstEntry(matrix))));
    }

    private CompiledTemplate withoutMatrices(BiFunction<FreeMatrix, Model, Model> fixing) {
        if (matrices.isEmpty()) {
            return this;
        }
        Model fixed = describe();
        for (FreeMatrix matrix : matrices) {
            fixed = fixing.apply(matrix, fixed);
        }
        return new CompiledTemplate(fixed, catalog, estimated);
    }

    /** The template with the same coordinates, and other estimates of the blocks that their families estimate. */
    public CompiledTemplate withEstimates(List<EstimatedBlock> blocks) {
        return new CompiledTemplate(source, catalog, blocks);
    }

    /** The description, with every family named, every variable placed, and the free parameters left out. */
    public Model describe() {
        List<String> names = source.variables();
        return Model.builder()
                .variables(names)
                .frailty(frailty == null ? null : frailty.node.describe(names))
                .stdf(stdf == null ? null : stdf.node.describe(names))
                .build();
    }

    /** The stdf tree of that description with the latest estimates of the {@link #estimated} blocks stated in it. */
    public Optional<Node> stdfWithEstimates() {
        return Optional.ofNullable(stdf).map(root -> withEstimates(root.node).describe(source.variables()));
    }

    private CompiledNode withEstimates(CompiledNode node) {
        return estimated.stream()
                .filter(block -> block.node().equals(node))
                .findAny()
                .map(block -> node.with(block.result().parameters(), List.of()))
                .orElseGet(() -> node.with(
                        node.parameters(),
                        node.children().stream().map(this::withEstimates).toList()));
    }

    /** Whether the copula has an stdf tree. */
    public boolean hasStdf() {
        return stdf != null;
    }

    /** Whether some block is not max-stable. */
    public boolean hasCopulaBlock() {
        return stdf != null && hasCopulaBlock(stdf.node);
    }

    private static boolean hasCopulaBlock(CompiledNode node) {
        return node.provider() instanceof BlockCopulaFamily
                || node.children().stream().anyMatch(CompiledTemplate::hasCopulaBlock);
    }

    /** The model at a point. A family that refuses those values together ends this with an {@link InputException}. */
    public CompiledModel at(double[] z) {
        Chooser given = (k, axis, own) -> z[k];
        double[] values = z.clone();
        int d = source.variables().size();
        return new CompiledModel(
                source,
                source.variables(),
                catalog,
                frailty == null ? null : fill(frailty, Parameters.none(), given, values),
                stdf == null ? null : fill(stdf, Parameters.none(), given, values),
                new boolean[d],
                new MarginDistribution[d]);
    }

    /** The model at a point, unless a family refuses those values together. */
    public Optional<CompiledModel> validAt(double[] z) {
        try {
            return Optional.of(at(z));
        } catch (InputException refused) {
            return Optional.empty();
        }
    }

    /** The values of the parameters at a point. */
    public double[] values(double[] z) {
        return fillAll((k, axis, own) -> z[k], z.clone());
    }

    /** Asks for the coordinate of each free parameter in turn. */
    public void choose(Chooser chooser) {
        fillAll(chooser, new double[size()]);
    }

    private double[] fillAll(Chooser chooser, double[] values) {
        Stream.of(frailty, stdf)
                .filter(Objects::nonNull)
                .forEach(root -> fill(root, Parameters.none(), chooser, values));
        return values;
    }

    /** Writes the values of the free parameters, and reads the entries of a matrix from the same array. */
    private CompiledNode fill(OpenNode open, Parameters parent, Chooser chooser, double[] values) {
        Parameters filled = open.typical;
        for (Map.Entry<String, String> copy : open.copied.entrySet()) {
            filled = filled.with(copy.getKey(), parent.get(copy.getValue()));
        }
        for (int k = open.from; k < open.to; k++) {
            SearchAxis axis = free.get(k).axis(parent, filled);
            values[k] = axis.value(chooser.coordinate(k, axis, filled));
            filled = free.get(k).set(filled, values[k]);
        }
        if (open.matrix.isPresent()) {
            return open.matrix.get().node(filled, open.matrix.get().in(values, firstEntry(open.matrix.get())));
        }
        List<CompiledNode> children = new ArrayList<>();
        for (OpenNode child : open.children) {
            children.add(fill(child, filled, chooser, values));
        }
        return open.node.with(filled, children);
    }

    /**
     * The point nearest to the values that a model with the same trees gives, at least a gap inside the box. A
     * parameter that it lacks gets the coordinate given.
     */
    public double[] nearest(Model values, double gap, double otherwise) {
        double[] z = new double[size()];
        choose((k, axis, own) -> {
            OptionalDouble value = free.get(k).valueIn(values);
            z[k] = value.isPresent() ? axis.coordinate(value.getAsDouble(), gap) : otherwise;
            return z[k];
        });
        return z;
    }

    /**
     * The template that has a model's trees and families, and leaves out its numbers and lists. It keeps the matrices
     * and the rows.
     */
    public static Model freed(Model model, boolean freesPowers) {
        return model.toBuilder()
                .frailty(model.frailty().map(root -> freed(root, freesPowers)).orElse(null))
                .stdf(model.stdf().map(root -> freed(root, freesPowers)).orElse(null))
                .build();
    }

    private static Node freed(Node node, boolean freesPowers) {
        Parameters kept = node.parameters();
        for (String key : kept.names()) {
            kept = kept.isMatrix(key) || key.equals(ModelCompiler.POWER) ? kept : kept.without(key);
        }
        Node freed = node.withParameters(kept)
                .withChildren(node.children().stream()
                        .map(child -> freed(child, freesPowers))
                        .toList());
        return freesPowers && kept.has(ModelCompiler.POWER) && kept.get(ModelCompiler.POWER) > 1
                ? freed.withFree(ModelCompiler.POWER)
                : freed;
    }

    /** Whether a coordinate lies on a face of the box. */
    public boolean atBoundary(double[] z, int k) {
        return z[k] <= lowest[k] + ON_FACE || z[k] >= highest[k] - ON_FACE;
    }

    /** The point of the box nearest to another point. */
    public double[] clamp(double[] z) {
        return IntStream.range(0, z.length)
                .mapToDouble(k -> Math.max(lowest[k], Math.min(highest[k], z[k])))
                .toArray();
    }
}
