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
    private Consumer<String> notes = note -> {};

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
        copy.flags = flags;
        copy.truncations = truncations;
        copy.weights = weights;
        copy.sheet = sheet;
        copy.missing = missing;
        copy.newestFirst = newestFirst;
        copy.everyRow = everyRow;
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

    /** {@return a copy that passes over so many lines at the top of the file} */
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
    /** {@return a copy that reads this sheet of a workbook} Without it, the first visible sheet with cells is read. */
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

    boolean keepsEveryRow() {
        return everyRow;
    }

    /** {@return a copy in which a column holds the limit above which each value of a variable was recorded} See {@link Observations#withTruncation}. */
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
