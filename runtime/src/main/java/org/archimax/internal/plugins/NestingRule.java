package org.archimax.internal.plugins;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Nesting;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;

/**
 * How the parameters of a child must relate to its parent's. Within a family the declarations say it. Otherwise it is
 * found by asking which members nest. Immutable.
 */
public final class NestingRule {
    /** The parent of the trials lies this factor off its typical values, so that no relation holds by chance. */
    private static final double OFFSET = 1.137;

    /** A relation is tried at the parent's value, and this share above and below it. */
    private static final double STEP = 1e-3;

    private static final int MAX_TRIALS = 1000;

    /**
     * A parameter of the parent, and whether the child's must be at least, at most, or with
     * {@link Parameter.Order#INHERITED} just that.
     */
    public record Relation(String parentKey, Parameter.Order order) {}

    final Parameters parent;
    private final ArchimedeanFamily above;
    private final ArchimedeanFamily family;
    private final Optional<Parameters> child;
    private final Map<String, Relation> relations = new HashMap<>();

    private NestingRule(ArchimedeanFamily above, ArchimedeanFamily family) {
        this.above = above;
        this.family = family;
        Parameters moved = above.typical(1);
        for (Parameter parameter : above.parameters()) {
            double value = OFFSET * parameter.typical();
            moved = moved.has(parameter.name()) && parameter.range().contains(value)
                    ? moved.with(parameter.name(), value)
                    : moved;
        }
        parent = moved;
        child = above.equals(family)
                ? Optional.of(parent)
                : trials().stream().filter(values -> nests(parent, values)).findFirst();
        for (Parameter parameter : family.parameters()) {
            if (!above.equals(family) || parameter.order() == Parameter.Order.FREE) {
                child.filter(values -> values.has(parameter.name()))
                        .flatMap(values -> relation(parameter, values))
                        .ifPresent(relation -> relations.put(parameter.name(), relation));
            } else {
                relations.put(
                        parameter.name(),
                        new Relation(
                                parameter.name(),
                                parameter.order() == Parameter.Order.TOP_ONLY
                                        ? Parameter.Order.INHERITED
                                        : parameter.order()));
            }
        }
    }

    /** The rule for the members of one family under those of another. */
    public static NestingRule of(ArchimedeanFamily above, ArchimedeanFamily family) {
        return new NestingRule(above, family);
    }

    /**
     * The nesting that the child's family knows, or else the parent's, or else the generators themselves. A family may
     * refuse the values with a {@link ParameterException}.
     */
    public static Optional<Nesting> find(
            ArchimedeanFamily above, Parameters outer, ArchimedeanFamily family, Parameters inner) {
        return family.nesting(above.name(), outer, family.name(), inner)
                .or(() -> above.nesting(above.name(), outer, family.name(), inner))
                .or(() -> family.create(inner).nestingUnder(above.create(outer)));
    }

    /** Whether one member is known to nest under another. */
    public boolean nests(Parameters outer, Parameters inner) {
        try {
            return find(above, outer, family, inner).isPresent();
        } catch (ParameterException violated) {
            return false;
        }
    }

    /** Every way to give each of the child's parameters its typical value or one of the parent's. */
    private List<Parameters> trials() {
        List<Parameters> trials = List.of(family.typical(1));
        for (Parameter parameter : family.parameters()) {
            trials = trials.stream()
                    .flatMap(values -> Stream.concat(
                            Stream.of(values),
                            parent.names().stream()
                                    .map(parent::get)
                                    .filter(value -> values.has(parameter.name())
                                            && parameter.range().contains(value))
                                    .map(value -> values.with(parameter.name(), value))))
                    .limit(MAX_TRIALS)
                    .toList();
        }
        return trials;
    }

    private Optional<Relation> relation(Parameter parameter, Parameters values) {
        for (String key : parent.names()) {
            double value = parent.get(key);
            DoublePredicate valid = x -> nests(parent, values.with(parameter.name(), x));
            double step = STEP * Math.abs(value);
            if (parameter.range().contains(value - step)
                    && parameter.range().contains(value + step)
                    && valid.test(value)) {
                boolean up = valid.test(value + step);
                boolean down = valid.test(value - step);
                if (!up || !down) {
                    return Optional.of(new Relation(
                            key,
                            up ? Parameter.Order.RISING : down ? Parameter.Order.FALLING : Parameter.Order.INHERITED));
                }
            }
        }
        return Optional.empty();
    }

    /** The relation of one of the child's parameters, if it has one. */
    public Optional<Relation> of(String key) {
        return Optional.ofNullable(relations.get(key));
    }

    /** A child that meets every relation to a parent with these values. */
    public Parameters childOf(Parameters outer) {
        Parameters values = child.orElse(family.typical(1));
        for (Map.Entry<String, Relation> relation : relations.entrySet()) {
            String key = relation.getValue().parentKey;
            values = outer.has(key) && values.has(relation.getKey())
                    ? values.with(relation.getKey(), outer.get(key))
                    : values;
        }
        return values;
    }

    /** A child of the trials' parent that differs from it wherever it may. */
    Optional<Parameters> strongerChild() {
        Parameters values = childOf(parent);
        for (Parameter parameter : family.parameters()) {
            for (double factor :
                    values.has(parameter.name()) ? new double[] {OFFSET * OFFSET, 1 / OFFSET} : new double[0]) {
                Parameters moved = values.with(parameter.name(), factor * values.get(parameter.name()));
                values = parameter.range().contains(moved.get(parameter.name())) && nests(parent, moved)
                        ? moved
                        : values;
            }
        }
        return Optional.of(values).filter(inner -> nests(parent, inner));
    }
}
