package org.archimax.io;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.archimax.fault.InputException;
import org.archimax.internal.text.TextSource;

/** The rule that finds a table's delimiter. */
final class Dialect {
    private static final String DELIMITERS = "\t;,|";

    private static final double SPACES_HANDICAP = 1.2;

    private Dialect() {}

    /** The delimiter under which the rows are most alike in width and most numeric. */
    static Records records(TextSource text, String file, TableOptions options) throws IOException {
        if (options.delimiter() != null) {
            return new Records(text, file, options.delimiter(), options.skip(), 0);
        }
        Records best = new Records(text, file, ',', options.skip(), 0);
        double bestScore = 0;
        for (int k = 0; k < DELIMITERS.length(); k++) {
            Records candidate = new Records(text, file, DELIMITERS.charAt(k), options.skip(), 0);
            double score = score(candidate);
            if (score > bestScore) {
                bestScore = score;
                best = candidate;
            }
        }
        // Spaces also occur in dates and names, so they must do clearly better. Only commas may then be decimal marks.
        Records spaced = new Records(text, file, Records.SPACES, options.skip(), 0);
        if (best.delimiter() == ',' && score(spaced) > SPACES_HANDICAP * bestScore && hasNumbers(spaced)) {
            return spaced;
        }
        return best;
    }

    /** Whether most rows have two numbers or more, and are not one number with spaces between its thousands. */
    private static boolean hasNumbers(Records spaced) throws IOException {
        List<Records.Row> head = spaced.head();
        return 2
                        * head.stream()
                                .filter(row -> row.cells().stream()
                                                        .filter(CellText::isNumber)
                                                        .count()
                                                > 1
                                        && !CellText.isNumber(String.join(" ", row.cells())))
                                .count()
                >= head.size() - 1;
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
}
