package org.archimax.internal.compiled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fault.InputException;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;

/** Holds one node's parameters against its family's declarations, and turns τ into the family's own parameter. */
final class ParameterCheck {
    private static final String TAU = "tau";
    /** Beyond this size or its reciprocal, even logarithms of the frailties could overflow. */
    private static final double EXTREME = 1e100;

    private static final int MAX_MATRIX = 2000;

    private final Node node;
    private final Family family;
    private final boolean underOwnFamily;
    private final boolean template;
    private final List<Parameter> declared;

    ParameterCheck(Node node, Family family, boolean underOwnFamily, boolean template) {
        this.node = node;
        this.family = family;
        this.underOwnFamily = underOwnFamily;
        this.template = template;
        this.declared = family.parameters();
    }

    private InputException mistake(String key, String message) {
        return InputErrors.at(node.location(key), message);
    }

    private boolean takesTau() {
        return declared.size() == 1
                && (family instanceof ArchimedeanFamily
                        || family.parameterForTau(0.5).isPresent());
    }

    Parameters values() {
        Parameters values = node.parameters();
        boolean takesPower = family instanceof ArchimedeanFamily && !declared.isEmpty();
        for (String key : values.names()) {
            Optional<Parameter> parameter =
                    declared.stream().filter(p -> p.name().equals(key)).findFirst();
            if (parameter.isPresent()) {
                values = checked(values, parameter.get());
            } else if (key.equals(ModelCompiler.POWER) && takesPower) {
                scalar(key, Range.atLeast(1));
            } else if (!(key.equals(TAU) && takesTau())) {
                List<String> keys =
                        new ArrayList<>(declared.stream().map(Parameter::name).toList());
                keys.addAll(takesTau() ? List.of(TAU) : List.of());
                keys.addAll(takesPower ? List.of(ModelCompiler.POWER) : List.of());
                keys.addAll(List.of("family", "variables", "children"));
                throw mistake(
                        key,
                        "unknown key " + Names.quote(key) + " for " + family.name() + ". " + Names.suggest(key, keys));
            }
        }
        for (Parameter parameter : declared) {
            if (parameter.group().equals(parameter.name())) {
                requireOne(parameter);
            }
        }
        return values.has(TAU) ? values.without(TAU).with(declared.get(0).name(), fromTau()) : values;
    }

    private void requireOne(Parameter primary) {
        List<String> group = new ArrayList<>();
        declared.stream().filter(p -> p.group().equals(primary.name())).forEach(p -> group.add(p.name()));
        if (takesTau()) {
            group.add(TAU);
        }
        List<String> given = group.stream().filter(node.parameters()::has).toList();
        if (given.size() > 1) {
            throw mistake(
                    given.get(1), "both '" + given.get(0) + "' and '" + given.get(1) + "' are given. Keep one of them");
        }
        boolean inherited = primary.order() == Parameter.Order.TOP_ONLY && underOwnFamily;
        if (inherited && !given.isEmpty()) {
            throw mistake(
                    given.get(0), "'" + given.get(0) + "' holds for the whole tree. Give it at the top node only");
        }
        if (given.isEmpty() && !inherited && !template) {
            throw mistake(
                    "family",
                    "this " + family.name() + " node has no '" + String.join("' or '", group)
                            + "'. Give it, or estimate it with fit --model");
        }
    }

    private Parameters checked(Parameters values, Parameter parameter) {
        String key = parameter.name();
        if (values.isMatrix(key) && parameter.takesMatrix()) {
            return values.with(key, symmetric(key, values.matrix(key)));
        }
        scalar(key, parameter.range());
        return values;
    }

    private double scalar(String key, Range range) {
        if (node.parameters().isMatrix(key)) {
            throw mistake(key, "'" + key + "' is a matrix. Give one number");
        }
        double value = node.parameters().get(key);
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

    private double[][] symmetric(String key, double[][] matrix) {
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
            for (int j = 0; j <= i; j++) {
                double a = matrix[i][j];
                double b = matrix[j][i];
                if (!(Math.abs(a) <= EXTREME && Math.abs(b) <= EXTREME)) {
                    throw mistake(
                            key,
                            "the " + key + " matrix is not finite, or is past 1e100, at " + place(i, j)
                                    + ". Correct that entry");
                }
                if (Math.abs(a - b) > 1e-12 * Math.max(Math.abs(a), Math.abs(b)) + 1e-15 * Math.abs(matrix[i][i])) {
                    throw mistake(
                            key,
                            "the " + key + " matrix is not symmetric: " + place(i, j) + " is " + Decimal.of(a)
                                    + " and its mirror is " + Decimal.of(b) + ". Make them equal");
                }
                matrix[j][i] = a;
            }
        }
        return matrix;
    }

    private static String place(int i, int j) {
        return "row " + (i + 1) + ", column " + (j + 1);
    }

    private double fromTau() {
        double tau = scalar(TAU, new Range(0, true, 1, false));
        Parameter parameter = declared.get(0);
        OptionalDouble value = PluginFaults.calling(family, values -> node.location(TAU), () -> {
            OptionalDouble direct = family.parameterForTau(tau);
            return direct.isEmpty() && family instanceof ArchimedeanFamily archimedean
                    ? KendallTau.invert(archimedean, tau)
                    : direct;
        });
        if (value.isEmpty() || !parameter.range().contains(value.getAsDouble()) || (tau > 0 && tau < 1 / EXTREME)) {
            throw mistake(
                    TAU,
                    "no " + family.name() + " member has tau " + Decimal.of(tau)
                            + (family instanceof ArchimedeanFamily archimedean
                                    ? "; its tau lies " + KendallTau.span(archimedean)
                                    : "")
                            + ". Choose another value or family");
        }
        return value.getAsDouble();
    }
}
