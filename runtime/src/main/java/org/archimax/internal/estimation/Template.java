package org.archimax.internal.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fault.InputException;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Registry;
import org.archimax.internal.structure.Resolver;
import org.archimax.internal.structure.Structure;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Columns;
import org.jspecify.annotations.Nullable;

/**
 * A copula with free parameters, as a function on a box. A child's coordinate measures how far it lies beyond its parent,
 * so the nesting condition holds at every point of the box. It has no flips: the data are flipped instead. Immutable.
 */
public final class Template {

    /** The explicit description, with the free parameters left out. */
    public final Model model;

    public final Catalog catalog;
    public final List<String> names = new ArrayList<>();
    final double[] lowest;
    final double[] highest;

    /** Chooses the z of the next free parameter. */
    @FunctionalInterface
    private interface Chooser {
        double z(String name, Node node, Family family, Parameter parameter, Axis axis, boolean hasParent);
    }

    /** Checks a description whose variables are all named. */
    public Template(Model description, Catalog catalog) {
        this.catalog = catalog;
        Resolver resolver = new Resolver(catalog, description.variables(), true);
        model = description.toBuilder()
                .frailty(description.frailty().map(resolver::frailty).orElse(null))
                .stdf(description.stdf().map(resolver::stdf).orElse(null))
                .flip(List.of())
                .margins(Map.of())
                .build();
        List<Axis> axes = new ArrayList<>();
        fill(new ArrayList<>(), (name, node, family, parameter, axis, hasParent) -> {
            names.add(name);
            axes.add(axis);
            return 0.1;
        });
        lowest = axes.stream().mapToDouble(Axis::lowest).toArray();
        highest = axes.stream().mapToDouble(Axis::highest).toArray();
    }

    /** The number of free parameters. */
    public int size() {
        return names.size();
    }

    /** The complete model at a point. */
    public Model at(double[] z) {
        List<Double> values = new ArrayList<>();
        return fill(values, (name, node, family, parameter, axis, hasParent) -> z[values.size()]);
    }

    /** The values of the free parameters at a point. */
    public double[] values(double[] z) {
        List<Double> values = new ArrayList<>();
        fill(values, (name, node, family, parameter, axis, hasParent) -> z[values.size()]);
        return values.stream().mapToDouble(Double::doubleValue).toArray();
    }

    /** The structure at a point, unless a family refuses those values together. */
    Optional<Structure> structure(double[] z) {
        try {
            return Optional.of(new Structure(at(z), catalog));
        } catch (InputException invalid) {
            return Optional.empty();
        }
    }

    /** Whether a coordinate lies on a face of the box. */
    public boolean atBoundary(double[] z, int k) {
        return z[k] <= lowest[k] + 1e-7 || z[k] >= highest[k] - 1e-7;
    }

    /** A first guess from the taus of the data. If the families refuse it, it moves towards their typical values. */
    public double[] start(Pseudo data) {
        Guess guesses = new Guess(model, data.head(1000));
        List<Double> values = new ArrayList<>();
        double[] guess = new double[size()];
        double[] typical = new double[size()];
        fill(values, (name, node, family, parameter, axis, hasParent) -> {
            int k = values.size();
            OptionalDouble guessed = guesses.of(node, family, parameter, axis);
            typical[k] = hasParent ? 0.3 : axis.coordinate(parameter.typical());
            guess[k] = guessed.isPresent() ? axis.coordinate(guessed.getAsDouble()) : typical[k];
            return guess[k];
        });
        for (int tries = 0; tries < 8 && structure(guess).isEmpty(); tries++) {
            Columns.combine(0.5, guess, 0.5, typical, 0, guess, guess.length);
        }
        return guess;
    }

    private Model fill(List<Double> values, Chooser chooser) {
        return model.toBuilder()
                .frailty(model.frailty()
                        .map(root -> fill(root, null, "frailty", catalog.generators(), values, chooser))
                        .orElse(null))
                .stdf(model.stdf()
                        .map(root -> fill(root, null, "stdf", catalog.stdfs(), values, chooser))
                        .orElse(null))
                .build();
    }

    private Node fill(
            Node node,
            @Nullable Node parent,
            String path,
            Registry<? extends Family> registry,
            List<Double> values,
            Chooser chooser) {
        if (node.generator().isPresent()) {
            return node;
        }
        Family family = registry.find(node.family().orElseThrow()).orElseThrow();
        Parameters above = parent != null && parent.family().equals(node.family()) ? parent.parameters() : null;
        Parameters filled = node.parameters();
        for (Parameter parameter : free(family, node, above)) {
            String key = parameter.name();
            if (above != null && above.has(Resolver.POWER) && above.get(Resolver.POWER) > 1) {
                filled = filled.with(key, above.get(key));
                continue;
            }
            boolean ordered =
                    parameter.order() == Parameter.Order.RISING || parameter.order() == Parameter.Order.FALLING;
            double inherited =
                    ordered && above != null && above.has(key) && !above.isMatrix(key) ? above.get(key) : Double.NaN;
            Axis axis = axis(node, parent, family, parameter, inherited);
            double value =
                    axis.value(chooser.z(path + "." + key, node, family, parameter, axis, !Double.isNaN(inherited)));
            values.add(value);
            filled = filled.with(key, value);
        }
        Node result = node.withParameters(filled);
        List<Node> children = new ArrayList<>();
        for (Node child : node.children()) {
            children.add(fill(child, result, path + "." + (children.size() + 1), registry, values, chooser));
        }
        return result.withChildren(children);
    }

    /** For each group of alternatives that the node leaves out, the one that its relatives use, or else the first. */
    private static List<Parameter> free(Family family, Node node, @Nullable Parameters above) {
        List<Parameter> free = new ArrayList<>();
        for (Parameter primary : family.parameters()) {
            List<Parameter> group = family.parameters().stream()
                    .filter(p -> p.group().equals(primary.name()))
                    .toList();
            boolean inherited = primary.order() == Parameter.Order.TOP_ONLY && above != null;
            if (!group.isEmpty()
                    && !inherited
                    && group.stream().noneMatch(p -> node.parameters().has(p.name()))) {
                free.add(group.stream()
                        .filter(p -> above != null ? above.has(p.name()) : usedBelow(node, p.name()))
                        .findFirst()
                        .orElse(primary));
            }
        }
        return free;
    }

    private static boolean usedBelow(Node node, String key) {
        return node.parameters().has(key) || node.children().stream().anyMatch(child -> usedBelow(child, key));
    }

    private Axis axis(Node node, @Nullable Node parent, Family family, Parameter parameter, double inherited) {
        Range range = parameter.range();
        boolean falling = parameter.order() == Parameter.Order.FALLING;
        double lower = range.lower() < -Axis.LARGE ? Double.NEGATIVE_INFINITY : range.lower();
        double upper = range.upper() > 10 * Axis.LARGE ? Double.POSITIVE_INFINITY : range.upper();
        double near = Double.isNaN(inherited) ? (falling ? upper - Axis.MARGIN : lower + Axis.MARGIN) : inherited;
        if (parent != null && !parent.family().equals(node.family()) && family instanceof ArchimedeanFamily child) {
            near = firstNested(parent, child, parameter, near);
        }
        OptionalDouble fixed = falling
                ? fixedBelow(node, parameter).max()
                : fixedBelow(node, parameter).min();
        if (fixed.isPresent() && (falling || parameter.order() == Parameter.Order.RISING)) {
            return new Axis(
                    falling ? Math.max(near, fixed.getAsDouble()) : Math.min(near, fixed.getAsDouble()),
                    fixed.getAsDouble(),
                    true);
        }
        double far = falling ? lower : upper;
        // Down a deep tree the approach to the end compounds, and must not round onto it.
        return new Axis(near, Double.isInfinite(far) ? far : far + (falling ? 1e-12 : -1e-12), false);
    }

    private static DoubleStream fixedBelow(Node node, Parameter parameter) {
        String key = parameter.name();
        return node.children().stream()
                .filter(child -> child.family().equals(node.family()))
                .flatMapToDouble(child ->
                        child.parameters().has(key) && !child.parameters().isMatrix(key)
                                ? DoubleStream.of(child.parameters().get(key))
                                : fixedBelow(child, parameter));
    }

    /** Under a parent of another family, the value nearest the start of the range for which nesting is valid. */
    private double firstNested(Node parent, ArchimedeanFamily family, Parameter parameter, double near) {
        ArchimedeanFamily above =
                catalog.generators().find(parent.family().orElseThrow()).orElseThrow();
        Parameters outer = parent.parameters().without(Resolver.POWER);
        DoublePredicate refused = value -> {
            Parameters inner = Capabilities.typical(family).with(parameter.name(), value);
            try {
                Stream.of(family, above).forEach(asked -> asked.nesting(above.name(), outer, family.name(), inner));
                return false;
            } catch (ParameterException violated) {
                return true;
            }
        };
        double valid = parameter.typical();
        if (Double.isInfinite(near) || !refused.test(near) || refused.test(valid)) {
            return near;
        }
        double invalid = near;
        for (int step = 0; step < 40; step++) {
            double middle = (invalid + valid) / 2;
            if (refused.test(middle)) {
                invalid = middle;
            } else {
                valid = middle;
            }
        }
        return valid;
    }
}
