package org.archimax.fit;

import com.google.common.collect.Maps;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.jspecify.annotations.Nullable;

/**
 * A table with named columns. Each {@link Cell} is a value, an interval or missing, and each row may have a weight. In
 * arrays of numbers, NaN marks a missing value. Immutable.
 */
public final class Observations {
    private final List<String> names;
    /**
     * The lower and the upper end of each cell, with NaN for a missing one. A column without intervals has one array
     * for both.
     */
    private final double[][] columns;

    private final double[][] uppers;
    private final double @Nullable [] weights;
    private final IntFunction<String> locations;
    /** For some columns, the value that each row had to pass to be recorded. */
    private final Map<String, double[]> truncations;

    private Observations(List<String> names, double[][] columns) {
        this(names, columns, columns, null, row -> "data row " + (row + 1), Map.of());
    }

    private Observations(
            List<String> names,
            double[][] columns,
            double[][] uppers,
            double @Nullable [] weights,
            IntFunction<String> locations,
            Map<String, double[]> truncations) {
        this.truncations = truncations;
        this.uppers = uppers;
        this.weights = weights;
        this.locations = locations;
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
     * {@return a copy of one column's values, with NaN for each cell that is missing or an interval}
     *
     * @param name its name
     */
    public double[] column(String name) {
        int j = index(name);
        return IntStream.range(0, rows())
                .mapToDouble(i -> columns[j][i] == uppers[j][i] ? columns[j][i] : Double.NaN)
                .toArray();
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
        int[] kept = chosen.stream().mapToInt(this::index).toArray();
        return new Observations(
                chosen,
                Arrays.stream(kept).mapToObj(j -> columns[j]).toArray(double[][]::new),
                Arrays.stream(kept).mapToObj(j -> uppers[j]).toArray(double[][]::new),
                weights,
                locations,
                truncations);
    }

    /** {@return the rows in which no cell is missing} */
    public Observations complete() {
        int[] kept = IntStream.range(0, rows())
                .filter(i -> Arrays.stream(columns).noneMatch(column -> Double.isNaN(column[i])))
                .toArray();
        if (kept.length == rows()) {
            return this;
        }
        UnaryOperator<double[]> pick =
                all -> Arrays.stream(kept).mapToDouble(i -> all[i]).toArray();
        double[][] lower = Arrays.stream(columns).map(pick).toArray(double[][]::new);
        double[][] upper = IntStream.range(0, lower.length)
                .mapToObj(j -> hasIntervals(j) ? pick.apply(uppers[j]) : lower[j])
                .toArray(double[][]::new);
        return new Observations(
                names,
                lower,
                upper,
                weights == null ? null : pick.apply(weights),
                row -> locations.apply(kept[row]),
                Map.copyOf(Maps.transformValues(truncations, pick::apply)));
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
                if (columns[j][i] <= 0 || columns[j][i] < uppers[j][i]) {
                    throw new InputException(location(i) + ", column " + Names.quote(names.get(j)) + ": " + cell(i, j)
                            + " is not a positive price, so it has no log return. Correct it, or mark it missing");
                }
                if (i > 0) {
                    returns[j][i - 1] = Math.log(columns[j][i] / columns[j][i - 1]);
                }
            }
        }
        return new Observations(
                names,
                returns,
                returns,
                weights == null ? null : Arrays.copyOfRange(weights, Math.min(1, rows()), rows()),
                row -> locations.apply(row + 1),
                Map.of());
    }

    /** {@return one cell, by its row and its column, both from 0} */
    public Cell cell(int row, int column) {
        return Double.isNaN(columns[column][row])
                ? Cell.missing()
                : new Cell(columns[column][row], uppers[column][row]);
    }

    private boolean hasIntervals(int j) {
        return !Arrays.equals(columns[j], uppers[j]);
    }

    /** {@return a copy in which one column has other cells, one for each row} */
    public Observations withCells(String name, Cell[] cells) {
        requireRows(cells.length, "cells");
        int j = index(name);
        double[][] lower = columns.clone();
        double[][] upper = uppers.clone();
        lower[j] = Arrays.stream(cells)
                .mapToDouble(cell -> cell.isMissing() ? Double.NaN : cell.lower())
                .toArray();
        upper[j] = Arrays.stream(cells)
                .mapToDouble(cell -> cell.isMissing() ? Double.NaN : cell.upper())
                .toArray();
        return new Observations(names, lower, upper, weights, locations, truncations);
    }

    /** {@return a copy in which each marked value x of a column means "more than x"} */
    public Observations withCensoring(String name, boolean[] censored) {
        requireRows(censored.length, "flags");
        int j = index(name);
        return withCells(
                name,
                IntStream.range(0, rows())
                        .mapToObj(i -> censored[i] && cell(i, j).isValue() ? Cell.above(columns[j][i]) : cell(i, j))
                        .toArray(Cell[]::new));
    }

    /**
     * {@return a copy with a weight for each row} If all weights are whole numbers, they say how often each row was
     * observed. Otherwise only their ratios matter, as in a survey.
     *
     * @throws InputException if a weight is negative or not finite
     */
    public Observations withWeights(double[] rowWeights) {
        requireRows(rowWeights.length, "weights");
        for (int i = 0; i < rows(); i++) {
            if (!(rowWeights[i] >= 0 && rowWeights[i] < Double.POSITIVE_INFINITY)) {
                throw new InputException(location(i) + ": the weight is "
                        + (Double.isNaN(rowWeights[i]) ? "missing" : Decimal.of(rowWeights[i]))
                        + ". Give a finite number of 0 or more");
            }
        }
        return new Observations(names, columns, uppers, rowWeights.clone(), locations, truncations);
    }

    /** {@return a copy of the rows' weights, if they have any} */
    public Optional<double[]> weights() {
        return Optional.ofNullable(weights).map(double[]::clone);
    }

    /**
     * {@return a copy whose messages name the place of each row, such as its file and line, by a function of the row's
     * index}
     */
    public Observations withLocations(IntFunction<String> places) {
        return new Observations(names, columns, uppers, weights, places, truncations);
    }

    /** {@return the place of a row, from 0, for messages} */
    public String location(int row) {
        return locations.apply(row);
    }

    private void requireRows(int count, String what) {
        if (count != rows()) {
            throw new InputException("there are " + count + " " + what + " for " + rows() + " rows. Give one for each");
        }
    }

    /**
     * {@return a copy of a table that is given by rows} It takes arrays alone, which are what R and Python pass most
     * easily.
     */
    public static Observations of(String[] names, double[][] rows) {
        return ofRows(List.of(names), rows);
    }

    /**
     * {@return a copy in which each row of a column was recorded only because it is above that row's limit, such as its
     * deductible} For one limit in all rows, give the column's margin a {@code truncation} instead.
     */
    public Observations withTruncation(String name, double[] limits) {
        requireRows(limits.length, "limits");
        int j = index(name);
        for (int i = 0; i < rows(); i++) {
            if (!Double.isFinite(limits[i]) && !cell(i, j).isMissing()) {
                throw new InputException(location(i) + ": the truncation of " + Names.quote(name)
                        + " is missing or not finite. Give a number");
            }
        }
        Map<String, double[]> all = new HashMap<>(truncations);
        all.put(name, limits.clone());
        return new Observations(names, columns, uppers, weights, locations, all);
    }

    /** {@return a copy of the limits above which a column's rows were recorded, if it has any} */
    public Optional<double[]> truncation(String name) {
        return Optional.ofNullable(truncations.get(name)).map(double[]::clone);
    }
}
