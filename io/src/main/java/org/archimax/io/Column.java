package org.archimax.io;

import java.util.Arrays;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.archimax.fit.Cell;

/**
 * One column of a table while it is read. It holds the numbers, with NaN for other cells, and remembers enough of its
 * text to report it.
 */
final class Column {
    final int index;
    final String name;
    double[] values = new double[16];
    /** The ends of each cell that is an interval, by its row. Its entry among the values is NaN. */
    final NavigableMap<Integer, double[]> intervals = new TreeMap<>();

    int size;
    int numbers;
    int words;
    int firstWordRow;
    String firstWord = "";
    String lastWord = "";

    Column(int index, String name) {
        this.index = index;
        this.name = name;
    }

    void add(String cell, char mark) {
        double value = CellText.number(cell, mark);
        double[] ends = Double.isNaN(value) ? CellText.interval(cell, mark) : null;
        if (ends != null) {
            intervals.put(size, ends);
        }
        if (!Double.isNaN(value) || ends != null) {
            numbers++;
        } else if (!CellText.isMissing(cell)) {
            if (words++ == 0) {
                firstWord = cell;
                firstWordRow = size;
            }
            lastWord = cell;
        }
        if (size == values.length) {
            values = Arrays.copyOf(values, size + size / 2);
        }
        values[size++] = value;
    }

    /** Whether most cells are text. A number with the other decimal mark does not count as text. */
    boolean isText() {
        return words > numbers && !CellText.isNumber(firstWord);
    }

    /** Whether it counts the rows, or holds dates or identifiers as numbers in order. */
    boolean isIndex() {
        if (numbers < size || size < 3) {
            return false;
        }
        boolean counts = size >= 10
                && (values[0] == 0 || values[0] == 1)
                && IntStream.range(1, size).allMatch(i -> values[i] == values[i - 1] + 1);
        return counts
                || (name.matches("(?i)date|time|datetime|timestamp|year|id|index") && (monotone(1) || monotone(-1)));
    }

    /** Whether it holds dates that run backwards. */
    boolean isNewestFirst() {
        String iso = "\\d{4}-\\d\\d-\\d\\d.*";
        return isText()
                ? firstWord.matches(iso) && lastWord.matches(iso) && firstWord.compareTo(lastWord) > 0
                : isIndex() && monotone(-1);
    }

    private boolean monotone(int direction) {
        return IntStream.range(1, size).allMatch(i -> direction * (values[i] - values[i - 1]) >= 0);
    }

    /** One cell, once its interval is known to be in order. */
    Cell cell(int row) {
        double[] ends = Double.isNaN(values[row]) ? intervals.get(row) : null;
        return ends == null ? Cell.of(values[row]) : new Cell(ends[0], ends[1]);
    }
}
