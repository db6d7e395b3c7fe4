package org.archimax.io;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.DoublePredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;

/**
 * A table that has been read from a file. A fault in a column is reported only when that column is used, with the file,
 * the line and the remedy. It belongs to one thread.
 */
public final class Table {
    private final String file;
    private final List<Column> columns;
    private final int[] lines;
    private final boolean hasHeader;
    private final TableOptions options;

    /** What a point's coordinates may be. */
    public enum Domain {
        /** Numbers in [0, 1]. */
        CUBE,
        /** Finite numbers from 0 up. */
        NOT_NEGATIVE,
        /** Any numbers. */
        ANY
    }

    Table(String file, List<Column> columns, int[] lines, boolean hasHeader, TableOptions options) {
        this.file = file;
        this.columns = columns;
        this.lines = lines;
        this.hasHeader = hasHeader;
        this.options = options;
    }

    /** {@return the table in a file, with its layout detected} */
    public static Table read(Path file) {
        return read(file, TableOptions.defaults());
    }

    /** {@return the table in a file} */
    public static Table read(Path file, TableOptions options) {
        return TableReader.read(file, options);
    }

    /** {@return the table in a stream, which is left open} Messages call the stream by the name given. */
    public static Table read(InputStream in, String name, TableOptions options) {
        return TableReader.read(in, name, options);
    }

    private String label(Column column) {
        return "column " + (column.index + 1) + (column.name.isEmpty() ? "" : " (" + Names.quote(column.name) + ")");
    }

    private InputException fault(Column column, int row, String message) {
        return new InputException(
                file + ":" + lines[row] + ": row " + (row + 1) + ", " + label(column) + ": " + message);
    }

    private void require(
            Column column, boolean takesIntervals, DoublePredicate valid, DoubleFunction<String> complaint) {
        if (column.words > 0) {
            String remedy = CellText.isNumber(column.firstWord)
                    ? "Its decimal mark differs from the other cells'. Correct it, or give --decimal"
                    : "Correct it, or write NA for a missing value"
                            + (column.firstWordRow == 0 && !hasHeader
                                    ? "; if this row holds the names, give --header yes"
                                    : "");
            throw fault(column, column.firstWordRow, Names.quote(column.firstWord) + " is not a number. " + remedy);
        }
        for (int i = 0; i < lines.length; i++) {
            double[] ends = Double.isNaN(column.values[i]) ? column.intervals.get(i) : null;
            if (ends != null) {
                requireInterval(column, i, ends, valid, complaint, takesIntervals);
            } else if (!valid.test(column.values[i])) {
                throw fault(column, i, complaint.apply(column.values[i]));
            }
        }
    }

    /** Why a column is no variable unless it is asked for by name, or an empty string. */
    private String unusable(Column column) {
        if (column.numbers + column.words == 0 && lines.length > 0) {
            return "it is empty";
        }
        if (column.isText()) {
            return "it holds dates or text, such as " + Names.quote(column.firstWord);
        }
        boolean unnamed = hasHeader && column.index == 0 && (column.name.isEmpty() || column.name.equals("Unnamed: 0"));
        return unnamed || column.isIndex() ? "it is an index" : "";
    }

    /** The columns for some variables: by name, or without a header by position. */
    private List<Column> choose(List<String> variables) {
        if (hasHeader) {
            Map<String, List<Column>> byName = columns.stream().collect(Collectors.groupingBy(column -> column.name));
            List<Column> chosen =
                    variables.stream().map(variable -> named(variable, byName)).toList();
            if (new HashSet<>(chosen).size() < chosen.size()) {
                throw new InputException(file + ": one column matches two of the names " + Names.list(variables)
                        + ". Give each a column of its own");
            }
            return chosen;
        }
        List<Column> usable = columns.size() == variables.size()
                ? columns
                : columns.stream().filter(column -> unusable(column).isEmpty()).toList();
        if (usable.size() == variables.size()) {
            return usable;
        }
        throw new InputException(file + ":" + (lines.length == 0 ? 1 : lines[0]) + ": row 1 has " + usable.size()
                + " numeric columns and no header, but " + variables.size()
                + " variables are wanted. Give one column for each, or a header with their names");
    }

    private Column named(String variable, Map<String, List<Column>> byName) {
        List<Column> found = byName.getOrDefault(variable, List.of());
        if (found.isEmpty()) {
            found = columns.stream()
                    .filter(column -> CsvNames.matches(column.name, variable))
                    .toList();
        }
        if (found.size() == 1) {
            return found.get(0);
        }
        throw new InputException(file
                + (found.isEmpty()
                        ? ": the header has no column " + Names.quote(variable) + ". "
                                + Names.suggest(
                                        variable,
                                        columns.stream()
                                                .map(column -> column.name)
                                                .toList())
                        : ": " + label(found.get(0)) + " and " + label(found.get(1))
                                + " have the same name. Rename or remove one"));
    }

    /** {@return one array for each row, with a value for each of the columns that the options name} */
    public double[][] points(Domain domain) {
        List<Column> chosen = pointColumns(domain, false, false);
        double[][] points = new double[lines.length][chosen.size()];
        for (int j = 0; j < chosen.size(); j++) {
            for (int i = 0; i < lines.length; i++) {
                points[i][j] = chosen.get(j).values[i];
            }
        }
        return points;
    }

    /**
     * {@return the same rows as {@link #points}, with cells that may be intervals, and missing if that is allowed} The
     * list makes each row when it is asked for.
     */
    public List<Cell[]> cells(Domain domain, boolean allowMissing) {
        List<Column> chosen = pointColumns(domain, true, allowMissing);
        return new java.util.AbstractList<>() {
            @Override
            public Cell[] get(int row) {
                return chosen.stream().map(column -> column.cell(row)).toArray(Cell[]::new);
            }

            @Override
            public int size() {
                return lines.length;
            }
        };
    }

    /**
     * {@return whether every cell of the columns that the options name is a number, and none an interval or missing}
     */
    public boolean hasOnlyValues() {
        return choose(pointNames()).stream()
                .allMatch(column -> column.intervals.isEmpty() && column.numbers == lines.length);
    }

    /** {@return the names of the columns that the options do not name} */
    public List<String> otherColumns() {
        List<Column> chosen = choose(pointNames());
        return columns.stream()
                .filter(column -> !chosen.contains(column) && !column.name.isEmpty())
                .map(column -> column.name)
                .toList();
    }

    private List<String> pointNames() {
        return options.columns().isEmpty() ? observations().names() : options.columns();
    }

    private List<Column> pointColumns(Domain domain, boolean intervals, boolean allowMissing) {
        List<Column> chosen = choose(pointNames());
        for (Column column : chosen) {
            require(
                    column,
                    intervals,
                    x -> Double.isNaN(x)
                            ? allowMissing
                            : domain == Domain.ANY || (x >= 0 && x <= (domain == Domain.CUBE ? 1 : Double.MAX_VALUE)),
                    x -> Double.isNaN(x)
                            ? "the value is missing. Fill it in, " + (intervals ? "give --missing use, " : "")
                                    + "or remove the row"
                            : Decimal.of(x)
                                    + (domain == Domain.CUBE
                                            ? " is outside [0, 1]. Correct it, or give --data-units for points in the margins' units"
                                            : " is negative or infinite. Correct it"));
        }
        return chosen;
    }

    private void requireInterval(
            Column column,
            int row,
            double[] ends,
            DoublePredicate valid,
            DoubleFunction<String> complaint,
            boolean allowed) {
        if (ends[0] > ends[1]) {
            throw fault(
                    column,
                    row,
                    "the interval " + Decimal.of(ends[0]) + ".." + Decimal.of(ends[1])
                            + " is empty. Write the smaller end first");
        }
        if (!allowed) {
            throw fault(
                    column,
                    row,
                    column.cell(row)
                            + " is an interval, and a number is needed here. Only fit and density take intervals");
        }
        for (double end : ends) {
            if (Double.isFinite(end) && !valid.test(end)) {
                throw fault(column, row, complaint.apply(end));
            }
        }
    }

    /**
     * {@return the columns that the options name, or else every numeric one} Without a header they are called u1, u2
     * and so on.
     */
    public Observations observations() {
        return observations(options.columns(), false);
    }

    /** {@return the log returns of columns of prices, from the oldest to the newest} */
    public Observations logReturns() {
        return observations(options.columns(), true).logReturns();
    }

    private Observations observations(List<String> wanted, boolean prices) {
        if (lines.length == 0) {
            throw new InputException(file + ": the table has no rows of numbers. Check the file, or give --delimiter");
        }
        List<Column> chosen;
        List<String> names = wanted;
        if (wanted.isEmpty() || (!hasHeader && wanted.stream().allMatch(name -> name.matches("u\\d+")))) {
            List<Column> usable = usable();
            List<String> all = IntStream.range(0, usable.size())
                    .mapToObj(k -> hasHeader ? usable.get(k).name : "u" + (k + 1))
                    .toList();
            names = wanted.isEmpty() ? all : wanted;
            chosen = hasHeader
                    ? choose(all)
                    : all.containsAll(names)
                            ? names.stream()
                                    .map(name -> usable.get(all.indexOf(name)))
                                    .toList()
                            : choose(names);
        } else {
            chosen = choose(wanted);
        }
        boolean backwards = prices && columns.stream().anyMatch(Column::isNewestFirst);
        if (backwards) {
            options.note(file + ": the dates run backwards, so the returns are taken from the bottom up");
        }
        double[][] values = new double[chosen.size()][];
        for (int j = 0; j < values.length; j++) {
            Column column = chosen.get(j);
            require(
                    column,
                    !prices,
                    x -> !Double.isInfinite(x) && !(prices && x <= 0),
                    x -> Decimal.of(x) + (Double.isInfinite(x) ? " is not finite" : " is not a positive price")
                            + ". Correct it, or write NA");
            column.values = Arrays.copyOf(column.values, lines.length);
            values[j] = backwards
                    ? IntStream.range(0, lines.length)
                            .mapToDouble(i -> column.values[lines.length - 1 - i])
                            .toArray()
                    : column.values;
        }
        IntUnaryOperator source = i -> backwards ? lines.length - 1 - i : i;
        // The locations must not keep the whole table in memory.
        String name = file;
        int[] rowLines = IntStream.range(0, lines.length)
                .map(i -> lines[source.applyAsInt(i)])
                .toArray();
        Observations table = Observations.ofColumns(names, values).withLocations(i -> name + ":" + rowLines[i]);
        for (int j = 0; j < values.length; j++) {
            Column column = chosen.get(j);
            table = column.intervals.isEmpty()
                    ? table
                    : table.withCells(
                            names.get(j),
                            IntStream.range(0, lines.length)
                                    .mapToObj(column::cell)
                                    .toArray(Cell[]::new));
        }
        return withFlagsAndWeights(table, source);
    }

    private Column helper(String name) {
        if (!hasHeader) {
            throw new InputException(
                    file + ": the table has no header, so it has no column " + Names.quote(name) + ". Add one");
        }
        return choose(List.of(name)).get(0);
    }

    private Observations withFlagsAndWeights(Observations plain, IntUnaryOperator source) {
        Observations table = plain;
        for (Map.Entry<String, TableOptions.Flag> entry : options.flags().entrySet()) {
            Column variable = helper(entry.getKey());
            Column flags = helper(entry.getValue().column());
            require(
                    flags,
                    false,
                    x -> x == 0 || x == 1 || Double.isNaN(x),
                    x -> "the flag is " + Decimal.of(x) + ". Write 0 or 1");
            boolean[] censored = new boolean[lines.length];
            for (int i = 0; i < lines.length; i++) {
                int row = source.applyAsInt(i);
                if (Double.isNaN(flags.values[row]) && variable.cell(row).isValue()) {
                    throw fault(flags, row, "the flag is missing. Write 0 or 1");
                }
                censored[i] = flags.values[row] == entry.getValue().censored();
            }
            table = table.withCensoring(
                    table.names().contains(entry.getKey()) ? entry.getKey() : variable.name, censored);
        }
        if (options.weights().isEmpty()) {
            return table;
        }
        Column weights = helper(options.weights().get());
        require(
                weights,
                false,
                x -> x >= 0 && Double.isFinite(x),
                x -> "the weight is " + (Double.isNaN(x) ? "missing" : Decimal.of(x))
                        + ". Give a finite number of 0 or more");
        return table.withWeights(IntStream.range(0, lines.length)
                .mapToDouble(i -> weights.values[source.applyAsInt(i)])
                .toArray());
    }

    private List<Column> usable() {
        List<Column> usable = new ArrayList<>();
        List<Column> candidates = new ArrayList<>(columns);
        Stream.concat(
                        options.weights().stream(),
                        options.flags().values().stream().map(TableOptions.Flag::column))
                .map(this::helper)
                .forEach(candidates::remove);
        for (Column column : candidates) {
            String reason = unusable(column);
            if (reason.isEmpty() && hasHeader && column.name.isEmpty()) {
                throw new InputException(file + ": " + label(column)
                        + " has numbers but no name. Name it, or choose others with --columns");
            }
            if (reason.isEmpty()) {
                usable.add(column);
            } else if (!column.name.isEmpty() || column.numbers + column.words > 0) {
                options.note(file + ": " + label(column) + " is left out, because " + reason);
            }
        }
        if (usable.isEmpty()) {
            throw new InputException(file + ": no column holds numbers. Check the file, or give --delimiter");
        }
        return usable;
    }
}
