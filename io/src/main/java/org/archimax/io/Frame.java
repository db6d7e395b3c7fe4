package org.archimax.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.numerics.Decimal;

/**
 * Named columns that a program holds in memory, to be read by the same rules as a file. It is mutable, and belongs to
 * one thread.
 */
public final class Frame {
    private final String name;
    private final List<Function<TableOptions, Column>> columns = new ArrayList<>();
    private int rows;

    /** Starts a frame without columns, which messages call by a name. */
    public Frame(String name) {
        this.name = name;
    }

    /** Adds a column of numbers, in which NaN is missing. The array is not copied until the frame is read. */
    public void addNumbers(String column, double[] values) {
        add(column, values.length, (cells, options) -> {
            Set<Double> missing = options.missingNumbers('.');
            Arrays.stream(values).forEach(x -> cells.add(!missing.isEmpty() && missing.contains(x) ? Double.NaN : x));
            if (options.keepsText()) {
                Arrays.stream(values).mapToObj(Decimal::of).forEach(cells.texts::add);
            }
        });
    }

    /** Adds a column of text: labels, dates, or cells such as 2.5, &lt;10 and NA. */
    public void addTexts(String column, String[] texts) {
        add(
                column,
                texts.length,
                (cells, options) -> Arrays.stream(texts).map(CellText::trim).forEach(text -> {
                    cells.add(
                            options.missing().contains(text) ? "" : text,
                            Objects.requireNonNullElse(options.decimal(), '.'));
                    cells.texts.add(text);
                }));
    }

    private void add(String column, int length, BiConsumer<Column, TableOptions> fill) {
        int index = columns.size();
        if (index > 0 && length != rows) {
            throw new InputException(name + ": the columns differ in length. Mark missing values with NaN");
        }
        rows = length;
        columns.add(options -> {
            Column cells = new Column(index, column);
            fill.accept(cells, options);
            return cells;
        });
    }

    Grid grid(TableOptions options) {
        if (columns.isEmpty() || options.longColumns().isPresent()) {
            throw new InputException(name
                    + (columns.isEmpty()
                            ? ": the table has no columns"
                            : ": only a file is read as a long table. Give the frame a column for each variable"));
        }
        List<Column> read =
                columns.stream().map(column -> column.apply(options)).toList();
        return new Grid(
                name,
                read,
                IntStream.rangeClosed(1, rows).toArray(),
                read.stream().anyMatch(column -> !column.name.isEmpty()),
                new BitSet());
    }
}
