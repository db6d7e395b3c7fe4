package org.archimax.io;

import java.io.IOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;

/**
 * The rule that finds the decimal mark. The first value that only one mark can read decides. A cell such as 1,234 can
 * be read by both. Limits such as &lt;10 and codes such as −999.9 are often written by another hand, so they say
 * nothing about such cells.
 */
final class DecimalMark {
    /**
     * The number of different whole numbers beside such cells that show the mark to group thousands. Decimals would
     * have other lengths too.
     */
    private static final int ENOUGH_WHOLE = 3;

    private static final Pattern DOTTED_DATE = Pattern.compile("\\d\\d?\\.\\d\\d?\\.\\d{2,4}( .*)?");

    private char certain;
    private char ofLimitsAndCodes;
    private boolean dottedDates;

    /** The line and the text of the first doubtful cell with each mark. */
    private final Map<Character, Map.Entry<Long, String>> doubtful = new HashMap<>();

    private final Map<Integer, Sizes> columns = new HashMap<>();

    /**
     * A column's whole numbers from 10 to 999, and the smallest of its doubtful cells when the mark groups thousands.
     */
    private static final class Sizes {
        final BitSet whole = new BitSet();
        double leastGrouped = Double.POSITIVE_INFINITY;

        boolean isMixed() {
            return !whole.isEmpty() && Double.isFinite(leastGrouped);
        }

        /** Values on both sides of 1,000 leave no gap of a factor of 10 there. */
        boolean crossesThousand() {
            return whole.cardinality() >= ENOUGH_WHOLE && leastGrouped < 10.0 * whole.length();
        }
    }

    private DecimalMark() {}

    static char of(Records records, Layout layout, TableOptions options) throws IOException {
        if (options.keepsText() && records.delimiter() == ',') {
            // Coordinates often have three decimals, and never groups of thousands.
            return '.';
        }
        DecimalMark seen = new DecimalMark();
        records.scan(row -> {
            boolean isData = row.line() >= layout.firstDataLine && !layout.isComment(row);
            for (int c = 0; c < layout.width && isData && seen.certain == 0; c++) {
                if (!options.missing().contains(row.cell(c))) {
                    seen.add(row.line(), seen.columns.computeIfAbsent(c, unused -> new Sizes()), row.cell(c));
                }
            }
            return seen.certain == 0;
        });
        return seen.certain != 0 ? seen.certain : seen.guess(records, options);
    }

    private void add(long line, Sizes column, String cell) {
        String marks = cell.replace("..", "");
        double withPoint = Math.abs(CellText.number(cell, '.'));
        if (marks.indexOf('.') < 0 && marks.indexOf(',') < 0) {
            if (withPoint >= 10 && withPoint < 999 && withPoint != 99) {
                column.whole.set((int) withPoint);
            }
            return;
        }
        boolean point = CellText.reads(cell, '.');
        boolean comma = CellText.reads(cell, ',');
        if (point && comma) {
            double grouped = Math.max(withPoint, Math.abs(CellText.number(cell, ',')));
            column.leastGrouped = grouped < column.leastGrouped ? grouped : column.leastGrouped;
            doubtful.putIfAbsent(marks.indexOf('.') >= 0 ? '.' : ',', Map.entry(line, cell));
        } else if (point || comma) {
            char mark = point ? '.' : ',';
            double value = CellText.number(cell, mark);
            if (Double.isNaN(value) || MissingCodes.hasForm(value)) {
                ofLimitsAndCodes = mark;
            } else {
                certain = mark;
            }
        } else {
            dottedDates = dottedDates || DOTTED_DATE.matcher(cell).matches();
        }
    }

    private char guess(Records records, TableOptions options) {
        char usual = records.delimiter() == ';' ? ',' : '.';
        if (doubtful.isEmpty()) {
            return ofLimitsAndCodes == 0 ? usual : ofLimitsAndCodes;
        }
        if (doubtful.size() == 1 && columns.values().stream().anyMatch(Sizes::crossesThousand)) {
            char groups = doubtful.keySet().iterator().next();
            options.note(records.file() + ": "
                    + Names.quote(Objects.requireNonNull(doubtful.get(groups)).getValue())
                    + " stands among whole numbers, so its '" + groups
                    + "' is read as a separator of thousands. TableOptions.withDecimalMark changes that");
            return groups == '.' ? ',' : '.';
        }
        boolean usualIsInDoubt = columns.values().stream().anyMatch(Sizes::isMixed) || (dottedDates && usual == '.');
        Map.Entry<Long, String> unsettled =
                doubtful.getOrDefault(usual == '.' ? ',' : '.', usualIsInDoubt ? doubtful.get(usual) : null);
        if (unsettled != null) {
            throw new InputException(
                    records.file() + ":" + unsettled.getKey() + ": " + Names.quote(unsettled.getValue())
                            + " may have decimals or a group of thousands, and no cell settles which. Give TableOptions.withDecimalMark('.') or TableOptions.withDecimalMark(',')");
        }
        return usual;
    }
}
