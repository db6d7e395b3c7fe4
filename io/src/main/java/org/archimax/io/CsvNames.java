package org.archimax.io;

import java.util.regex.Pattern;

/** Writes a variable's name so that it stays text in a CSV file and in a spreadsheet, and reads it back. */
final class CsvNames {
    /** A spreadsheet would run this as a formula, unless an apostrophe comes first. */
    private static final Pattern FORMULA = Pattern.compile("'*\\s*[=+\\-@].*", Pattern.DOTALL);

    private static final Pattern PLAIN = Pattern.compile("[^\\s\\d.,;|\"#]([^,;|\"\\t\\r\\n]*[^\\s,;|\"])?");

    private CsvNames() {}

    /** A name as a cell. */
    static String escape(String name) {
        String text = FORMULA.matcher(name).matches() ? "'" + name : name;
        return PLAIN.matcher(text).matches() && CellText.isWord(text) ? text : '"' + text.replace("\"", "\"\"") + '"';
    }

    /** The name in a cell whose quotes are off. */
    static String unescape(String cell) {
        return cell.startsWith("'") && FORMULA.matcher(cell).matches() ? cell.substring(1) : cell;
    }

    /** Whether a header's name may stand for a variable that has no exact match. */
    static boolean matches(String header, String variable) {
        return essence(header).equalsIgnoreCase(essence(variable));
    }

    /**
     * What is left of a name in any format: a spreadsheet may change its line breaks and spaces, and drop a leading
     * apostrophe.
     */
    static String essence(String name) {
        return CellText.trim(name.replaceFirst("^'+", "").replaceAll("[\\p{Cc}\\h\\v]+", " "));
    }
}
