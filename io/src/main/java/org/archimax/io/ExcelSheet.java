package org.archimax.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.internal.text.Unpacking;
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
    private final String file;
    private final TableOptions options;
    private final Map<String, Boolean> dateFormats = new HashMap<>();
    private LocalDateTime dayZero = LocalDateTime.of(1899, 12, 30, 0, 0);

    ExcelSheet(String file, TableOptions options) {
        this.file = file;
        this.options = options;
    }
    /**
     * Writes the sheet that the options name, or else the first visible one with cells, and returns its number of
     * columns.
     */
    int write(Path workbook, Writer out, long plainLimit) throws IOException {
        requireBounded(workbook, Unpacking.limit(Files.size(workbook), plainLimit));
        try (ReadableWorkbook book = new ReadableWorkbook(workbook.toFile(), new ReadingOptions(true, true))) {
            dayZero = book.isDate1904() ? LocalDateTime.of(1904, 1, 1, 0, 0) : dayZero;
            List<String> names = book.getSheets().map(Sheet::getName).toList();
            String wanted = options.sheet();
            if (wanted != null) {
                return write(
                        book.getSheets()
                                .filter(sheet -> sheet.getName().strip().equalsIgnoreCase(wanted.strip()))
                                .findFirst()
                                .orElseThrow(() -> new InputException(file + ": the workbook has no sheet "
                                        + Names.quote(wanted) + ". " + Names.suggest(wanted, names))),
                        out);
            }
            for (Sheet sheet : book.getSheets()
                    .filter(one -> one.getVisibility() == SheetVisibility.VISIBLE)
                    .toList()) {
                int width = write(sheet, out);
                if (width > 0) {
                    if (names.size() > 1) {
                        options.note(file + ": read the sheet " + Names.quote(sheet.getName()) + " of "
                                + Names.list(names) + ". --sheet chooses another");
                    }
                    return width;
                }
            }
            return 0;
        } catch (InputException e) {
            throw e;
        } catch (RuntimeException e) {
            // The library reports damage with many kinds of exception.
            throw new IOException("it is a damaged workbook, or another kind of archive", e);
        }
    }

    private static void requireBounded(Path workbook, long limit) throws IOException {
        try (ZipFile zip = new ZipFile(workbook.toFile())) {
            long total = 0;
            for (ZipEntry entry : Collections.list(zip.entries())) {
                try (InputStream in = zip.getInputStream(entry)) {
                    total = Unpacking.count(in, total, limit);
                }
            }
        } catch (ZipException | IllegalArgumentException e) {
            throw new IOException("it is a damaged workbook or archive", e);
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
            if (isDate(cell) && Math.abs(number.doubleValue()) < MAX_ROWS) {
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

    private boolean isDate(Cell cell) {
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        // These built-in formats are dates and times in every locale.
        return (id >= 14 && id <= 22)
                || (id >= 27 && id <= 36)
                || (id >= 45 && id <= 47)
                || (id >= 50 && id <= 58)
                || dateFormats.computeIfAbsent(
                        Objects.requireNonNullElse(cell.getDataFormatString(), ""),
                        format -> DATE_PART
                                .matcher(LITERAL.matcher(format).replaceAll(""))
                                .find());
    }

    private String date(double days) {
        return dayZero.plusSeconds(Math.round(days * 86_400))
                .toString()
                .replace("T00:00", days == Math.rint(days) ? "" : "T00:00");
    }

    private static String quoted(String text) {
        return '"' + text.replace("\"", "\"\"").replaceAll("\\R", " ") + '"';
    }
}
