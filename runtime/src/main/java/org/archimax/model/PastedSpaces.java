package org.archimax.model;

import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;

/**
 * Turns the no-break spaces that web pages put in indentation, and after punctuation, into plain ones. Those in quotes
 * or within a name stay.
 */
final class PastedSpaces extends FilterReader {
    private char previous = ' ';
    private boolean indenting = true;
    /** The quote that is open on this line, or 0. */
    private char quote;

    PastedSpaces(Reader in) {
        super(in);
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        int count = super.read(buffer, offset, length);
        for (int i = offset; i < offset + count; i++) {
            buffer[i] = mend(buffer[i]);
        }
        return count;
    }

    private char mend(char given) {
        boolean betweenValues = indenting || " :,[{".indexOf(previous) >= 0;
        char c = quote == 0 && betweenValues && given > 127 && Character.getType(given) == Character.SPACE_SEPARATOR
                ? ' '
                : given;
        boolean lineEnds = c == '\n' || c == '\r';
        if (lineEnds || (c == quote && previous != '\\')) {
            quote = 0;
        } else if (quote == 0 && betweenValues && (c == '"' || c == '\'')) {
            quote = c;
        }
        indenting = lineEnds || (indenting && (c == ' ' || c == '-'));
        previous = previous == '\\' && c == '\\' ? '/' : c;
        return c;
    }
}
