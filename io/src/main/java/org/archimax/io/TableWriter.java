package org.archimax.io;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.result.Prediction;
import org.archimax.risk.Contour;

/**
 * Writes samples and results as tables, and leaves the stream open. Numbers get the shortest form that reads back the
 * same, in every locale.
 */
public final class TableWriter {
    /** A table becomes bytes in batches of about this number of cells. */
    private static final int BATCH_CELLS = 1 << 15;
    /** The layout of a file. Later releases may add constants. */
    public enum Format {
        /** Comma-separated text in UTF-8, with a header. */
        CSV,
        /** A NumPy array of doubles, row by row. */
        NPY,
        /** Tab-separated text in UTF-8, with a header. */
        TSV,
        /** A JSON list with one object for each row. */
        JSON,
        /** An Excel workbook with one sheet, of up to 1,048,575 rows. */
        XLSX
    }
    /** Hands each batch of rows to a conversion, on any thread, and the results to a sink in order. */
    private interface Batches {
        <T> void stream(BiFunction<IntFunction<double[]>, Integer, T> convert, Consumer<T> sink);
    }

    private TableWriter() {}
    /** Writes a sample of any length in constant memory. */
    public static void writeSample(Copula copula, long rows, long seed, Format format, OutputStream out)
            throws IOException {
        writeSample(copula.scenarios(), rows, seed, format, out);
    }
    /** Writes a conditional or quasi-random sample of any length in constant memory. */
    public static void writeSample(Scenarios scenarios, long rows, long seed, Format format, OutputStream out)
            throws IOException {
        // A model that cannot be sampled fails here, before any byte is out.
        scenarios.sample(0, seed);
        write(scenarios.copula().variables(), rows, format, out, new Batches() {
            @Override
            public <T> void stream(BiFunction<IntFunction<double[]>, Integer, T> convert, Consumer<T> sink) {
                scenarios.<T>stream(rows, seed, block -> convert.apply(block::column, block.rows()), sink);
            }
        });
    }
    /** Writes a table of values. A cell that is no value is written as NaN. */
    public static void writeTable(Observations table, Format format, OutputStream out) throws IOException {
        double[][] columns = table.names().stream().map(table::column).toArray(double[][]::new);
        int batch = Math.max(1, BATCH_CELLS / columns.length);
        write(table.names(), table.rows(), format, out, new Batches() {
            @Override
            public <T> void stream(BiFunction<IntFunction<double[]>, Integer, T> convert, Consumer<T> sink) {
                for (int from = 0; from < table.rows(); from += batch) {
                    int first = from;
                    int count = Math.min(batch, table.rows() - from);
                    sink.accept(convert.apply(j -> Arrays.copyOfRange(columns[j], first, first + count), count));
                }
            }
        });
    }

    private static void write(List<String> names, long rows, Format format, OutputStream out, Batches batches)
            throws IOException {
        try {
            if (format != Format.JSON && format != Format.XLSX) {
                RowWriter writer = new RowWriter(names, rows, format, out);
                batches.stream(writer::encode, writer::send);
                return;
            }
            RecordWriter writer = RecordWriter.of(names, rows, format, out);
            batches.<List<List<Double>>>stream(
                    (column, count) -> {
                        List<double[]> columns = IntStream.range(0, names.size())
                                .mapToObj(column)
                                .toList();
                        return IntStream.range(0, count)
                                .mapToObj(i -> columns.stream()
                                        .map(values -> values[i])
                                        .toList())
                                .toList();
                    },
                    batch -> {
                        try {
                            for (List<Double> row : batch) {
                                writer.add(row);
                            }
                        } catch (IOException e) {
                            throw new UncheckedIOException(e);
                        }
                    });
            writer.finish();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }
    /**
     * Writes a table whose cells may be intervals, in the form in which they are read.
     *
     * @throws InputException if a NumPy array would have to hold an interval
     */
    public static void writeCells(Observations table, Format format, OutputStream out) throws IOException {
        IntFunction<List<Cell>> row = i -> IntStream.range(0, table.names().size())
                .mapToObj(j -> table.cell(i, j))
                .toList();
        if (format == Format.NPY) {
            if (IntStream.range(0, table.rows())
                    .mapToObj(row)
                    .flatMap(List::stream)
                    .anyMatch(cell -> !cell.isValue() && !cell.isMissing())) {
                throw new InputException("a NumPy array cannot hold censored cells. Write the table as .csv or .xlsx");
            }
            writeTable(table, format, out);
            return;
        }
        RecordWriter writer = RecordWriter.of(table.names(), table.rows(), format, out);
        for (int i = 0; i < table.rows(); i++) {
            writer.add(row.apply(i).stream()
                    .<Object>map(cell -> cell.isValue() ? cell.lower() : cell)
                    .toList());
        }
        writer.finish();
    }

    /** Writes estimates in a column with the name given and a column {@code std_error}. */
    public static void writeEstimates(String name, List<Estimate> estimates, Format format, OutputStream out)
            throws IOException {
        writeTable(
                Observations.ofColumns(List.of(name, "std_error"), new double[][] {
                    estimates.stream().mapToDouble(Estimate::value).toArray(),
                    estimates.stream().mapToDouble(Estimate::standardError).toArray()
                }),
                format,
                out);
    }
    /**
     * Writes predictions: the row from 1, the variable, a column such as {@code q0.95} for each level, and
     * {@code level_std_error}.
     */
    public static void writePredictions(
            List<Double> levels, List<Prediction> predictions, Format format, OutputStream out) throws IOException {
        RecordWriter writer = RecordWriter.of(
                Stream.of(
                                Stream.of("row", "variable"),
                                levels.stream().map(level -> "q" + Decimal.of(level)),
                                Stream.of("level_std_error"))
                        .flatMap(part -> part)
                        .toList(),
                predictions.size(),
                format,
                out);
        for (Prediction cell : predictions) {
            List<Object> cells = new ArrayList<>(List.of(cell.row() + 1.0, cell.variable()));
            if (cell.quantiles().isEmpty()) {
                cells.addAll(Collections.nCopies(levels.size() + 1, RecordWriter.EMPTY));
            } else {
                cells.addAll(cell.quantiles());
                cells.add(cell.levelError());
            }
            writer.add(cells);
        }
        writer.finish();
    }

    /**
     * Writes the points of contours: the two variables, {@code return_period}, and {@code most_likely}, which is 1 in
     * one further row for each curve.
     */
    public static void writeContours(List<String> variables, List<Contour> contours, Format format, OutputStream out)
            throws IOException {
        double[][] rows = contours.stream()
                .flatMap(contour -> Stream.concat(
                        contour.points().stream()
                                .map(point -> new double[] {point.x(), point.y(), contour.returnPeriod(), 0}),
                        contour.mostLikely().stream()
                                .map(point -> new double[] {point.x(), point.y(), contour.returnPeriod(), 1})))
                .toArray(double[][]::new);
        writeTable(
                Observations.ofRows(
                        Stream.concat(variables.stream(), Stream.of("return_period", "most_likely"))
                                .toList(),
                        rows),
                format,
                out);
    }
}
