package org.archimax.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;

/** Makes observations of a table's columns, with their censoring and their weights. */
final class ObservationsOfTable {
    private final ColumnChoice choice;
    private final TableOptions options;
    private final String file;
    private final List<Column> columns;
    private final int[] lines;
    private final boolean hasHeader;

    ObservationsOfTable(ColumnChoice choice, TableOptions options) {
        this.choice = choice;
        this.options = options;
        file = choice.file;
        columns = choice.columns;
        lines = choice.lines;
        hasHeader = choice.hasHeader;
    }
    /** The columns wanted, or with none every numeric one. Prices come in order of time. */
    Observations observations(List<String> wanted, boolean prices) {
        if (lines.length == 0) {
            throw new InputException(
                    file + ": the table has no rows of numbers. Check the file, or give TableOptions.withDelimiter");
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
                    ? choice.choose(all)
                    : all.containsAll(names)
                            ? names.stream()
                                    .map(name -> usable.get(all.indexOf(name)))
                                    .toList()
                            : choice.choose(names);
        } else {
            chosen = choice.choose(wanted);
        }
        boolean backwards = prices
                && options.newestFirst().orElseGet(() -> TimeOrder.isNewestFirst(columns, choice.indices(), file));
        if (backwards) {
            options.note(file + ": the dates run backwards, so the returns are taken from the bottom up");
        }
        double[][] values = new double[chosen.size()][];
        for (int j = 0; j < values.length; j++) {
            Column column = chosen.get(j);
            choice.require(
                    column,
                    !prices,
                    x -> !Double.isInfinite(x) && !(prices && x <= 0),
                    x -> Decimal.of(x) + (Double.isInfinite(x) ? " is not finite" : " is not a positive price")
                            + ". Correct it, or write NA");
            column.values = Arrays.copyOf(column.values, lines.length);
            if (column.units.contains("%")) {
                options.note(file + ": in " + column.label() + ", 1% is read as 0.01");
            }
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
        return choice.choose(List.of(name)).get(0);
    }

    private Observations withFlagsAndWeights(Observations plain, IntUnaryOperator source) {
        Observations table = plain;
        for (Map.Entry<String, TableOptions.Flag> entry : options.flags().entrySet()) {
            Column variable = helper(entry.getKey());
            Column flags = helper(entry.getValue().column());
            choice.require(
                    flags,
                    false,
                    x -> x == 0 || x == 1 || Double.isNaN(x),
                    x -> "the flag is " + Decimal.of(x) + ". Write 0 or 1");
            boolean[] censored = new boolean[lines.length];
            for (int i = 0; i < lines.length; i++) {
                int row = source.applyAsInt(i);
                if (Double.isNaN(flags.values[row]) && variable.cell(row).isValue()) {
                    throw choice.fault(flags, row, "the flag is missing. Write 0 or 1");
                }
                censored[i] = flags.values[row] == entry.getValue().censored();
            }
            table = table.withCensoring(
                    table.names().contains(entry.getKey()) ? entry.getKey() : variable.name, censored);
        }
        for (Map.Entry<String, String> entry : options.truncations().entrySet()) {
            Column limits = helper(entry.getValue());
            choice.require(
                    limits, false, x -> !Double.isInfinite(x), x -> "the truncation is not finite. Give a number");
            table = table.withTruncation(
                    entry.getKey(),
                    IntStream.range(0, lines.length)
                            .mapToDouble(i -> limits.values[source.applyAsInt(i)])
                            .toArray());
        }
        if (options.weights().isEmpty()) {
            return table;
        }
        Column weights = helper(options.weights().get());
        choice.require(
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
        options.helperColumns().stream().map(this::helper).forEach(candidates::remove);
        for (Column column : candidates) {
            String reason = choice.unusable(column);
            if (reason.isEmpty() && hasHeader && column.name.isEmpty()) {
                throw new InputException(file + ": " + column.label()
                        + " has numbers but no name. Name it, or choose others with TableOptions.withColumns");
            }
            if (reason.isEmpty()) {
                usable.add(column);
                if (IndexColumns.isDoubtful(column)) {
                    options.warn(
                            file + ": " + column.label()
                                    + " is kept as a variable. If it holds years or identifiers, choose the variables with TableOptions.withColumns");
                }
            } else if (!column.name.isEmpty() || column.numbers + column.words > 0) {
                options.note(file + ": " + column.label() + " is left out, because " + reason
                        + (choice.indices().containsKey(column)
                                ? ". TableOptions.withColumns takes it on request"
                                : ""));
            }
        }
        if (usable.isEmpty()) {
            throw new InputException(
                    file + ": no column holds numbers. Check the file, or give TableOptions.withDelimiter");
        }
        LongLayout.of(choice, usable).ifPresent(layout -> {
            if (layout.hasOneValue() && usable.size() > 1) {
                throw new InputException(file + ": " + layout.advice());
            }
            if (layout.hasOneValue() || usable.contains(layout.names())) {
                options.warn(file + ": " + layout.advice());
            }
        });
        return usable;
    }

    /** What each column holds, and whether it is a variable. A fault in a column is described, and not thrown. */
    List<TableContents.ColumnContents> contents(List<String> wanted) {
        List<Column> chosen =
                lines.length == 0 ? List.of() : wanted.isEmpty() || !hasHeader ? usable() : choice.choose(wanted);
        return columns.stream()
                .map(column -> {
                    String reason = chosen.contains(column)
                            ? ""
                            : options.helperColumns().stream().map(this::helper).anyMatch(column::equals)
                                    ? "it describes another column"
                                    : choice.unusable(column).isEmpty()
                                            ? "it was not asked for"
                                            : choice.unusable(column);
                    String name =
                            hasHeader ? column.name : chosen.contains(column) ? "u" + (chosen.indexOf(column) + 1) : "";
                    return TableContents.describe(column, name, flagged(column), reason, lines);
                })
                .toList();
    }

    /** The number of a column's values that a column of flags marks as censored. */
    private long flagged(Column column) {
        return options.flags().entrySet().stream()
                .filter(entry -> helper(entry.getKey()).equals(column))
                .mapToLong(entry -> {
                    double[] flags = helper(entry.getValue().column()).values;
                    return IntStream.range(0, lines.length)
                            .filter(i -> flags[i] == entry.getValue().censored() && !Double.isNaN(column.values[i]))
                            .count();
                })
                .sum();
    }

    int rows() {
        return lines.length;
    }
}
