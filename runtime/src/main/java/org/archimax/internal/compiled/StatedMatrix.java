package org.archimax.internal.compiled;

import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.MatrixConstraint;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * A matrix as a person or a spreadsheet wrote it. It makes the matrix symmetric and valid if it is off only by rounding
 * or if the node asks for that, and otherwise refuses it and names the variables at fault.
 */
final class StatedMatrix {
    /** A change below this share of the largest entry counts as rounding, however many digits were written. */
    private static final double NEGLIGIBLE = 1.01e-4;

    /** Numbers with fewer decimals than this are taken as meant, and not as rounded. */
    private static final int FEWEST_DECIMALS = 2;

    private final Node node;
    private final String key;
    private final double[][] stated;
    private final double size;
    private final Function<String, InputException> mistake;
    private final Consumer<String> notes;

    /** Takes a square matrix of finite numbers. */
    StatedMatrix(Node node, String key, Function<String, InputException> mistake, Consumer<String> notes) {
        this.node = node;
        this.key = key;
        this.mistake = mistake;
        this.notes = notes;
        stated = node.parameters().matrix(key);
        size = entries(stated).map(Math::abs).max().orElse(0);
    }

    private static DoubleStream entries(double[][] matrix) {
        return Arrays.stream(matrix).flatMapToDouble(Arrays::stream);
    }

    private static int decimals(double value) {
        return new BigDecimal(Decimal.of(value)).stripTrailingZeros().scale();
    }

    /** How far rounding to some decimals can have moved an entry. */
    private double rounding(int decimals) {
        return Math.max(NEGLIGIBLE * size, decimals < FEWEST_DECIMALS ? 0 : 0.5 * Math.pow(10, -decimals));
    }

    /** The matrix with each pair of mirror entries replaced by their mean. */
    double[][] symmetric() {
        for (int i = 0; i < stated.length && !node.nearest(); i++) {
            for (int j = 0; j < i; j++) {
                double a = stated[i][j];
                double b = stated[j][i];
                if (a != b && Math.abs(a - b) > rounding(Math.min(decimals(a), decimals(b)))) {
                    throw mistake.apply("the " + key + " matrix is not symmetric: row " + (i + 1) + ", column "
                            + (j + 1) + " is " + Decimal.of(a) + " and its mirror is " + Decimal.of(b) + ", for "
                            + names(List.of(j, i)) + ". Make them equal");
                }
            }
        }
        double[][] mean = Matrices.of(stated.length, (i, j) -> (stated[i][j] + stated[j][i]) / 2);
        report("symmetric", stated, mean, "");
        return mean;
    }

    /**
     * The matrix itself if it is valid, and otherwise the nearest valid one.
     *
     * @param matrix the symmetric matrix, on the scale of the family's own parameter
     * @param parameter the name of that parameter
     */
    double[][] valid(double[][] matrix, String parameter, MatrixConstraint constraint) {
        if (constraint.holds(matrix)) {
            return matrix;
        }
        double[][] nearest = constraint.nearest(matrix);
        double[] changes = Vectors.of(matrix.length, i -> MathArrays.distanceInf(matrix[i], nearest[i]));
        String converted = parameter.equals(key) ? "" : ", turned into a " + parameter + " matrix,";
        if (!node.nearest()
                && Doubles.max(changes)
                        > rounding(entries(stated)
                                .mapToInt(StatedMatrix::decimals)
                                .max()
                                .orElseThrow())) {
            throw mistake.apply("the " + key + " matrix" + converted + " is not " + constraint.description()
                    + ": the entries among "
                    + names(atFault(matrix, changes, constraint))
                    + " contradict each other. Correct them, or add 'nearest: true' to use the nearest valid matrix, which changes an entry by up to "
                    + Decimal.rounded(Doubles.max(changes), 2));
        }
        report(constraint.description(), matrix, nearest, converted);
        return nearest;
    }

    /**
     * Some rows whose submatrix is invalid, of which none can be left out. Those that the repair changes most are kept
     * first.
     */
    private static List<Integer> atFault(double[][] matrix, double[] changes, MatrixConstraint constraint) {
        Predicate<List<Integer>> invalid = rows -> !rows.isEmpty()
                && !constraint.holds(Matrices.of(rows.size(), (a, b) -> matrix[rows.get(a)][rows.get(b)]));
        List<Integer> order = IntStream.range(0, matrix.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -changes[i]))
                .toList();
        int count = 1;
        while (count < order.size() && !invalid.test(order.subList(0, count))) {
            count = Math.min(order.size(), 2 * count);
        }
        List<Integer> rows = order.subList(0, count);
        for (int row : Lists.reverse(rows)) {
            List<Integer> fewer = rows.stream().filter(other -> other != row).toList();
            rows = invalid.test(fewer) ? fewer : rows;
        }
        return rows.stream().sorted().toList();
    }

    /** Notes the largest change, unless it is negligible. */
    private void report(String property, double[][] before, double[][] after, String converted) {
        int d = before.length;
        IntToDoubleFunction change = k -> Math.abs(before[k / d][k % d] - after[k / d][k % d]);
        int worst = IntStream.range(0, d * d)
                .reduce(0, (a, b) -> change.applyAsDouble(b) > change.applyAsDouble(a) ? b : a);
        if (d > 0 && change.applyAsDouble(worst) > NEGLIGIBLE * size) {
            notes.accept(
                    "the " + key + " matrix" + converted + " of " + NodeLocations.describe(node) + " is not " + property
                            + ", and is replaced by the nearest matrix that is. The largest change is "
                            + Decimal.rounded(change.applyAsDouble(worst), 2)
                            + ", for " + names(List.of(worst / d, worst % d)) + ", from "
                            + Decimal.rounded(before[worst / d][worst % d], 4)
                            + " to " + Decimal.rounded(after[worst / d][worst % d], 4));
        }
    }

    /** A matrix has a row for each of the node's own variables, and then one for each child. */
    private String names(List<Integer> rows) {
        int own = node.variables().size();
        return Names.list(rows.stream()
                .map(row -> row < own
                        ? node.variables().get(row)
                        : node.children().get(row - own).name().orElse("child " + (row - own + 1)))
                .toList());
    }
}
