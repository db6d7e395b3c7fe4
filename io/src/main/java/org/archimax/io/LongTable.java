package org.archimax.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.jspecify.annotations.Nullable;

/** Turns a long table, which has a row for each value, into one with a column for each variable. */
final class LongTable {
    private final String file;
    private final List<String> header;
    private final int names;
    private final int values;

    /** The other columns, which identify an observation. */
    private final int[] keys;

    private final Map<String, Integer> variables = new LinkedHashMap<>();
    private final Map<List<String>, Observation> observations = new LinkedHashMap<>();

    /** The cells with one key, by their variables' numbers, and the line of the first. */
    private record Observation(List<String> key, long line, List<@Nullable String> cells) {}

    LongTable(String file, List<String> header, TableOptions.LongColumns columns) {
        this.file = file;
        this.header = header;
        names = place(columns.names());
        values = place(columns.values());
        keys = IntStream.range(0, header.size())
                .filter(c ->
                        c != names && c != values && !(c == 0 && header.get(0).isEmpty()))
                .toArray();
        if (names == values || keys.length == 0) {
            throw new InputException(
                    file
                            + ": a long table needs three different columns: the names, the values, and one such as a date that identifies the row");
        }
    }

    private int place(String name) {
        return IntStream.range(0, header.size())
                .filter(c -> CsvNames.matches(header.get(c), name))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        file + ": the header has no column " + Names.quote(name) + ". " + Names.suggest(name, header)));
    }

    void add(Records.Row row) {
        if (row.isEmpty()) {
            return;
        }
        if (row.cell(names).isEmpty()) {
            throw new InputException(file + ":" + row.line() + ": column " + Names.quote(header.get(names))
                    + " names no variable. Fill it in, or remove the row");
        }
        int variable = variables.computeIfAbsent(row.cell(names), unused -> variables.size());
        List<@Nullable String> cells = observations.computeIfAbsent(
                        Arrays.stream(keys).mapToObj(row::cell).toList(),
                        key -> new Observation(key, row.line(), new ArrayList<>()))
                .cells;
        if (variable >= Records.MAX_COLUMNS || (long) observations.size() * variables.size() > Grid.MAX_CELLS) {
            throw new InputException(file + ":" + row.line() + ": column " + Names.quote(header.get(names))
                    + " has too many different names. Give TableOptions.withLong(NAMES, VALUES) in that order");
        }
        cells.addAll(Collections.nCopies(Math.max(0, variable + 1 - cells.size()), null));
        if (cells.set(variable, row.cell(values)) != null) {
            throw new InputException(file + ":" + row.line() + ": " + Names.quote(row.cell(names))
                    + " has a second value for "
                    + Names.quote(String.join(
                            ", ", Arrays.stream(keys).mapToObj(row::cell).toList()))
                    + ". Remove one, or add a column that tells them apart");
        }
    }

    /** The wide table, whose cells are read by a function. */
    Grid wide(BiConsumer<Column, String> reader) {
        if (variables.size() > 1
                && observations.values().stream()
                        .allMatch(row ->
                                row.cells.stream().filter(Objects::nonNull).count() < 2)) {
            throw new InputException(
                    file + ": no two values agree in "
                            + Names.list(
                                    Arrays.stream(keys).mapToObj(header::get).toList())
                            + ", so no row would hold two variables. Keep only the columns that identify a row, such as the date");
        }
        List<Observation> rows = inOrderOfTime(List.copyOf(observations.values()));
        List<Column> columns = new ArrayList<>();
        for (int key : keys) {
            Column column = new Column(columns.size(), header.get(key));
            column.isKey = true;
            rows.forEach(row -> reader.accept(column, row.key.get(column.index)));
            columns.add(column);
        }
        variables.forEach((name, j) -> {
            Column column = new Column(columns.size(), name);
            rows.forEach(row -> reader.accept(
                    column, j < row.cells.size() ? Objects.requireNonNullElse(row.cells.get(j), "") : ""));
            columns.add(column);
        });
        return new Grid(
                file, columns, rows.stream().mapToInt(row -> (int) row.line).toArray(), true, new BitSet());
    }

    /**
     * Series that start at different dates leave the rows out of order. If the keys are dates, they are sorted the way
     * that most of them run.
     */
    private static List<Observation> inOrderOfTime(List<Observation> rows) {
        List<DateText> dates =
                rows.stream().map(row -> DateText.of(String.join(" ", row.key))).toList();
        List<Observation> sorted = rows;
        long fewestAgainst = Long.MAX_VALUE;
        for (String order : DateText.ORDERS) {
            double[] times = dates.stream()
                    .flatMapToDouble(date -> date.position(order).stream())
                    .toArray();
            long falls = IntStream.range(1, times.length)
                    .filter(i -> times[i] < times[i - 1])
                    .count();
            long against = Math.min(falls, times.length - 1 - falls);
            if (times.length == rows.size() && against < fewestAgainst) {
                fewestAgainst = against;
                sorted = IntStream.range(0, times.length)
                        .boxed()
                        .sorted(Comparator.comparingDouble(i -> falls == against ? times[i] : -times[i]))
                        .map(rows::get)
                        .toList();
            }
        }
        return sorted;
    }
}
