package org.archimax.io;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.archimax.fault.InputException;
import org.archimax.internal.text.TextSource;

/**
 * The rows of a file under one delimiter, trimmed and without blank lines. They can be read more than once. A row that
 * is narrower than {@code width} is filled with empty cells.
 */
record Records(TextSource text, String file, char delimiter, int skip, int width) {
    /** The delimiter that stands for any run of spaces and tabs. */
    static final char SPACES = '\0';
    /** Twice the rows of a spreadsheet, which may all be saved as empty cells. */
    static final int MAX_EMPTY_ROWS = 1 << 21;

    static final int MAX_COLUMNS = 20_000;
    private static final int MAX_ROW_CHARACTERS = 1 << 22;

    /** A row with the line that it starts on, and whether every cell with a number is in quotes. */
    record Row(long line, List<String> cells, boolean quoted) {
        /** Whether every cell is empty. */
        boolean isEmpty() {
            return cells.isEmpty();
        }

        String cell(int column) {
            return column >= 0 && column < cells.size() ? cells.get(column) : "";
        }

        /**
         * Whether the row is a comment, which starts with #. A spreadsheet's error such as #DIV/0! is not one, and
         * neither is a label beside numbers.
         */
        boolean isComment() {
            String first = cell(0);
            return first.startsWith("#")
                    && !first.matches("#+|#[A-Z/0]+[!?]?|#\\d+")
                    && 2 * cells.stream().filter(CellText::isNumber).count() < Math.max(1, cells.size() - 1);
        }
    }

    private final class Handler extends AbstractBaseCsvCallbackHandler<Row> {
        private List<String> cells = new ArrayList<>();
        private boolean blank;
        private boolean quoted;
        private long characters;

        @Override
        protected void handleBegin(long line) {
            cells = new ArrayList<>(cells.size());
            blank = true;
            quoted = true;
            characters = 0;
        }

        @Override
        protected void handleField(int index, char[] buffer, int offset, int length, boolean inQuotes) {
            characters += length;
            if (index >= MAX_COLUMNS || characters > MAX_ROW_CHARACTERS) {
                throw new CsvParseException("a row is past the limit");
            }
            String cell = CellText.trim(new String(buffer, offset, length));
            cells.add(cell);
            blank &= cell.isEmpty();
            quoted &= inQuotes || cell.isEmpty() || (cell.charAt(0) >= 'A' && !CellText.isNumber(cell));
        }

        @Override
        protected Row buildRecord() {
            boolean blankLine = blank && cells.size() < 2 && width == 0;
            while (!blank && cells.size() < width) {
                cells.add("");
            }
            return new Row(blankLine ? -1 : getStartingLineNumber() + skip, blank ? List.of() : cells, quoted);
        }
    }

    /** Hands over the rows until the visitor says to stop. */
    void scan(Predicate<Row> visitor) throws IOException {
        long line = skip;
        try (BufferedReader reader = text.open()) {
            skipLines(reader);
            CsvReader<Row> rows = CsvReader.builder()
                    .fieldSeparator(delimiter == SPACES ? ' ' : delimiter)
                    .allowExtraFields(true)
                    .allowMissingFields(true)
                    .trimWhitespacesAroundQuotes(delimiter != SPACES)
                    .maxBufferSize(MAX_ROW_CHARACTERS)
                    .build(new Handler(), delimiter == SPACES ? new SingleSpaces(reader) : reader);
            for (Row row : rows) {
                line = Math.max(line, row.line);
                if (row.line >= 0 && !visitor.test(row)) {
                    return;
                }
            }
        } catch (UncheckedIOException e) {
            throw e.getCause();
        } catch (CsvParseException e) {
            throw new InputException(
                    file + ":" + (line + 1) + ": a row here has an unclosed or stray quote, or is past the limit of"
                            + " 20,000 columns or 4 MB. Check its quotes and TableOptions.withDelimiter",
                    e);
        }
    }

    private void skipLines(BufferedReader reader) throws IOException {
        for (int left = skip; left > 0; ) {
            int c = reader.read();
            if (c == '\r') {
                reader.mark(1);
                if (reader.read() != '\n') {
                    reader.reset();
                }
            }
            left = c < 0 ? 0 : c == '\r' || c == '\n' ? left - 1 : left;
        }
    }

    /** The first rows, enough to tell the layout from. */
    List<Row> head() throws IOException {
        List<Row> rows = new ArrayList<>();
        long[] size = {0};
        scan(row -> {
            if (!row.isEmpty()) {
                rows.add(row);
            }
            size[0] += row.cells.stream().mapToLong(cell -> cell.length() + 20).sum();
            return rows.size() < 300 && size[0] < 8_000_000;
        });
        return rows;
    }
}
