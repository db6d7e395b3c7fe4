package org.archimax.io;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;

/**
 * The rule that finds the decimal mark. The first cell that only one mark can read decides. A cell such as 1,234 can be
 * read by both.
 */
final class DecimalMark {
    /**
     * So many whole numbers beside such cells in one column show that the mark groups thousands. Decimals would have
     * other lengths too.
     */
    private static final int ENOUGH_WHOLE = 3;

    private static final Pattern BELOW_THOUSAND = Pattern.compile("\\D*[1-9]\\d{1,2}\\D*");
    private static final Pattern DOTTED_DATE = Pattern.compile("\\d\\d?\\.\\d\\d?\\.\\d{2,4}( .*)?");
    private char certain;
    private boolean dottedDates;
    /** The line and the text of the first doubtful cell with each mark. */
    private final Map<Character, Map.Entry<Long, String>> doubtful = new HashMap<>();

    private final int[] doubtfulCells;
    private final int[] wholeCells;

    private DecimalMark(int width) {
        doubtfulCells = new int[width];
        wholeCells = new int[width];
    }

    static char of(Records records, Layout layout, TableOptions options) throws IOException {
        DecimalMark seen = new DecimalMark(layout.width);
        records.scan(row -> {
            for (int c = 0;
                    c < layout.width && row.line() >= layout.firstDataLine && !row.isComment() && seen.certain == 0;
                    c++) {
                if (!options.missing().contains(row.cell(c))) {
                    seen.add(row.line(), c, row.cell(c));
                }
            }
            return seen.certain == 0;
        });
        return seen.certain != 0 ? seen.certain : seen.guess(records, options);
    }

    private void add(long line, int column, String cell) {
        String marks = cell.replace("..", "");
        if (marks.indexOf('.') < 0 && marks.indexOf(',') < 0) {
            wholeCells[column] += wholeCells[column] < ENOUGH_WHOLE
                            && BELOW_THOUSAND.matcher(cell).matches()
                            && CellText.isNumber(cell)
                    ? 1
                    : 0;
            return;
        }
        boolean point = CellText.reads(cell, '.');
        boolean comma = CellText.reads(cell, ',');
        if (point && comma) {
            doubtfulCells[column]++;
            doubtful.putIfAbsent(marks.indexOf('.') >= 0 ? '.' : ',', Map.entry(line, cell));
        } else if (point || comma) {
            certain = point ? '.' : ',';
        } else {
            dottedDates = dottedDates || DOTTED_DATE.matcher(cell).matches();
        }
    }

    private char guess(Records records, TableOptions options) {
        char usual = records.delimiter() == ';' ? ',' : '.';
        int mostWhole = IntStream.range(0, wholeCells.length)
                .filter(c -> doubtfulCells[c] > 0)
                .map(c -> wholeCells[c])
                .max()
                .orElse(0);
        if (doubtful.size() == 1 && mostWhole >= ENOUGH_WHOLE) {
            char groups = doubtful.keySet().iterator().next();
            options.note(records.file() + ": "
                    + Names.quote(Objects.requireNonNull(doubtful.get(groups)).getValue())
                    + " stands among whole numbers, so its '" + groups
                    + "' is read as a separator of thousands. --decimal changes that");
            return groups == '.' ? ',' : '.';
        }
        Map.Entry<Long, String> unsettled = doubtful.getOrDefault(
                usual == '.' ? ',' : '.', mostWhole > 0 || (dottedDates && usual == '.') ? doubtful.get(usual) : null);
        if (unsettled != null) {
            throw new InputException(
                    records.file() + ":" + unsettled.getKey() + ": " + Names.quote(unsettled.getValue())
                            + " may have decimals or a group of thousands, and no cell settles which. Give --decimal point or --decimal comma");
        }
        return usual;
    }
}
