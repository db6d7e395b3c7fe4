package org.archimax.fit;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;

/** A table of numbers with named columns, in which NaN marks a missing value. Immutable. */
public final class Observations {
    private final List<String> names;
    private final double[][] columns;

    private Observations(List<String> names, double[][] columns) {
        this.names = List.copyOf(names);
        this.columns = columns;
        if (names.isEmpty() || names.size() != columns.length || new HashSet<>(names).size() < names.size()) {
            throw new InputException(
                    "the data need one distinct name for each of their " + columns.length + " columns");
        }
        if (Arrays.stream(columns).anyMatch(column -> column.length != columns[0].length)) {
            throw new InputException("the columns differ in length. Mark missing values with NaN");
        }
    }

    /**
     * {@return a copy of a table that is given by rows}
     *
     * @param names the names of the columns
     * @param rows one array for each observation
     */
    public static Observations ofRows(List<String> names, double[][] rows) {
        double[][] columns = new double[names.size()][rows.length];
        for (int i = 0; i < rows.length; i++) {
            if (rows[i].length != columns.length) {
                throw new InputException("row " + (i + 1) + " has " + rows[i].length + " values for " + columns.length
                        + " names. Give one for each");
            }
            for (int j = 0; j < columns.length; j++) {
                columns[j][i] = rows[i][j];
            }
        }
        return new Observations(names, columns);
    }

    /**
     * {@return a copy of a table that is given by columns}
     *
     * @param names the names of the columns
     * @param columns one array for each variable
     */
    public static Observations ofColumns(List<String> names, double[][] columns) {
        return new Observations(
                names, Arrays.stream(columns).map(double[]::clone).toArray(double[][]::new));
    }

    /** {@return the names of the columns} */
    public List<String> names() {
        return names;
    }

    /** {@return the number of rows} */
    public int rows() {
        return columns[0].length;
    }

    /**
     * {@return a copy of one column}
     *
     * @param name its name
     */
    public double[] column(String name) {
        return columns[index(name)].clone();
    }

    private int index(String name) {
        int index = names.indexOf(name);
        if (index < 0) {
            throw new InputException(
                    "the data have no numeric column " + Names.quote(name) + ". " + Names.suggest(name, names));
        }
        return index;
    }

    /**
     * {@return some of the columns}
     *
     * @param chosen their names, in the order wanted
     */
    public Observations select(List<String> chosen) {
        return new Observations(
                chosen, chosen.stream().map(name -> columns[index(name)]).toArray(double[][]::new));
    }

    /** {@return the rows in which no value is missing} */
    public Observations complete() {
        int[] kept = IntStream.range(0, rows())
                .filter(i -> Arrays.stream(columns).noneMatch(column -> Double.isNaN(column[i])))
                .toArray();
        if (kept.length == rows()) {
            return this;
        }
        return new Observations(
                names,
                Arrays.stream(columns)
                        .map(column ->
                                Arrays.stream(kept).mapToDouble(i -> column[i]).toArray())
                        .toArray(double[][]::new));
    }

    /**
     * {@return log(x_t / x_(t−1)) for prices in order of time} A return is missing if either of its prices is.
     *
     * @throws InputException if a price is not positive
     */
    public Observations logReturns() {
        double[][] returns = new double[columns.length][Math.max(0, rows() - 1)];
        for (int j = 0; j < columns.length; j++) {
            for (int i = 0; i < rows(); i++) {
                if (columns[j][i] <= 0) {
                    throw new InputException("data row " + (i + 1) + ", column " + Names.quote(names.get(j)) + ": "
                            + Decimal.of(columns[j][i])
                            + " is not a positive price, so it has no log return. Correct it, or mark it missing");
                }
                if (i > 0) {
                    returns[j][i - 1] = Math.log(columns[j][i] / columns[j][i - 1]);
                }
            }
        }
        return new Observations(names, returns);
    }
}
