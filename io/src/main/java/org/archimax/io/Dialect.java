package org.archimax.io;

import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.internal.text.TextSource;

/** Finds a table's delimiter and its decimal mark. */
final class Dialect {
    private static final String DELIMITERS = "\t;,|";

    private Dialect() {}

    /** The delimiter under which the rows are most alike in width and most numeric. */
    static Records records(TextSource text, String file, TableOptions options) throws IOException {
        if (options.delimiter() != null) {
            return new Records(text, file, options.delimiter(), options.skip());
        }
        Records best = new Records(text, file, ',', options.skip());
        double bestScore = 0;
        for (int k = 0; k < DELIMITERS.length(); k++) {
            Records candidate = new Records(text, file, DELIMITERS.charAt(k), options.skip());
            double score = score(candidate);
            if (score > bestScore) {
                bestScore = score;
                best = candidate;
            }
        }
        return best;
    }

    private static double score(Records candidate) throws IOException {
        List<Records.Row> head;
        try {
            head = candidate.head();
        } catch (InputException unreadable) {
            return 0;
        }
        int width = width(head);
        if (width < 2) {
            return 0;
        }
        return head.stream()
                .filter(row -> row.cells().size() == width)
                .mapToDouble(row -> 0.01
                        + (double) row.cells().stream()
                                        .filter(cell -> !CellText.isWord(cell))
                                        .count()
                                / width)
                .sum();
    }

    /** The commonest width among the rows with a number, or else among all; of equals, the first to appear. */
    static int width(List<Records.Row> rows) {
        List<Records.Row> numeric = rows.stream()
                .filter(row -> !row.isComment() && row.cells().stream().anyMatch(CellText::isNumber))
                .toList();
        Map<Integer, Integer> counts = new LinkedHashMap<>();
        (numeric.isEmpty() ? rows : numeric)
                .forEach(row -> counts.merge(row.cells().size(), 1, Integer::sum));
        return counts.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(0);
    }

    /** The first cell that only one mark can read decides. A cell such as 1,234 can be read by both. */
    static char decimalMark(Records records, Layout layout) throws IOException {
        char[] certain = {0};
        Map<Character, Map.Entry<Long, String>> doubtful = new HashMap<>();
        records.scan(row -> {
            for (int c = 0; c < row.cells().size() && row.line() >= layout.firstDataLine && certain[0] == 0; c++) {
                String cell = row.cell(c);
                String marks = cell.replace("..", "");
                if (marks.indexOf('.') >= 0 || marks.indexOf(',') >= 0) {
                    boolean point = CellText.reads(cell, '.');
                    boolean comma = CellText.reads(cell, ',');
                    if (point && comma) {
                        doubtful.putIfAbsent(marks.indexOf('.') >= 0 ? '.' : ',', Map.entry(row.line(), cell));
                    } else if (point || comma) {
                        certain[0] = point ? '.' : ',';
                    }
                }
            }
            return certain[0] == 0;
        });
        char usual = records.delimiter() == ';' ? ',' : '.';
        Map.Entry<Long, String> unusual = doubtful.get(usual == '.' ? ',' : '.');
        if (certain[0] == 0 && unusual != null) {
            throw new InputException(
                    records.file() + ":" + unusual.getKey() + ": " + Names.quote(unusual.getValue())
                            + " may have decimals or a group of thousands, and no cell settles which. Give --decimal point or --decimal comma");
        }
        return certain[0] == 0 ? usual : certain[0];
    }
}
