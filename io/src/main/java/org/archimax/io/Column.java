package org.archimax.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.archimax.fit.Cell;
import org.archimax.internal.text.Names;
import org.jspecify.annotations.Nullable;

/**
 * One column of a table. It holds the numbers, with NaN for other cells, and remembers enough of its text to report it.
 */
final class Column {
    /** The number of first cells whose text is kept. As many again are kept at even distances. */
    private static final int KEPT_WORDS = 1024;
    /** The words that label a summary of other rows, in several languages. */
    private static final Pattern SUMMARY = Pattern.compile(
            "(?iu)(?<!\\p{L})((sub|sous)?-?total[es]?|(zwischen)?summ?[ea]?|gesamt|somm[ea]|totaal|mean|average|avg|mittel(wert)?|moyenne|m[eé]dian?|min(imum)?|max(imum)?|sd|std|stdev|deviation|count)(?!\\p{L})|合计|合計");

    final int index;
    final String name;
    double[] values = new double[16];
    /** The ends of each cell that is an interval, by its row. Its entry among the values is NaN. */
    final NavigableMap<Integer, double[]> intervals = new TreeMap<>();
    /** Some of the cells that are text, by their rows. */
    final NavigableMap<Integer, String> someWords = new TreeMap<>();
    /** The text of every cell, if the options ask for it. */
    final List<String> texts = new ArrayList<>();

    /** The currencies and per cent signs of its numbers. */
    final Set<String> units = new TreeSet<>();

    int size;
    int numbers;
    int words;
    /** How many numbers were an {@link Amount}, and how many of those had a suffix. */
    int amounts;

    private int suffixes;
    /** The rows whose cell is text, and those of them whose text names a summary, such as "total". */
    private final BitSet wordRows = new BitSet();

    final BitSet summaryRows = new BitSet();

    /** The hash of each cell that is text, by which equal labels are found. */
    private int[] wordHashes = new int[0];

    /** Whether it identifies the rows of a long table, and so is no variable. */
    boolean isKey;

    private int wordSpacing = 1;

    Column(int index, String name) {
        this.index = index;
        this.name = name;
    }

    void add(String cell, char mark) {
        double value = CellText.plainNumber(cell, mark);
        if (!Double.isNaN(value) || CellText.isMissing(cell)) {
            add(value);
            return;
        }
        // A program may write its code with a point among decimal commas.
        double withPoint = mark == ',' ? CellText.plainNumber(cell, '.') : Double.NaN;
        if (withPoint < 0 && MissingCodes.hasForm(withPoint)) {
            add(withPoint);
            return;
        }
        Amount amount = Amount.of(cell, mark);
        double[] ends = amount == null ? CellText.interval(cell, mark) : null;
        if (amount != null) {
            amounts++;
            suffixes += amount.hasSuffix() ? 1 : 0;
            if (!amount.unit().isEmpty()) {
                units.add(amount.unit());
            }
        } else if (ends != null) {
            intervals.put(size, ends);
            numbers++;
        } else {
            addWord(
                    cell,
                    cell.hashCode(),
                    cell.chars().anyMatch(Character::isLetter)
                            && SUMMARY.matcher(cell).find());
        }
        add(amount == null ? Double.NaN : amount.value());
    }
    /** Adds a number, or NaN for a missing cell. */
    void add(double value) {
        numbers += Double.isNaN(value) ? 0 : 1;
        if (size == values.length) {
            values = Arrays.copyOf(values, size + size / 2);
        }
        values[size++] = value;
    }

    private void addWord(@Nullable String word, int hash, boolean namesSummary) {
        wordHashes = size < wordHashes.length ? wordHashes : Arrays.copyOf(wordHashes, 2 * size + 16);
        wordHashes[size] = hash;
        wordRows.set(size);
        summaryRows.set(size, namesSummary);
        if (word != null && (words < KEPT_WORDS || size % wordSpacing == 0)) {
            someWords.put(size, word);
        }
        words++;
        wordSpacing = Math.max(wordSpacing, Integer.highestOneBit(size / (KEPT_WORDS / 2)));
    }

    /** A number that is the same for cells with the same text or value. */
    double identity(int row) {
        return wordRows.get(row) ? wordHashes[row] + Math.PI : values[row];
    }

    /** Whether all its numbers are whole, and lie in a range. */
    boolean isWholeWithin(double low, double high) {
        return known().allMatch(x -> x == Math.rint(x) && x >= low && x <= high);
    }

    /** The last word of its name in lower case: "no" for claim_no and ClaimNo., but not for Torino. */
    String lastWordOfName() {
        String words = name.replaceAll("(?<=\\p{Ll})(?=\\p{Lu})|(?=#)|[^\\p{L}\\d#]+", " ")
                .strip();
        return words.substring(words.lastIndexOf(' ') + 1).toLowerCase(Locale.ROOT);
    }
    /** The first cell that is text, with its row. */
    Map.Entry<Integer, String> firstWord() {
        int row = Math.max(0, wordRows.nextSetBit(0));
        return Map.entry(row, someWords.getOrDefault(row, "the text"));
    }
    /**
     * Whether it holds labels and not a variable. One or two words among several numbers, such as "ND", are faults of a
     * variable. Terms such as 3M beside 1Y are labels.
     */
    boolean isText() {
        if (words == 0 || CellText.isNumber(firstWord().getValue())) {
            return false;
        }
        boolean fewCodes =
                numbers >= 3 && someWords.values().stream().distinct().limit(3).count() < 3;
        return (words > numbers && !fewCodes) || (suffixes == numbers && 10L * words > numbers);
    }
    /** Its numbers, in order. */
    DoubleStream known() {
        return Arrays.stream(values, 0, size).filter(x -> !Double.isNaN(x));
    }

    record Ends(double least, double greatest) {}

    /** The ends of its values apart from some numbers. Without any such value they are +∞ and −∞. */
    Ends ends(Set<Double> ignored) {
        double least = Double.POSITIVE_INFINITY;
        double greatest = Double.NEGATIVE_INFINITY;
        for (int row = 0; row < size; row++) {
            if ((values[row] < least || values[row] > greatest) && !ignored.contains(values[row])) {
                least = Math.min(least, values[row]);
                greatest = Math.max(greatest, values[row]);
            }
        }
        return new Ends(least, greatest);
    }

    /** A copy without some rows, and with a missing cell for each of some numbers. */
    Column without(BitSet rows, Set<Double> codes) {
        Column copy = new Column(index, name);
        copy.values = new double[Math.max(2, size)];
        copy.units.addAll(units);
        copy.amounts = amounts;
        copy.isKey = isKey;
        copy.suffixes = suffixes;
        for (int i = rows.nextClearBit(0); i < size; i = rows.nextClearBit(i + 1)) {
            if (wordRows.get(i)) {
                copy.addWord(someWords.get(i), wordHashes[i], summaryRows.get(i));
            } else if (Double.isNaN(values[i]) && intervals.containsKey(i)) {
                copy.intervals.put(copy.size, intervals.get(i));
                copy.numbers++;
            }
            copy.add(!codes.isEmpty() && codes.contains(values[i]) ? Double.NaN : values[i]);
        }
        return copy;
    }
    /** One cell, once its interval is known to be in order. */
    Cell cell(int row) {
        double[] ends = Double.isNaN(values[row]) ? intervals.get(row) : null;
        return ends == null ? Cell.of(values[row]) : new Cell(ends[0], ends[1]);
    }
    /** What a message calls it. */
    String label() {
        return "column " + (index + 1) + (name.isEmpty() ? "" : " (" + Names.quote(name) + ")");
    }
}
