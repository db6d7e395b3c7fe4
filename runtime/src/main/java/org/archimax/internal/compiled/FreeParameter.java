package org.archimax.internal.compiled;

import com.google.common.base.Splitter;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.plugins.NestingRule;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/** One number that a template leaves out, and the values that it may take given those before it. Immutable. */
public final class FreeParameter {
    /** The first steps of a search for a distance are this share of the median distance. */
    private static final double DISTANCE_UNIT = 0.1;

    /** Its place and key, such as frailty.2.theta or stdf.weights.a. */
    public final String name;

    public final CompiledNode node;
    public final Parameter declaration;

    /** Whether the nesting condition orders it against a parameter of its parent. */
    public final boolean followsParent;

    /** A value that gives moderate dependence. */
    public final double typical;

    private final Edges edges;
    private final @Nullable CompiledNode parent;
    private final Optional<NestingRule.Relation> relation;
    private final boolean falling;
    private final double unit;

    /** Its place in a list, or in the rows of shares. */
    private final int row;

    private final int column;

    /** The nearest value that is fixed further down the tree, which this one may not pass. */
    private final OptionalDouble fixedBelow;

    /** The parent has every key set, so that a child sees which alternatives it uses. */
    FreeParameter(
            String name,
            CompiledNode node,
            Parameter declaration,
            int row,
            int column,
            @Nullable CompiledNode parent,
            Edges edges) {
        String key = declaration.name();
        this.name = name;
        this.node = node;
        this.declaration = declaration;
        this.row = row;
        this.column = column;
        this.parent = parent;
        this.edges = edges;
        relation = parent == null
                ? Optional.empty()
                : edges.relation(parent, node, key)
                        .filter(found -> parent.parameters().isScalar(found.parentKey()));
        followsParent = relation.isPresent();
        falling = relation.map(NestingRule.Relation::order).orElse(declaration.order()) == Parameter.Order.FALLING;
        DoubleSummaryStatistics below = edges.fixedBelow(
                        node, key, order -> order == (falling ? Parameter.Order.FALLING : Parameter.Order.RISING))
                .summaryStatistics();
        fixedBelow = below.getCount() == 0
                ? OptionalDouble.empty()
                : OptionalDouble.of(falling ? below.getMax() : below.getMin());
        double distance = declaration.isDistance()
                ? medianDistance(
                        node.parameters().matrix(declaration.distancesOf().orElseThrow()))
                : 1;
        unit = declaration.isDistance() ? DISTANCE_UNIT * distance : 1;
        // Rows of shares start apart, or the search could not tell their columns from each other.
        typical = declaration.shape() == Parameter.Shape.SHARES
                ? (row + 1.0) / (node.columns().size() + 1) / (1 + column)
                : distance * declaration.typical();
    }

    /** Whether it is one number of a {@linkplain #isList list}, as a weight is. */
    public boolean isListed() {
        return isList(declaration);
    }

    /** Whether a parameter has an entry or a row for each variable. */
    public static boolean isList(Parameter parameter) {
        return parameter.shape() == Parameter.Shape.VECTOR || parameter.shape() == Parameter.Shape.SHARES;
    }

    private static double medianDistance(double[][] sites) {
        double[] distances = IntStream.range(0, sites.length)
                .boxed()
                .flatMapToDouble(a -> IntStream.range(0, a).mapToDouble(b -> MathArrays.distance(sites[a], sites[b])))
                .filter(distance -> distance > 0)
                .sorted()
                .toArray();
        return distances.length == 0 ? 1 : distances[distances.length / 2];
    }

    /** The values that it may take, given all those of the parent node and those of its own node so far. */
    SearchAxis axis(Parameters above, Parameters own) {
        if (declaration.shape() == Parameter.Shape.SHARES) {
            return new SearchAxis(0, leftBy(own.row(declaration.name(), row), column), true, 1);
        }
        Range range = declaration.range();
        if (declaration.hasRegularLimit() && relation.isEmpty() && fixedBelow.isEmpty()) {
            return new SearchAxis(
                    Math.min(SearchAxis.LARGE, range.upper()),
                    range.lower() + SearchAxis.END_GAP,
                    false,
                    typical,
                    true);
        }
        double lower = range.lower() < -SearchAxis.LARGE ? Double.NEGATIVE_INFINITY : range.lower();
        double upper = range.upper() > 10 * SearchAxis.LARGE ? Double.POSITIVE_INFINITY : range.upper();
        double near = falling ? upper - SearchAxis.END_GAP : lower + unit * SearchAxis.END_GAP;
        if (relation.isPresent()) {
            double value = above.get(relation.get().parentKey());
            near = range.contains(value) ? value : near;
        } else if (parent != null
                && !parent.provider().equals(node.provider())
                && node.provider() instanceof ArchimedeanFamily
                && !declaration.equals(Edges.POWER)) {
            near = firstNested(edges.rule(parent, node), above.without(ModelCompiler.POWER), near);
        }
        if (fixedBelow.isPresent()) {
            double fixed = fixedBelow.getAsDouble();
            return new SearchAxis(falling ? Math.max(near, fixed) : Math.min(near, fixed), fixed, true, unit);
        }
        double far = falling ? lower : upper;
        // In a deep tree each node comes nearer to the end than its parent, and none may be rounded onto it.
        return new SearchAxis(near, Double.isInfinite(far) ? far : far + (falling ? 1e-12 : -1e-12), false, unit);
    }

    private static double leftBy(double[] shares, int count) {
        return Math.max(0, 1 - Arrays.stream(shares, 0, count).sum());
    }

    /** A node's values with this number set. The last share of a row is what the others leave. */
    Parameters set(Parameters own, double value) {
        String key = declaration.name();
        if (declaration.shape() == Parameter.Shape.VECTOR) {
            double[] vector = own.vector(key);
            vector[row] = value;
            return own.withVector(key, vector);
        }
        if (declaration.shape() == Parameter.Shape.SHARES) {
            double[][] rows = own.matrix(key);
            rows[row][column] = value;
            rows[row][rows[row].length - 1] = leftBy(rows[row], rows[row].length - 1);
            return own.with(key, rows);
        }
        return own.with(key, value);
    }

    /** Under a parent of another family, the value nearest the start of the range for which nesting is valid. */
    private double firstNested(NestingRule rule, Parameters outer, double near) {
        DoublePredicate refused =
                value -> !rule.nests(outer, rule.childOf(outer).with(declaration.name(), value));
        if (Double.isInfinite(near) || !refused.test(near)) {
            return near;
        }
        double valid = DoubleStream.iterate(1, factor -> factor < SearchAxis.LARGE, factor -> 2 * factor)
                .map(factor -> near + factor * (typical - near))
                .filter(declaration.range()::contains)
                .filter(refused.negate())
                .findFirst()
                .orElse(near);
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

    /** Its value in a model with the template's trees, if that gives one. */
    public OptionalDouble valueIn(Model model) {
        return valueIn(nodeAt(model, name).parameters());
    }

    /** Its value among those of a node, if they give one. */
    public OptionalDouble valueIn(Parameters values) {
        String key = declaration.name();
        return !values.has(key)
                ? OptionalDouble.empty()
                : OptionalDouble.of(
                        values.isScalar(key)
                                ? values.get(key)
                                : values.isVector(key) ? values.vector(key)[row] : values.get(key, row, column));
    }

    /** The node that a name such as frailty.2.theta leads to. */
    static Node nodeAt(Model model, String name) {
        Iterator<String> path = Splitter.on('.').split(name).iterator();
        Node found = (path.next().equals("frailty") ? model.frailty() : model.stdf()).orElseThrow();
        for (String step = path.next(); step.matches("\\d+"); step = path.next()) {
            found = found.children().get(Integer.parseInt(step) - 1);
        }
        return found;
    }
}
