package org.archimax.io;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.fit.Cell;
import org.archimax.internal.text.Names;
import org.jspecify.annotations.Nullable;

/**
 * One column of a table. It holds the numbers, with NaN for other cells, and remembers enough of its text to report it.
 */
final class Column {
    /** The text of so many cells is kept: the first ones, and as many again at even distances. */
    private static final int KEPT_WORDS = 1024;
    /** What a cell looks like. A row whose label differs in this from the others may be a total. */
    enum Look {
        NUMBER,
        MISSING,
        DIGITS,
        DIGITS_AND_LETTERS,
        LETTERS,
        TOTAL
    }

    private static final Look[] LOOKS = Look.values();
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand |sub-?)?(totals?|sum|mean|average):?");
    final int index;
    final String name;
    double[] values = new double[16];
    /** The ends of each cell that is an interval, by its row. Its entry among the values is NaN. */
    final NavigableMap<Integer, double[]> intervals = new TreeMap<>();
    /** Some of the cells that are text, by their rows. */
    final NavigableMap<Integer, String> someWords = new TreeMap<>();
    /** The currencies and per cent signs of its numbers. */
    final Set<String> units = new TreeSet<>();

    int size;
    int numbers;
    int words;
    /** How many numbers were an {@link Amount}, and how many of those had a suffix. */
    int amounts;

    private int suffixes;
    /** The look of each cell that is text, and 0 for the others. It is empty while there is none. */
    private byte[] looks = new byte[0];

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
            addWord(cell, lookOf(cell));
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

    private static Look lookOf(String word) {
        long digits = word.chars().filter(Character::isDigit).count();
        long letters = word.chars().filter(Character::isLetter).count();
        return digits == 0
                ? (TOTAL.matcher(word).matches() ? Look.TOTAL : Look.LETTERS)
                : letters == 0 ? Look.DIGITS : Look.DIGITS_AND_LETTERS;
    }

    @SuppressWarnings("EnumOrdinal") // it only packs a look into a byte
    private void addWord(@Nullable String word, Look look) {
        looks = size < looks.length ? looks : Arrays.copyOf(looks, 2 * size + 16);
        looks[size] = (byte) look.ordinal();
        if (word != null && (words < KEPT_WORDS || size % wordSpacing == 0)) {
            someWords.put(size, word);
        }
        words++;
        wordSpacing = Math.max(wordSpacing, Integer.highestOneBit(size / (KEPT_WORDS / 2)));
    }

    Look look(int row) {
        return row < looks.length && looks[row] != 0
                ? LOOKS[looks[row]]
                : Double.isNaN(values[row]) && !intervals.containsKey(row) ? Look.MISSING : Look.NUMBER;
    }
    /** The first cell that is text, with its row. */
    Map.Entry<Integer, String> firstWord() {
        int row = IntStream.range(0, looks.length)
                .filter(i -> looks[i] != 0)
                .findFirst()
                .orElse(0);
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
    /** A copy without some rows, and with a missing cell for each of some numbers. */
    Column without(BitSet rows, Set<Double> codes) {
        Column copy = new Column(index, name);
        copy.values = new double[Math.max(2, size)];
        copy.units.addAll(units);
        copy.amounts = amounts;
        copy.suffixes = suffixes;
        for (int i = rows.nextClearBit(0); i < size; i = rows.nextClearBit(i + 1)) {
            Look look = look(i);
            if (look == Look.NUMBER && Double.isNaN(values[i])) {
                copy.intervals.put(copy.size, Objects.requireNonNull(intervals.get(i)));
                copy.numbers++;
            } else if (look != Look.NUMBER && look != Look.MISSING) {
                copy.addWord(someWords.get(i), look);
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
