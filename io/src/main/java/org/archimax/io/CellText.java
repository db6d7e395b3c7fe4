package org.archimax.io;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.archimax.internal.text.Numerals;
import org.jspecify.annotations.Nullable;

/** What a cell's text means. */
final class CellText {
    private static final Set<String> MISSING = Set.of("na", "nan", "n/a", "#n/a", "<na>", "null", "none", ".", "..");
    /** No number with groups, units or marks is longer. */
    static final int LONGEST_NUMBER = 60;

    private static final Pattern GROUPED_POINT =
            Pattern.compile("[+-]?[1-9]\\d{0,2}([,' \u00a0\u202f\u2019]\\d{3}){1,6}(\\.\\d*)?");
    private static final Pattern GROUPED_COMMA =
            Pattern.compile("[+-]?[1-9]\\d{0,2}([.' \u00a0\u202f\u2019]\\d{3}){1,6}(,\\d*)?");

    private CellText() {}

    /** The text without spaces around it, no-break spaces included. */
    static String trim(String text) {
        int from = 0;
        int to = text.length();
        while (from < to && blank(text.charAt(from))) {
            from++;
        }
        while (to > from && blank(text.charAt(to - 1))) {
            to--;
        }
        return text.substring(from, to);
    }

    private static boolean blank(char c) {
        return c <= ' ' || (c > 127 && (Character.isSpaceChar(c) || c == '\u200b' || c == '\ufeff'));
    }

    static boolean isMissing(String cell) {
        return cell.isEmpty() || (cell.length() <= 4 && MISSING.contains(cell.toLowerCase(Locale.ROOT)));
    }

    /** The number that a cell holds under a decimal mark, plain or as an {@link Amount}; NaN if it holds none. */
    static double number(String cell, char mark) {
        double plain = plainNumber(cell, mark);
        Amount amount = Double.isNaN(plain) ? Amount.of(cell, mark) : null;
        return amount == null ? plain : amount.value();
    }
    /** The same for digits alone, with or without groups of thousands. */
    static double plainNumber(String cell, char mark) {
        if (Numerals.isNumber(cell, mark)) {
            return NumberInput.parseDouble(mark == '.' ? cell : cell.replace(mark, '.'), true);
        }
        if (cell.isEmpty() || cell.length() > LONGEST_NUMBER) {
            return Double.NaN;
        }
        if (cell.charAt(0) == '\u2212') {
            return plainNumber("-" + cell.substring(1), mark);
        }
        if ((mark == '.' ? GROUPED_POINT : GROUPED_COMMA).matcher(cell).matches()) {
            return plainNumber(cell.replaceAll("[^-0-9" + mark + "]", ""), mark);
        }
        return switch (cell.toLowerCase(Locale.ROOT)) {
            case "inf", "+inf", "infinity" -> Double.POSITIVE_INFINITY;
            case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
            default -> Double.NaN;
        };
    }

    /** Whether a cell holds a number or an interval under either decimal mark. */
    static boolean isNumber(String cell) {
        return reads(cell, '.') || reads(cell, ',');
    }

    static boolean isWord(String cell) {
        return !isMissing(cell) && !isNumber(cell);
    }

    /**
     * The ends of a cell written as &lt;x, &gt;x or a..b, even if they are in the wrong order; null for any other text.
     */
    static double @Nullable [] interval(String cell, char mark) {
        if (cell.length() < 2) {
            return null;
        }
        char sign = cell.charAt(0);
        int dots = cell.indexOf("..");
        double[] ends;
        if (sign == '<' || sign == '≤' || sign == '>' || sign == '≥') {
            boolean orEqual = sign == '≥' || cell.charAt(1) == '=';
            double x = number(trim(cell.substring(cell.charAt(1) == '=' ? 2 : 1)), mark);
            // "At least x" is "more than the next smaller number", which matters only where x is an atom.
            ends = sign == '<' || sign == '≤'
                    ? new double[] {Double.NEGATIVE_INFINITY, x}
                    : new double[] {orEqual ? Math.nextDown(x) : x, Double.POSITIVE_INFINITY};
        } else if (dots > 0 && !cell.contains("...")) {
            ends = new double[] {
                number(trim(cell.substring(0, dots)), mark), number(trim(cell.substring(dots + 2)), mark)
            };
        } else {
            return null;
        }
        return Double.isNaN(ends[0]) || Double.isNaN(ends[1]) ? null : ends;
    }

    /** Whether a cell holds a number or an interval under one decimal mark. */
    static boolean reads(String cell, char mark) {
        return !Double.isNaN(number(cell, mark)) || interval(cell, mark) != null;
    }
}
