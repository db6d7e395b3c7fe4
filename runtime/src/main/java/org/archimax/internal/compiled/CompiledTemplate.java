package org.archimax.internal.compiled;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.plugins.Catalog;
import org.archimax.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * A copula whose free parameters are one vector z in a box. It is checked once, and a search then only moves the
 * vector. A child's coordinate measures how far it lies beyond its parent, so the nesting condition holds at every
 * point of the box. It has no flips and no margins. Immutable.
 */
public final class CompiledTemplate {
    /** A coordinate this close to a face of the box lies on it. */
    private static final double ON_FACE = 1e-7;

    /** The free parameters, in the order of the vector: the frailty tree and then the stdf tree, each depth first. */
    public final List<FreeParameter> free = new ArrayList<>();

    /** The corners of the box. Callers must not change them. */
    public final double[] lowest;

    public final double[] highest;

    private final Model source;
    private final Catalog catalog;
    private final @Nullable OpenNode frailty;
    private final @Nullable OpenNode stdf;

    /**
     * A node with the places in the vector of its free parameters, and the keys whose values it must copy from its
     * parent.
     */
    private record OpenNode(CompiledNode node, int from, int to, List<String> copied, List<OpenNode> children) {}

    /** Chooses the coordinate of one free parameter, once those before it are known. */
    @FunctionalInterface
    public interface Chooser {
        /** The coordinate at one place of the vector, given the axis that the earlier ones leave it. */
        double coordinate(int index, SearchAxis axis);
    }

    /** Checks a description whose variables are all named. */
    public CompiledTemplate(Model description, Catalog catalog) {
        this.source = description;
        this.catalog = catalog;
        ModelCompiler compiler = new ModelCompiler(description, catalog, true);
        frailty = Optional.ofNullable(compiler.frailtyTree())
                .map(root -> open(root, null, "frailty", free))
                .orElse(null);
        stdf = Optional.ofNullable(compiler.stdfTree())
                .map(root -> open(root, null, "stdf", free))
                .orElse(null);
        double[] low = new double[free.size()];
        double[] high = new double[free.size()];
        lowest = low;
        highest = high;
        choose((k, axis) -> {
            low[k] = axis.lowest();
            high[k] = axis.highest();
            return 0.1;
        });
    }

    /** The parent that is passed down has every key set, so that a child sees which alternatives it uses. */
    private static OpenNode open(
            CompiledNode node, @Nullable CompiledNode parent, String path, List<FreeParameter> free) {
        int from = free.size();
        List<String> copied = new ArrayList<>();
        Parameters above = parent != null && parent.provider().equals(node.provider()) ? parent.parameters() : null;
        Parameters filled = node.parameters();
        for (Parameter parameter :
                node.provider() instanceof Family ? FreeParameter.leftOut(node, above) : List.<Parameter>of()) {
            if (above != null && above.has(ModelCompiler.POWER) && above.get(ModelCompiler.POWER) > 1) {
                // Under an outer power, a child must have its parent's ψ.
                copied.add(parameter.name());
            } else {
                free.add(new FreeParameter(path, node, parameter, parent));
            }
            filled = filled.with(parameter.name(), parameter.typical());
        }
        int to = free.size();
        List<OpenNode> children = new ArrayList<>();
        for (CompiledNode child : node.children()) {
            children.add(open(child, node.with(filled, List.of()), path + "." + (children.size() + 1), free));
        }
        return new OpenNode(node, from, to, copied, children);
    }

    /** The number of free parameters. */
    public int size() {
        return free.size();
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

    /** Whether the copula has an stdf tree. */
    public boolean hasStdf() {
        return stdf != null;
    }

    /** The model at a point. A family that refuses those values together ends this with an {@link InputException}. */
    public CompiledModel at(double[] z) {
        Chooser given = (k, axis) -> z[k];
        double[] values = new double[size()];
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

    /** The values of the free parameters at a point. */
    public double[] values(double[] z) {
        return choose((k, axis) -> z[k]);
    }

    /** Asks for each coordinate in turn, and returns the values of the free parameters. */
    public double[] choose(Chooser chooser) {
        double[] values = new double[size()];
        Stream.of(frailty, stdf)
                .filter(Objects::nonNull)
                .forEach(root -> fill(root, Parameters.none(), chooser, values));
        return values;
    }

    private CompiledNode fill(OpenNode open, Parameters parent, Chooser chooser, double[] values) {
        Parameters filled = open.node.parameters();
        for (String key : open.copied) {
            filled = filled.with(key, parent.get(key));
        }
        for (int k = open.from; k < open.to; k++) {
            SearchAxis axis = free.get(k).axis(parent);
            values[k] = axis.value(chooser.coordinate(k, axis));
            filled = filled.with(free.get(k).declaration.name(), values[k]);
        }
        List<CompiledNode> children = new ArrayList<>();
        for (OpenNode child : open.children) {
            children.add(fill(child, filled, chooser, values));
        }
        return open.node.with(filled, children);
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

    private CompiledTemplate(CompiledTemplate original, double[] lowest, double[] highest) {
        source = original.source;
        catalog = original.catalog;
        frailty = original.frailty;
        stdf = original.stdf;
        free.addAll(original.free);
        this.lowest = lowest;
        this.highest = highest;
    }

    /** The same template in a smaller box, in which one coordinate stays between two ends. */
    public CompiledTemplate narrowed(int k, double low, double high) {
        CompiledTemplate narrowed = new CompiledTemplate(this, lowest.clone(), highest.clone());
        narrowed.lowest[k] = low;
        narrowed.highest[k] = high;
        return narrowed;
    }
}
