package org.archimax.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.regex.Pattern;

/** The rules for a header of two rows: names over units, and groups over names. */
final class HeaderRows {
    private static final Pattern UNIT = Pattern.compile(
            ".*[\\[(/%°\\p{Sc}].*|-|[a-zµ]{1,3}[23²³]?|[hkM]?Pa|[kMG]?Wh?|mbar|deg ?[CF]?|degrees|EUR|USD|GBP|CHF|\\d+[snd]");

    private HeaderRows() {}

    static boolean isUnit(String cell) {
        return UNIT.matcher(cell).matches();
    }

    private static List<String> over(Records.Row row, int[] numeric) {
        return Arrays.stream(numeric).mapToObj(row::cell).toList();
    }

    /** The numeric columns, apart from a first one that a row leaves unnamed, as it does an index. */
    private static int[] withoutIndex(Records.Row row, int[] numeric) {
        return Arrays.stream(numeric)
                .filter(c -> c > 0 || !row.cell(0).isEmpty())
                .toArray();
    }

    private static boolean distinct(List<String> cells) {
        return new HashSet<>(cells).size() == cells.size() && !cells.contains("");
    }
    /**
     * Whether a row under a possible header cannot name the columns itself: it repeats itself, leaves the labels'
     * column unnamed, or mostly holds units.
     */
    static boolean areUnits(Records.Row row, Records.Row above, int[] numeric) {
        List<String> cells = over(row, withoutIndex(row, numeric));
        boolean leavesLabelsUnnamed =
                row.cell(0).isEmpty() && above.cell(0).matches("\\S+( \\S+)?") && distinct(over(above, numeric));
        boolean mostlyUnits = 2 * cells.stream().filter(HeaderRows::isUnit).count() > cells.size()
                && cells.stream().anyMatch(cell -> cell.length() > 1);
        return !distinct(cells) || (!isTitle(above, row) && (leavesLabelsUnnamed || mostlyUnits));
    }

    /**
     * Whether a row is a title that holds the delimiter: it is narrower than the next, stands apart from it, or has a
     * colon.
     */
    private static boolean isTitle(Records.Row row, Records.Row next) {
        long lineBreaks = row.cells().stream()
                .flatMapToInt(String::chars)
                .filter(c -> c == '\n')
                .count();
        return row.cells().size() < next.cells().size()
                || next.line() > row.line() + lineBreaks + 1
                || row.cell(0).contains(": ");
    }
    /**
     * The cells of the header. Where they repeat, and a neighbouring row tells them apart, each name joins both rows.
     * An empty cell of the upper row continues the one to its left, as merged cells do.
     */
    static List<String> names(List<Records.Row> aboveData, int header, int[] numericColumns) {
        Records.Row row = aboveData.get(header);
        int[] numeric = withoutIndex(row, numericColumns);
        for (int upper = header - 1; upper <= header && !distinct(over(row, numeric)); upper++) {
            if (upper < 0 || upper + 1 >= aboveData.size()) {
                continue;
            }
            List<String> joined = new ArrayList<>();
            String group = "";
            for (int c = 0; c < row.cells().size(); c++) {
                group = aboveData.get(upper).cell(c).isEmpty()
                        ? group
                        : aboveData.get(upper).cell(c);
                joined.add(
                        Arrays.binarySearch(numeric, c) < 0
                                ? row.cell(c)
                                : (group + " " + aboveData.get(upper + 1).cell(c)).strip());
            }
            if (distinct(over(new Records.Row(0, joined, false), numeric))) {
                return joined;
            }
        }
        return row.cells();
    }
}
