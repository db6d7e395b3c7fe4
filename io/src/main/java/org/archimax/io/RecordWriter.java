package org.archimax.io;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.numerics.Decimal;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/**
 * Writes a table row by row, whose cells may be numbers or text. {@link RowWriter} is the faster way for numbers alone.
 */
abstract class RecordWriter {
    /** A cell with nothing in it. */
    static final String EMPTY = "";

    private static final int EXCEL_ROWS = 1 << 20;
    private static final int EXCEL_COLUMNS = 1 << 14;
    /** The number of rows of a sheet that are held before they are written out. */
    private static final int HELD_ROWS = 1024;
    /** Adds a row of doubles, strings and cells that are no values. */
    abstract void add(List<?> cells) throws IOException;
    /** Ends the table, and leaves the stream open. */
    abstract void finish() throws IOException;

    static RecordWriter of(List<String> names, long rows, TableWriter.Format format, OutputStream out)
            throws IOException {
        return switch (format) {
            case CSV, TSV -> text(names, format == TableWriter.Format.CSV ? "," : "\t", out);
            case JSON -> json(names, out);
            case XLSX -> excel(names, rows, out);
            case NPY ->
                throw new InputException(
                        "a NumPy array cannot hold the names in this result. Write it as .csv, .json or .xlsx");
        };
    }

    private static RecordWriter text(List<String> names, String delimiter, OutputStream out) throws IOException {
        RecordWriter writer = new RecordWriter() {
            @Override
            void add(List<?> cells) throws IOException {
                out.write(cells.stream()
                        .map(cell -> cell instanceof Double number
                                ? Decimal.of(number)
                                : cell instanceof String text && !text.isEmpty()
                                        ? CsvNames.escape(text)
                                        : cell.toString())
                        .collect(Collectors.joining(delimiter, "", "\n"))
                        .getBytes(StandardCharsets.UTF_8));
            }

            @Override
            void finish() {}
        };
        writer.add(names);
        return writer;
    }
    /** A list with one object for each row. A number that is not finite is text. */
    private static RecordWriter json(List<String> names, OutputStream out) throws IOException {
        JsonGenerator json = new JsonFactory().createGenerator(out);
        json.writeStartArray();
        return new RecordWriter() {
            @Override
            void add(List<?> cells) throws IOException {
                json.writeStartObject();
                for (int j = 0; j < names.size(); j++) {
                    json.writeFieldName(names.get(j));
                    if (cells.get(j) instanceof Double number && Double.isFinite(number)) {
                        json.writeNumber(Decimal.of(number));
                    } else if (cells.get(j).equals(EMPTY) || cells.get(j).equals(Cell.missing())) {
                        json.writeNull();
                    } else {
                        json.writeString(cells.get(j).toString());
                    }
                }
                json.writeEndObject();
                json.writeRaw('\n');
            }

            @Override
            void finish() throws IOException {
                json.writeEndArray();
                json.writeRaw('\n');
                json.flush();
            }
        };
    }

    private static RecordWriter excel(List<String> names, long rows, OutputStream out) throws IOException {
        if (rows >= EXCEL_ROWS || names.size() > EXCEL_COLUMNS) {
            throw new InputException(
                    "a sheet holds 1,048,575 rows under its header, and 16,384 columns. Ask for fewer, or write .csv, .csv.gz or .npy");
        }
        Workbook book = new Workbook(out, "Archimax", null);
        Worksheet sheet = book.newWorksheet("Archimax");
        RecordWriter writer = new RecordWriter() {
            private int row;

            @Override
            void add(List<?> cells) throws IOException {
                for (int j = 0; j < cells.size(); j++) {
                    if (cells.get(j) instanceof Double number && Double.isFinite(number)) {
                        sheet.value(row, j, number);
                    } else if (!cells.get(j).equals(EMPTY)) {
                        sheet.value(row, j, cells.get(j).toString());
                    }
                }
                if (++row % HELD_ROWS == 0) {
                    sheet.flush();
                }
            }

            @Override
            void finish() throws IOException {
                book.finish();
            }
        };
        writer.add(names);
        return writer;
    }
}
