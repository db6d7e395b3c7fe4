package org.archimax.internal.compiled;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Family;
import org.archimax.api.MatrixConstraint;
import org.archimax.api.PairMatrixFamily;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fault.InputException;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.model.Node;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/** Holds one node's parameters against its family's declarations, and turns τ into the family's own parameter. */
final class ParameterCheck {
    private static final String TAU = "tau";
    /** Beyond this size or its reciprocal, even logarithms of the frailties could overflow. */
    private static final double EXTREME = 1e100;

    /** A row of shares may miss 1 by this much, as rounded numbers do. It is then rescaled. */
    private static final double SHARES_TOLERANCE = 1e-3;

    private static final int MAX_MATRIX = 2000;

    private final Node node;
    private final Family family;

    /** What a parent of the same family passes down; null under any other. */
    private final @Nullable Parameters parent;

    private final boolean template;
    private final List<Parameter> declared;

    /** Whether a message must say which node it is about. */
    private final boolean nested;

    /** Receives what was changed in a matrix. */
    private final Consumer<String> notes;

    /** A check of values that stand alone. */
    ParameterCheck(Node node, Family family, @Nullable Parameters parent, boolean template) {
        this(node, family, parent, template, false, note -> {});
    }

    ParameterCheck(
            Node node,
            Family family,
            @Nullable Parameters parent,
            boolean template,
            boolean nested,
            Consumer<String> notes) {
        this.nested = nested;
        this.notes = notes;
        this.node = node;
        this.family = family;
        this.parent = parent;
        this.template = template;
        this.declared = family.parameters();
    }

    private InputException mistake(String key, String message) {
        return InputErrors.at(nested ? NodeLocations.of(node, key) : node.location(key), message);
    }

    private boolean takesTau() {
        return family instanceof ArchimedeanFamily
                ? !declared.isEmpty()
                : declared.size() == 1 && family.parameterForTau(0.5).isPresent();
    }

    Parameters values() {
        Parameters values = node.parameters();
        boolean takesPower = family instanceof ArchimedeanFamily && !declared.isEmpty();
        for (String key :
                Stream.concat(values.names().stream(), node.free().stream()).toList()) {
            Optional<Parameter> parameter =
                    declared.stream().filter(p -> p.name().equals(key)).findFirst();
            if (node.free().contains(key)
                    && (parameter.isPresent() || (key.equals(ModelCompiler.POWER) && takesPower))) {
                if (!template) {
                    throw mistake(
                            key,
                            "'" + key
                                    + "' is marked free, as in a template. Give it a value, or estimate it with FitOptions.withTemplate");
                }
            } else if (parameter.isPresent()) {
                values = checked(values, parameter.get());
            } else if (rankCorrelations().containsKey(key) && values.has(key)) {
                values = fromRanks(values, key);
            } else if (key.equals(ModelCompiler.POWER) && takesPower) {
                scalar(key, Range.atLeast(1));
            } else if (!(key.equals(TAU) && takesTau()) || node.free().contains(key)) {
                List<String> keys =
                        new ArrayList<>(declared.stream().map(Parameter::name).toList());
                keys.addAll(takesTau() ? List.of(TAU) : List.of());
                keys.addAll(rankCorrelations().keySet());
                keys.addAll(takesPower ? List.of(ModelCompiler.POWER) : List.of());
                keys.addAll(List.of("family", "name", "variables", "children"));
                throw mistake(
                        key,
                        "unknown key " + Names.quote(key) + " for " + family.name() + ". " + Names.suggest(key, keys));
            }
        }
        List<Parameter> missing = new ArrayList<>();
        for (Parameter parameter : declared) {
            values = inherited(values, parameter);
            if (parameter.group().equals(parameter.name()) && isMissing(parameter, values)) {
                missing.add(parameter);
            }
        }
        if (values.has(TAU)) {
            return withoutTau(values, missing);
        }
        if (!missing.isEmpty() && (!template || missing.get(0).shape() == Parameter.Shape.COORDINATES)) {
            List<String> keys = new ArrayList<>(group(missing.get(0)));
            keys.addAll(takesTau() && missing.size() == 1 ? List.of(TAU) : List.of());
            throw mistake(
                    "family",
                    "this " + family.name() + " node has no '" + String.join("' or '", keys)
                            + "'. Give it, or estimate it with FitOptions.withTemplate");
        }
        return values;
    }

    /** The values with those that hold for the whole tree, which a d-norm family is handed at its top node only. */
    Parameters forChildren(Parameters values) {
        Parameters all = values;
        for (Parameter parameter : declared) {
            all = parent != null
                            && isInherited(parameter)
                            && parent.isScalar(parameter.name())
                            && !all.has(parameter.name())
                    ? all.with(parameter.name(), parent.get(parameter.name()))
                    : all;
        }
        return all;
    }

    private boolean isInherited(Parameter parameter) {
        return parent != null
                && (parameter.order() == Parameter.Order.TOP_ONLY || parameter.order() == Parameter.Order.INHERITED);
    }

    private Parameters inherited(Parameters values, Parameter parameter) {
        String key = parameter.name();
        if (parent == null || !isInherited(parameter)) {
            return values;
        }
        boolean topOnly = parameter.order() == Parameter.Order.TOP_ONLY;
        if (topOnly
                && values.has(key)
                && !(parent.isScalar(key) && values.isScalar(key) && parent.get(key) == values.get(key))) {
            throw mistake(
                    key, "'" + key + "' holds for the whole tree. Give it at the top node only, or repeat that value");
        }
        if (topOnly && family instanceof DNormFamily) {
            return values.without(key);
        }
        return values.has(key) || !parent.isScalar(key) ? values : values.with(key, parent.get(key));
    }

    private List<String> group(Parameter primary) {
        return declared.stream()
                .filter(p -> p.group().equals(primary.name()))
                .map(Parameter::name)
                .toList();
    }

    /** Whether the node needs a parameter, or an alternative to it, and gives none. */
    private boolean isMissing(Parameter primary, Parameters values) {
        List<String> given = group(primary).stream()
                .filter(key -> values.has(key) || node.free().contains(key))
                .toList();
        if (given.size() > 1) {
            throw mistake(
                    given.get(1), "both '" + given.get(0) + "' and '" + given.get(1) + "' are given. Keep one of them");
        }
        boolean applies = primary.distancesOf().map(values::has).orElse(true);
        if (!applies && !given.isEmpty()) {
            throw mistake(
                    given.get(0),
                    "'" + given.get(0) + "' goes with '" + primary.distancesOf().orElseThrow()
                            + "'. Give those too, or remove it");
        }
        return applies
                && given.stream().noneMatch(values::has)
                && !(isInherited(primary) && (template || family instanceof DNormFamily));
    }

    /** Some values with those of one parameter checked, and brought into its shape. */
    Parameters checked(Parameters values, Parameter parameter) {
        String key = parameter.name();
        if (values.isMatrix(key) && parameter.takesMatrix()) {
            return values.with(key, matrix(key, key, DoubleUnaryOperator.identity()));
        }
        int count = node.variables().size();
        if (parameter.shape() == Parameter.Shape.VECTOR) {
            double[] vector = values.isScalar(key)
                    ? DoubleStream.generate(() -> values.get(key)).limit(count).toArray()
                    : values.isVector(key) ? values.vector(key) : new double[0];
            requireCount(key, vector.length, "a list with one number");
            Arrays.stream(vector).forEach(value -> inRange(key, value, parameter.range()));
            return values.withVector(key, vector);
        }
        boolean components = parameter.shape() == Parameter.Shape.COMPONENTS;
        if ((components || parameter.shape() == Parameter.Shape.SHARES) && template && values.isScalar(key)) {
            double number = scalar(key, components ? parameter.range() : new Range(2, true, MAX_MATRIX, true));
            if (number != Math.rint(number)) {
                throw mistake(
                        key,
                        "'" + key + "' is " + Decimal.of(number) + ". Give "
                                + (components
                                        ? "a list, or a whole number of components"
                                        : "rows, or a whole number of columns")
                                + " to estimate");
            }
            return values;
        }
        if (components) {
            return values.withComponents(key, ComponentsCheck.checked(node, family, parameter));
        }
        if (parameter.shape() == Parameter.Shape.SHARES || parameter.shape() == Parameter.Shape.COORDINATES) {
            return values.with(key, rows(values, parameter));
        }
        scalar(key, parameter.range());
        return values;
    }

    private void requireCount(String key, int count, String what) {
        if (count != node.variables().size()) {
            throw mistake(
                    key,
                    "'" + key + "' needs " + what + " for each of the node's "
                            + node.variables().size() + " own variables, in their order");
        }
    }

    /** A list of single numbers counts as rows of one column. */
    private double[][] rows(Parameters values, Parameter parameter) {
        String key = parameter.name();
        double[][] rows = values.isMatrix(key)
                ? values.matrix(key)
                : values.isVector(key)
                        ? Arrays.stream(values.vector(key))
                                .mapToObj(x -> new double[] {x})
                                .toArray(double[][]::new)
                        : new double[0][];
        requireCount(key, rows.length, "one row");
        for (int j = 0; j < rows.length; j++) {
            String row = "row " + (j + 1) + " of '" + key + "'";
            if (rows[j].length == 0 || rows[j].length != rows[0].length) {
                throw mistake(
                        key, row + " has " + rows[j].length + " numbers. Give every row as many, and at least one");
            }
            Arrays.stream(rows[j]).forEach(value -> inRange(key, value, parameter.range()));
            double sum = Arrays.stream(rows[j]).sum();
            if (parameter.shape() == Parameter.Shape.SHARES && Math.abs(sum - 1) > 1e-14) {
                if (Math.abs(sum - 1) > SHARES_TOLERANCE + 1e-12) {
                    throw mistake(key, row + " adds up to " + Decimal.rounded(sum, 6) + ". Make it add up to 1");
                }
                Columns.scale(1 / sum, rows[j], rows[j], rows[j].length);
            }
        }
        return rows;
    }

    private double scalar(String key, Range range) {
        if (!node.parameters().isScalar(key)) {
            throw mistake(
                    key,
                    "'" + key + "' is a " + (node.parameters().isMatrix(key) ? "matrix" : "list")
                            + ". Give one number");
        }
        return inRange(key, node.parameters().get(key), range);
    }

    private double inRange(String key, double value, Range range) {
        if (!range.contains(value)) {
            boolean negative = value < 0 && family instanceof ArchimedeanFamily && !key.equals(ModelCompiler.POWER);
            throw mistake(
                    key,
                    "'" + key + "' is " + Decimal.of(value) + ", but " + family.name() + " needs it in " + range
                            + (negative
                                    ? ". A negative value would mean negative dependence, which no frailty gives: that generator"
                                            + " is not completely monotone, and so is outside this class. Use a positive value and"
                                            + " list one of the variables under 'flip'"
                                    : ". Choose a value in that range"));
        }
        if (Math.abs(value) > EXTREME || (value != 0 && Math.abs(value) < 1 / EXTREME)) {
            throw mistake(
                    key,
                    "'" + key + "' is " + Decimal.of(value)
                            + ", past the limit of 1e-100 to 1e100. Choose a milder value");
        }
        return value;
    }

    private Map<String, DoubleUnaryOperator> rankCorrelations() {
        return family instanceof PairMatrixFamily pairs ? new TreeMap<>(pairs.rankCorrelations()) : Map.of();
    }

    /** Lets a rank correlation stand for the parameter of the pairs. */
    private Parameters fromRanks(Parameters values, String key) {
        String own = ((PairMatrixFamily) family).pairParameter();
        for (String other : Iterables.concat(List.of(own), rankCorrelations().keySet())) {
            if (!other.equals(key)
                    && (node.parameters().has(other) || node.free().contains(other))) {
                throw mistake(key, "both '" + other + "' and '" + key + "' are given. Keep one of them");
            }
        }
        DoubleUnaryOperator convert = Objects.requireNonNull(rankCorrelations().get(key));
        Range range = new Range(-1, true, 1, true);
        return values.isMatrix(key)
                ? values.without(key)
                        .with(own, matrix(key, own, value -> convert.applyAsDouble(inRange(key, value, range))))
                : values.without(key).with(own, convert.applyAsDouble(scalar(key, range)));
    }

    /** The matrix under a key, converted into one of a parameter, symmetric and valid. */
    private double[][] matrix(String key, String parameter, DoubleUnaryOperator convert) {
        double[][] matrix = node.parameters().matrix(key);
        int size = node.variables().size() + node.children().size();
        if (matrix.length > MAX_MATRIX) {
            throw mistake(key, "the matrix has more rows than the limit of 2,000. Use a tree of scalars");
        }
        if (matrix.length != size || Arrays.stream(matrix).anyMatch(row -> row.length != size)) {
            throw mistake(
                    key,
                    "the " + key + " matrix must be " + size + " by " + size + ": one row and column for each of the"
                            + " node's " + node.variables().size() + " own variables and "
                            + node.children().size() + " children");
        }
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                if (!(Math.abs(matrix[i][j]) <= EXTREME)) {
                    throw mistake(
                            key,
                            "the " + key + " matrix is not finite, or is past 1e100, at " + place(i, j)
                                    + ". Correct that entry");
                }
            }
        }
        StatedMatrix stated = new StatedMatrix(node, key, message -> mistake(key, message), notes);
        double[][] converted = Arrays.stream(stated.symmetric())
                .map(row -> Vectors.map(row, convert))
                .toArray(double[][]::new);
        Optional<MatrixConstraint> constraint =
                family instanceof PairMatrixFamily pairs ? pairs.constraint(parameter) : Optional.empty();
        return constraint
                .map(condition -> stated.valid(converted, parameter, condition))
                .orElse(converted);
    }

    private static String place(int i, int j) {
        return "row " + (i + 1) + ", column " + (j + 1);
    }

    /** Lets τ stand for the one parameter that is missing. */
    private Parameters withoutTau(Parameters given, List<Parameter> missing) {
        List<String> open = declared.stream()
                .filter(p -> p.group().equals(p.name()) && group(p).stream().noneMatch(given::has))
                .map(Parameter::name)
                .toList();
        if (missing.isEmpty()) {
            throw mistake(
                    TAU,
                    "both '"
                            + declared.stream()
                                    .map(Parameter::name)
                                    .filter(given::has)
                                    .collect(Collectors.joining("', '"))
                            + "' and 'tau' are given. Keep one of them");
        }
        if (open.size() > 1) {
            throw mistake(TAU, "'tau' stands for one parameter. Give all but one of " + Names.list(open));
        }
        Parameter parameter = missing.get(0);
        Parameters others = given.without(TAU).without(ModelCompiler.POWER);
        double tau = scalar(TAU, new Range(0, true, 1, false));
        OptionalDouble value = PluginFaults.calling(family, values -> node.location(TAU), () -> {
            OptionalDouble direct = declared.size() == 1 ? family.parameterForTau(tau) : OptionalDouble.empty();
            return direct.isEmpty() && family instanceof ArchimedeanFamily archimedean
                    ? KendallTau.invert(archimedean, others, parameter, tau)
                    : direct;
        });
        if (value.isEmpty() || !parameter.range().contains(value.getAsDouble()) || (tau > 0 && tau < 1 / EXTREME)) {
            throw mistake(
                    TAU,
                    "no " + family.name() + " member " + (declared.size() > 1 ? "with " + others + " " : "")
                            + "has tau " + Decimal.of(tau)
                            + (family instanceof ArchimedeanFamily archimedean
                                    ? "; its tau lies " + KendallTau.span(archimedean, others, parameter)
                                    : "")
                            + ". Choose another value or family");
        }
        return given.without(TAU).with(parameter.name(), value.getAsDouble());
    }
}
