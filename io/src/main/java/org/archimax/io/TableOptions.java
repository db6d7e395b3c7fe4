package org.archimax.io;

import java.nio.charset.Charset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.internal.text.Names;
import org.jspecify.annotations.Nullable;

/**
 * What the caller knows about a table. Whatever is not set is detected from the file. Immutable; each {@code with}
 * method returns a copy.
 */
public final class TableOptions {
    private @Nullable Character delimiter;
    private @Nullable Character decimal;
    private @Nullable Boolean header;
    private int skip;
    private @Nullable Charset encoding;
    private List<String> columns = List.of();
    private Map<String, Flag> flags = Map.of();
    private Map<String, String> truncations = Map.of();
    private @Nullable String weights;
    private @Nullable String sheet;
    private Set<String> missing = Set.of();
    private @Nullable Boolean newestFirst;
    private boolean everyRow;
    private boolean keepsText;
    private Consumer<String> notes = note -> {};
    private @Nullable Consumer<String> warnings;
    private Consumer<TableContents.LeftOutRow> leftOut = row -> {};
    private @Nullable LongColumns longColumns;

    private TableOptions() {}

    /** {@return options that leave everything to detection} */
    public static TableOptions defaults() {
        return new TableOptions();
    }

    private TableOptions changed(Consumer<TableOptions> change) {
        TableOptions copy = new TableOptions();
        copy.delimiter = delimiter;
        copy.decimal = decimal;
        copy.header = header;
        copy.skip = skip;
        copy.encoding = encoding;
        copy.columns = columns;
        copy.notes = notes;
        copy.warnings = warnings;
        copy.leftOut = leftOut;
        copy.longColumns = longColumns;
        copy.flags = flags;
        copy.truncations = truncations;
        copy.weights = weights;
        copy.sheet = sheet;
        copy.missing = missing;
        copy.newestFirst = newestFirst;
        copy.everyRow = everyRow;
        copy.keepsText = keepsText;
        change.accept(copy);
        return copy;
    }

    /** {@return a copy with the character that separates the cells} */
    public TableOptions withDelimiter(char separator) {
        if ("\"\r\n#".indexOf(separator) >= 0) {
            throw new InputException("the delimiter is " + Names.quote(String.valueOf(separator))
                    + ". Give another character, such as ';', or tab");
        }
        return changed(copy -> copy.delimiter = separator);
    }

    /** {@return a copy with the decimal mark, which is a point or a comma} */
    public TableOptions withDecimalMark(char mark) {
        if (mark != '.' && mark != ',') {
            throw new InputException("the decimal mark is " + Names.quote(String.valueOf(mark)) + ". Give '.' or ','");
        }
        return changed(copy -> copy.decimal = mark);
    }

    /** {@return a copy that says whether the first row holds the names of the columns} */
    public TableOptions withHeader(boolean present) {
        return changed(copy -> copy.header = present);
    }

    /** {@return a copy that passes over this number of lines at the top of the file} */
    public TableOptions withSkippedLines(int lines) {
        return changed(copy -> copy.skip = lines);
    }

    /** {@return a copy with the encoding of the text} UTF-8, UTF-16 and Windows-1252 are detected without it. */
    public TableOptions withEncoding(Charset charset) {
        return changed(copy -> copy.encoding = charset);
    }

    /**
     * {@return a copy that takes these columns as the variables, in this order} Without it, every numeric column is a
     * variable. A row that holds all these names is taken as the header.
     */
    public TableOptions withColumns(List<String> names) {
        return changed(copy -> copy.columns = List.copyOf(names));
    }

    /** {@return a copy that tells a listener of everything that the reader leaves out or turns round} */
    public TableOptions withNotes(Consumer<String> listener) {
        return changed(copy -> copy.notes = listener);
    }

    @Nullable
    Character delimiter() {
        return delimiter;
    }

    @Nullable
    Character decimal() {
        return decimal;
    }

    @Nullable
    Boolean header() {
        return header;
    }

    int skip() {
        return skip;
    }

    @Nullable
    Charset encoding() {
        return encoding;
    }

    List<String> columns() {
        return columns;
    }

    void note(String message) {
        notes.accept(message);
    }

    /**
     * {@return a copy that tells a listener of each doubt: something that was kept as data, but may be a code, a total
     * or a label} Without it, the listener of the notes is told.
     */
    public TableOptions withWarnings(Consumer<String> listener) {
        return changed(copy -> copy.warnings = listener);
    }

    void warn(String message) {
        (warnings == null ? notes : warnings).accept(message);
    }

    /** Reports the lines that hold no data. The reason says what they hold, and the remedy may be empty. */
    void leaveOut(String file, List<Long> lines, String reason, String remedy) {
        if (!lines.isEmpty()) {
            lines.forEach(line -> leftOut.accept(new TableContents.LeftOutRow(line, reason)));
            note(file + ": passed over " + reason + " in line "
                    + Names.list(lines.stream().map(String::valueOf).toList())
                    + (remedy.isEmpty() ? "" : ". " + remedy));
        }
    }

    /** A copy that also tells a listener of each line that is left out. */
    TableOptions withLeftOut(Consumer<TableContents.LeftOutRow> listener) {
        return changed(copy -> copy.leftOut = listener);
    }

    /** The two columns of a long table that name the variables and hold their values. */
    record LongColumns(String names, String values) {}

    /**
     * {@return a copy that reads a long table, which has a row for each value} One column names the variables, one
     * holds their values, and the others identify the observation, as a date does.
     */
    public TableOptions withLong(String namesColumn, String valuesColumn) {
        return changed(copy -> copy.longColumns = new LongColumns(namesColumn, valuesColumn));
    }

    Optional<LongColumns> longColumns() {
        return Optional.ofNullable(longColumns);
    }

    /** A column of 0 and 1, and the one of the two that marks a censored value. */
    record Flag(String column, int censored) {}

    /**
     * {@return a copy in which a column of 0 and 1 marks with 1 the values of a variable that are censored} Such a
     * value x means "more than x".
     */
    public TableOptions withCensored(String variable, String flagColumn) {
        return withFlag(variable, new Flag(flagColumn, 1));
    }

    /**
     * {@return a copy in which a column of 0 and 1 marks with 1 the values of a variable that were observed} The others
     * are censored, as in survival data.
     */
    public TableOptions withEvent(String variable, String flagColumn) {
        return withFlag(variable, new Flag(flagColumn, 0));
    }

    private TableOptions withFlag(String variable, Flag flag) {
        Map<String, Flag> all = new LinkedHashMap<>(flags);
        if (all.put(variable, flag) != null) {
            throw new InputException("column " + Names.quote(variable) + " has two columns of flags. Keep one");
        }
        return changed(copy -> copy.flags = all);
    }

    /** {@return a copy in which a column holds the weights of the rows} See {@link Observations#withWeights}. */
    public TableOptions withWeights(String column) {
        return changed(copy -> copy.weights = column);
    }

    Map<String, Flag> flags() {
        return flags;
    }

    Optional<String> weights() {
        return Optional.ofNullable(weights);
    }

    /** {@return a copy in which any run of spaces and tabs separates the cells} */
    public TableOptions withSpacesAsDelimiter() {
        return changed(copy -> copy.delimiter = Records.SPACES);
    }
    /**
     * {@return a copy that reads this sheet of a workbook} Without it, the first visible sheet with a table is read.
     */
    public TableOptions withSheet(String name) {
        return changed(copy -> copy.sheet = name);
    }
    /**
     * {@return a copy in which these cells mean missing too} A number also matches its other spellings. With any such
     * text, no code such as −999 is guessed.
     */
    public TableOptions withMissing(List<String> texts) {
        return changed(
                copy -> copy.missing = texts.stream().map(CellText::trim).collect(Collectors.toUnmodifiableSet()));
    }
    /** {@return a copy that says whether prices start with the newest row} Without it, their dates decide. */
    public TableOptions withNewestFirst(boolean backwards) {
        return changed(copy -> copy.newestFirst = backwards);
    }
    /** {@return a copy whose observations keep the rows that are empty or look like totals} */
    public TableOptions withEveryRow() {
        return changed(copy -> copy.everyRow = true);
    }

    @Nullable
    String sheet() {
        return sheet;
    }

    Set<String> missing() {
        return missing;
    }

    Set<Double> missingNumbers(char mark) {
        return missing.stream()
                .map(text -> CellText.plainNumber(text, CellText.reads(text, mark) ? mark : '.'))
                .filter(x -> !x.isNaN())
                .collect(Collectors.toUnmodifiableSet());
    }

    Optional<Boolean> newestFirst() {
        return Optional.ofNullable(newestFirst);
    }

    /** A copy whose columns keep the text of every cell. */
    TableOptions withText() {
        return changed(copy -> copy.keepsText = true);
    }

    boolean keepsText() {
        return keepsText;
    }

    boolean keepsEveryRow() {
        return everyRow;
    }

    /**
     * {@return a copy in which a column holds the limit above which each value of a variable was recorded} See
     * {@link Observations#withTruncation}.
     */
    public TableOptions withTruncation(String variable, String limitColumn) {
        Map<String, String> all = new LinkedHashMap<>(truncations);
        all.put(variable, limitColumn);
        return changed(copy -> copy.truncations = all);
    }

    Map<String, String> truncations() {
        return truncations;
    }

    /** The columns that describe others, and are no variables. */
    List<String> helperColumns() {
        return Stream.of(weights().stream(), flags.values().stream().map(Flag::column), truncations.values().stream())
                .flatMap(part -> part)
                .toList();
    }
}
