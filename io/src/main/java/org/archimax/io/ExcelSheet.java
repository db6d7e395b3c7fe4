package org.archimax.io;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * Writes one sheet of a workbook as comma-separated text, with a line for each of its rows, so that the rules for text
 * apply to it.
 */
final class ExcelSheet {
    static final String MAGIC = "PK\3\4";
    private static final int MAX_ROWS = 1 << 20;
    /** The parts of a number format that show as they are, or only choose a colour or a locale. */
    private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^\\]]*]|[\\\\_*].|(?i:general)");

    private static final Pattern DATE_PART = Pattern.compile("(?i)[ymdh]");
    /** Formats that count hours, minutes or seconds without end, or show no hour. */
    private static final Pattern DURATION = Pattern.compile("(?i).*\\[(h+|m+|s+)].*|m+:s+(\\.0+)?");

    /** The number of first rows that show whether a sheet holds a table. */
    private static final int TOP_ROWS = 300;

    private boolean hasDurations;
    private final String file;
    private final TableOptions options;
    private final Map<String, Boolean> dateFormats = new HashMap<>();
    private final Map<String, Boolean> durationFormats = new HashMap<>();
    private LocalDateTime dayZero = LocalDateTime.of(1899, 12, 30, 0, 0);

    ExcelSheet(String file, TableOptions options) {
        this.file = file;
        this.options = options;
    }
    /** The library cannot read the workbook as it is. */
    static final class Unreadable extends IOException {
        private static final long serialVersionUID = 1L;

        Unreadable(RuntimeException cause) {
            super("it is a damaged workbook", cause);
        }
    }

    /**
     * Writes the sheet that the options name, or else the first visible one with a table, and returns its number of
     * columns.
     */
    int write(Path workbook, boolean hasStyles, Path text) throws IOException {
        try (ReadableWorkbook book = new ReadableWorkbook(workbook.toFile(), new ReadingOptions(hasStyles, true));
                Writer out = new BufferedWriter(
                        new OutputStreamWriter(Files.newOutputStream(text), StandardCharsets.UTF_8))) {
            dayZero = book.isDate1904() ? LocalDateTime.of(1904, 1, 1, 0, 0) : dayZero;
            List<String> names = book.getSheets().map(Sheet::getName).toList();
            for (Sheet sheet : candidates(book, names)) {
                hasDurations = false;
                int width = write(sheet, out);
                if (width > 0) {
                    if (names.size() > 1 && options.sheet() == null) {
                        options.note(file + ": read the sheet " + Names.quote(sheet.getName()) + " of "
                                + Names.list(names) + ". TableOptions.withSheet chooses another");
                    }
                    if (hasDurations) {
                        options.note(file + ": durations are read in days, as the workbook holds them");
                    }
                    return width;
                }
            }
            return 0;
        } catch (InputException e) {
            throw e;
        } catch (RuntimeException e) {
            // The library reports damage with many kinds of exception.
            throw new Unreadable(e);
        }
    }

    private List<Sheet> candidates(ReadableWorkbook book, List<String> names) throws IOException {
        String wanted = options.sheet();
        if (wanted != null) {
            return List.of(book.getSheets()
                    .filter(sheet -> sheet.getName().strip().equalsIgnoreCase(wanted.strip()))
                    .findFirst()
                    .orElseThrow(() -> new InputException(file + ": the workbook has no sheet " + Names.quote(wanted)
                            + ". " + Names.suggest(wanted, names))));
        }
        List<Sheet> visible = book.getSheets()
                .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
                .toList();
        for (Sheet sheet : visible) {
            if (visible.size() == 1 || holdsTable(sheet)) {
                return List.of(sheet);
            }
        }
        return visible;
    }

    /** Whether a sheet has several rows with two numbers or more near its top. A sheet of notes has not. */
    private boolean holdsTable(Sheet sheet) throws IOException {
        try (Stream<Row> rows = sheet.openStream()) {
            return rows.limit(TOP_ROWS)
                            .filter(row -> row.stream()
                                            .filter(cell ->
                                                    CellText.isNumber(text(cell).replace("\"", "")))
                                            .count()
                                    > 1)
                            .count()
                    > 2;
        }
    }

    private int write(Sheet sheet, Writer out) throws IOException {
        int width = 0;
        int line = 1;
        try (Stream<Row> rows = sheet.openStream()) {
            for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
                Row row = each.next();
                List<String> cells =
                        new ArrayList<>(row.stream().map(this::text).toList());
                while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
                    cells.remove(cells.size() - 1);
                }
                if (cells.isEmpty()) {
                    continue;
                }
                width = Math.max(width, cells.size());
                if (row.getRowNum() > MAX_ROWS || (long) row.getRowNum() * width > Grid.MAX_CELLS) {
                    throw Grid.tooLarge(file);
                }
                out.write("\"\"\n".repeat(Math.max(0, row.getRowNum() - line)) + String.join(",", cells) + "\n");
                line = Math.max(line, row.getRowNum()) + 1;
            }
        }
        return width;
    }

    private String text(@Nullable Cell cell) {
        Object value = cell == null ? null : cell.getValue();
        if (cell == null || value == null) {
            return cell != null && cell.getFormula() != null ? quoted("a formula without a saved value") : "";
        }
        if (value instanceof BigDecimal number && Double.isFinite(number.doubleValue())) {
            if (isDuration(cell)) {
                hasDurations = true;
            } else if (isDate(cell) && Math.abs(number.doubleValue()) < MAX_ROWS) {
                return date(number.doubleValue());
            }
            String digits = Decimal.of(number.doubleValue());
            return Objects.equals(options.decimal(), ',') && digits.contains(".")
                    ? quoted(digits.replace('.', ','))
                    : digits;
        }
        return value instanceof Boolean flag
                ? (flag ? "1" : "0")
                : value.toString().isBlank()
                        ? ""
                        : quoted(
                                cell.getType() == CellType.ERROR
                                        ? Objects.requireNonNullElse(cell.getRawValue(), "#ERROR!")
                                        : value.toString());
    }

    private boolean isDuration(Cell cell) {
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        return (id >= 45 && id <= 47)
                || durationFormats.computeIfAbsent(
                        Objects.requireNonNullElse(cell.getDataFormatString(), ""),
                        format -> DURATION.matcher(format).matches());
    }

    private boolean isDate(Cell cell) {
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        // These built-in formats are dates and times in every locale.
        return (id >= 14 && id <= 22)
                || (id >= 27 && id <= 36)
                || (id >= 50 && id <= 58)
                || dateFormats.computeIfAbsent(
                        Objects.requireNonNullElse(cell.getDataFormatString(), ""),
                        format -> DATE_PART
                                .matcher(LITERAL.matcher(format).replaceAll(""))
                                .find());
    }

    private String date(double days) {
        if (days >= 0 && days < 1) {
            return dayZero.plusSeconds(Math.round(days * 86_400)).toLocalTime().toString();
        }
        return dayZero.plusSeconds(Math.round(days * 86_400))
                .toString()
                .replace("T00:00", days == Math.rint(days) ? "" : "T00:00");
    }

    private static String quoted(String text) {
        return '"' + text.replace("\"", "\"\"").replaceAll("\\R", " ") + '"';
    }
}
