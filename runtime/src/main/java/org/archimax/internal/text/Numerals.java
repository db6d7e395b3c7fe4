package org.archimax.internal.text;

/** Recognises plain decimal numbers, without Java's suffixes, hexadecimal forms and words. */
public final class Numerals {
    private Numerals() {}

    /** Whether the text is a number with this decimal mark, an optional sign and an optional exponent. */
    public static boolean isNumber(CharSequence text, char mark) {
        int n = text.length();
        int start = afterSign(text, 0);
        int at = afterDigits(text, start);
        int digits = at - start;
        if (at < n && text.charAt(at) == mark) {
            int end = afterDigits(text, at + 1);
            digits += end - at - 1;
            at = end;
        }
        if (at < n && (text.charAt(at) == 'e' || text.charAt(at) == 'E')) {
            int exponent = afterSign(text, at + 1);
            at = afterDigits(text, exponent);
            digits = at > exponent ? digits : 0;
        }
        return digits > 0 && at == n && n <= 1100;
    }

    private static int afterSign(CharSequence text, int at) {
        return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
    }

    private static int afterDigits(CharSequence text, int from) {
        int at = from;
        while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
            at++;
        }
        return at;
    }
}
