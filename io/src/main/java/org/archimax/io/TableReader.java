package org.archimax.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows of a delimited file into columns. It passes over comments, and over the footnotes and empty rows at
 * the end.
 */
final class TableReader {
    private final String file;
    private final Layout layout;
    private final char mark;
    private final boolean keepsText;
    private final Set<String> missing;
    private final Set<Double> missingNumbers;
    private final List<Column> columns = new ArrayList<>();
    private final IntStream.Builder lines = IntStream.builder();
    private final BitSet emptyRows = new BitSet();
    private final List<Long> comments = new ArrayList<>();
    /** Remarks and empty rows, which are passed over if no data follow them. */
    private final List<Records.Row> footer = new ArrayList<>();

    private final @Nullable LongTable longTable;
    private int rows;
    private long lastDataLine;

    /** The line of the header of a second table, or 0. */
    private long secondTable;

    private TableReader(String file, Layout layout, char mark, TableOptions options) {
        this.file = file;
        this.layout = layout;
        this.mark = mark;
        keepsText = options.keepsText();
        longTable = options.longColumns()
                .map(names -> new LongTable(file, layout.names, names))
                .orElse(null);
        missing = options.missing();
        missingNumbers = options.missingNumbers(mark);
        for (int c = 0; c < layout.width; c++) {
            columns.add(new Column(c, layout.names.isEmpty() ? "" : layout.names.get(c)));
        }
    }

    static Grid read(Records records, TableOptions options) throws IOException {
        String file = records.file();
        Layout layout = new Layout(records, options);
        options.leaveOut(file, layout.passedOver, "the text above the data", "");
        layout.flagged.forEach(line -> options.warn(
                file + ":" + line + ": this row has a word in place of each value, and they are read as missing"));
        if (options.encoding() == null
                && records.text().charset().name().equals("windows-1252")
                && layout.names.stream().anyMatch(name -> !name.matches("\\p{ASCII}*"))) {
            options.note(file + ": read as Windows-1252; if the names look wrong, give TableOptions.withEncoding");
        }
        TableReader reader = new TableReader(
                file,
                layout,
                options.decimal() != null ? options.decimal() : DecimalMark.of(records, layout, options),
                options);
        records.scan(reader::add);
        options.leaveOut(file, reader.comments, "a comment", "");
        List<Long> footnotes = reader.footer.stream()
                .filter(row -> !row.isEmpty())
                .map(Records.Row::line)
                .toList();
        options.leaveOut(
                file,
                footnotes,
                reader.secondTable > 0 ? "the start of a second table" : "the text below the data",
                "");
        if (reader.secondTable > 0) {
            options.warn(file + ":" + reader.secondTable
                    + ": a second table starts here, and only the first is read. TableOptions.withSkippedLines("
                    + (reader.secondTable - 1)
                    + ") reads the second");
        }
        return reader.longTable == null
                ? new Grid(
                        file, reader.columns, reader.lines.build().toArray(), !layout.names.isEmpty(), reader.emptyRows)
                : reader.longTable.wide(reader::addCell);
    }

    private boolean add(Records.Row row) {
        if (row.line() < layout.firstDataLine) {
            return true;
        }
        if (layout.isComment(row)) {
            comments.add(row.line());
        } else if (row.isEmpty() || (rows > 0 && (isRemark(row) || layout.holdsNames(row)))) {
            requireRoom(row, footer.size());
            footer.add(row.isEmpty() ? new Records.Row(row.line(), List.of(), false) : row);
        } else {
            if (!footer.isEmpty() && endsInHeader()) {
                return false;
            }
            footer.forEach(this::store);
            footer.clear();
            store(row);
        }
        return true;
    }

    /**
     * Whether the rows since the last data end in the header of a second table. One that follows the data at once is an
     * error.
     */
    private boolean endsInHeader() {
        Records.Row header =
                footer.stream().filter(layout::holdsNames).findFirst().orElse(null);
        if (header != null && header.line() > lastDataLine + 1) {
            secondTable = header.line();
        } else if (header != null && header.cells().equals(layout.names)) {
            throw new InputException(
                    file + ":" + header.line()
                            + ": the header is repeated here. Remove this line if the rows below belong to the same table, or else split the file");
        }
        return secondTable > 0;
    }
    /**
     * Text with no values beside it, such as a source or a footnote. A label or a date with empty cells is a row of
     * data.
     */
    private boolean isRemark(Records.Row row) {
        String first = row.cell(0);
        List<String> rest = row.cells().subList(1, row.cells().size());
        if (row.cells().size() == layout.width && !rest.stream().allMatch(String::isEmpty)) {
            // A footnote that holds the delimiter may have the table's width by chance.
            return !Character.isDigit(first.isEmpty() ? '0' : first.charAt(0))
                    && layout.width > 2
                    && rest.stream().allMatch(cell -> cell.matches("\\p{L}.*") && CellText.isWord(cell))
                    && !first.startsWith("#");
        }
        long letters = row.cells().stream()
                .flatMapToInt(String::chars)
                .filter(Character::isLetter)
                .count();
        if (rest.stream().allMatch(String::isEmpty)) {
            boolean label = row.cells().size() > 1
                    && columns.get(0).isText()
                    && (!first.contains(" ") || DateText.of(first).isDate());
            return layout.width > 1
                    && CellText.isWord(first)
                    && !first.startsWith("#")
                    && !label
                    && (letters > 0 || first.chars().noneMatch(Character::isDigit));
        }
        return letters > 2
                && 2 * rest.stream().filter(CellText::isWord).count()
                        >= rest.stream().filter(cell -> !cell.isEmpty()).count()
                && 2 * rest.stream().filter(CellText::isNumber).count() < layout.width;
    }

    private void requireRoom(Records.Row row, int waiting) {
        if ((rows + waiting + 1L) * layout.width > Grid.MAX_CELLS || waiting > Records.MAX_EMPTY_ROWS) {
            throw Grid.tooLarge(file + ":" + row.line());
        }
    }

    private void store(Records.Row row) {
        List<String> found = row.cells();
        if (!row.isEmpty()
                && (found.size() < layout.width
                        || (found.size() > layout.width
                                && found.stream().skip(layout.width).anyMatch(cell -> !cell.isEmpty())))) {
            throw new InputException(file + ":" + row.line() + ": this row has " + found.size() + " cells, but "
                    + (layout.names.isEmpty() ? "the others have " : "the header has ") + layout.width + ", so column "
                    + (Math.min(found.size(), layout.width) + 1) + " is "
                    + (found.size() < layout.width ? "missing" : "extra")
                    + ". Check its delimiters and quotes, or give TableOptions.withDelimiter");
        }
        requireRoom(row, 0);
        lastDataLine = row.line();
        if (longTable != null) {
            longTable.add(row);
            rows++;
            return;
        }
        boolean isFlagged = !layout.flagged.isEmpty() && layout.flagged.contains(row.line());
        for (Column column : columns) {
            addCell(column, isFlagged && layout.isNumeric(column.index) ? "" : row.cell(column.index));
        }
        emptyRows.set(rows++, row.isEmpty());
        lines.add((int) Math.min(Integer.MAX_VALUE, row.line()));
    }

    private void addCell(Column column, String cell) {
        boolean isMissing = !missing.isEmpty()
                && (missing.contains(cell) || missingNumbers.contains(CellText.plainNumber(cell, mark)));
        column.add(isMissing ? "" : cell, mark);
        if (keepsText) {
            column.texts.add(cell);
        }
    }
}
