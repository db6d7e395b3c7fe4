package org.archimax.laws;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.plugins.NestingRule;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * Draws the parameters of a node from its family's declarations alone. A number is mapped from its range onto the real
 * line, by a logarithm or a logit, and is drawn there within some distance of its typical value.
 */
final class RandomParameters {
    /** The probability that a number lies on an end of its range, where the range includes that end. */
    private static final double ON_END = 0.03;

    /** The probability that a child repeats its parent's value, and that it lies very near it. */
    private static final double LIKE_PARENT = 0.1;

    private static final double VERY_NEAR = 0.01;

    /** An end of a range beyond this, such as the limit on degrees of freedom, is not drawn. */
    private static final double LARGEST_END = 1e6;

    private static final int MAX_COMPONENTS = 3;

    private final RandomGenerator random;
    private final double spread;

    /** Draws numbers that lie up to {@code spread} from their typical values on the scale of the real line. */
    RandomParameters(RandomGenerator random, double spread) {
        this.random = random;
        this.spread = spread;
    }

    /** One of each set of alternative parameters of a family, with those that go with the coordinates among them. */
    List<Parameter> alternatives(Family family) {
        Map<String, List<Parameter>> groups = family.parameters().stream()
                .filter(parameter -> parameter.distancesOf().isEmpty())
                .collect(Collectors.groupingBy(Parameter::group, LinkedHashMap::new, Collectors.toList()));
        List<Parameter> chosen = new ArrayList<>();
        // The first of a group is the usual way to state a model, and is chosen more often.
        groups.values()
                .forEach(group -> chosen.add(group.get(random.nextBoolean() ? 0 : random.nextInt(group.size()))));
        Set<String> names = chosen.stream().map(Parameter::name).collect(Collectors.toSet());
        family.parameters().stream()
                .filter(parameter ->
                        parameter.distancesOf().filter(names::contains).isPresent())
                .forEach(chosen::add);
        return chosen;
    }

    /** The values of a top node that owns a number of variables. With {@code matrices}, it has one where it may. */
    Parameters top(List<Parameter> declared, int variables, boolean matrices) {
        Parameters values = Parameters.none();
        for (Parameter parameter : declared) {
            String name = parameter.name();
            values = switch (parameter.shape()) {
                case SCALAR -> values.with(name, number(parameter));
                case SCALAR_OR_MATRIX ->
                    matrices ? values.with(name, matrix(variables)) : values.with(name, number(parameter));
                case VECTOR -> values.withVector(name, Vectors.of(variables, j -> number(parameter)));
                case SHARES -> values.with(name, shares(variables));
                case COMPONENTS ->
                    values.withComponents(
                            name,
                            Vectors.list(
                                    1 + random.nextInt(MAX_COMPONENTS),
                                    k -> component(parameter, variables, matrices)));
                case COORDINATES ->
                    values.with(
                            name,
                            Vectors.columns(
                                    variables, j -> random.doubles(2, 0, 2).toArray()));
            };
        }
        return values;
    }

    private Parameters component(Parameter list, int variables, boolean matrices) {
        return top(list.parts(), variables, matrices && random.nextBoolean());
    }

    /** The values of a child of the same family, ordered against its parent's as the declarations say. */
    Parameters child(List<Parameter> declared, int variables, Parameters parent) {
        Parameters values = top(declared, variables, false);
        for (Parameter parameter : declared) {
            if (parent.isScalar(parameter.name())) {
                values = values.with(
                        parameter.name(), ordered(parameter, parameter.order(), parent.get(parameter.name())));
            }
        }
        return values;
    }

    /** The values of an Archimedean child, ordered against its parent's as a nesting rule says. */
    Parameters child(ArchimedeanFamily family, NestingRule rule, Parameters parent) {
        Parameters values = top(alternatives(family), 1, false);
        for (Parameter parameter : family.parameters()) {
            Optional<NestingRule.Relation> relation =
                    rule.of(parameter.name()).filter(found -> parent.has(found.parentKey()));
            if (relation.isPresent() && values.has(parameter.name())) {
                values = values.with(
                        parameter.name(),
                        ordered(
                                parameter,
                                relation.get().order(),
                                parent.get(relation.get().parentKey())));
            }
        }
        return values;
    }

    /** An outer power, which is above 1. */
    double power() {
        return 1 + Math.exp(spread * random.nextDouble(-1, 0.5));
    }

    private double number(Parameter parameter) {
        Range range = parameter.range();
        double draw = random.nextDouble();
        if (draw < ON_END && range.includesLower()) {
            return range.lower();
        }
        if (draw > 1 - ON_END && range.includesUpper() && range.upper() < LARGEST_END) {
            return range.upper();
        }
        return moved(range, parameter.typical(), spread * random.nextDouble(-1, 1));
    }

    private double ordered(Parameter parameter, Parameter.Order order, double parent) {
        double draw = random.nextDouble();
        double step =
                draw < LIKE_PARENT ? 0 : random.nextDouble() * (draw < 2 * LIKE_PARENT ? VERY_NEAR : 1 + spread / 4);
        return switch (order) {
            case FREE -> number(parameter);
            case RISING -> Math.max(parent, moved(parameter.range(), parent, step));
            case FALLING -> Math.min(parent, moved(parameter.range(), parent, -step));
            case TOP_ONLY, INHERITED -> parent;
        };
    }

    /** A value moved by a distance on the scale of the real line. One on an end of the range starts just inside it. */
    private static double moved(Range range, double value, double distance) {
        double above = Math.max(value - range.lower(), value == range.lower() ? VERY_NEAR : 0);
        double below = Math.max(range.upper() - value, value == range.upper() ? VERY_NEAR : 0);
        double result;
        if (Double.isFinite(above) && Double.isFinite(below)) {
            result = range.lower() + (range.upper() - range.lower()) / (1 + below / above * Math.exp(-distance));
        } else if (Double.isFinite(above)) {
            result = range.lower() + above * Math.exp(distance);
        } else {
            result = Double.isFinite(below) ? range.upper() - below * Math.exp(-distance) : value + distance;
        }
        return distance == 0 ? value : result;
    }

    /**
     * A matrix of correlations or of squared distances, both made from random vectors with a common part. The
     * declarations do not say which of the two a family takes, so the caller draws again if it is refused.
     */
    private double[][] matrix(int size) {
        double[] common = Vectors.of(size + 1, k -> random.nextGaussian());
        double noise = Math.exp(spread / 2 * random.nextDouble(-1, 0.5));
        double[][] points =
                Vectors.columns(size, j -> Vectors.of(size + 1, k -> common[k] + noise * random.nextGaussian()));
        double[][] gram = Matrices.gram(points);
        return random.nextBoolean()
                ? Matrices.of(size, (a, b) -> a == b ? 1 : gram[a][b] / Math.sqrt(gram[a][a] * gram[b][b]))
                : Matrices.of(size, (a, b) -> Math.pow(MathArrays.distance(points[a], points[b]), 2) / size);
    }

    private double[][] shares(int variables) {
        int columns = 2 + random.nextInt(3);
        return Vectors.columns(
                variables,
                j -> MathArrays.normalizeArray(Vectors.of(columns, k -> Math.exp(spread * random.nextDouble())), 1));
    }
}
