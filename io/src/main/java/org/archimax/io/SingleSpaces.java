package org.archimax.io;

import java.io.IOException;
import java.io.Reader;

/**
 * Reads text in which runs of spaces and tabs separate the cells, and gives one space for each run between two cells. A
 * # that starts a line stays with the word after it.
 */
final class SingleSpaces extends Reader {
    private final Reader in;
    private boolean inQuotes;

    /** The character that follows the space just given, or −1. */
    private int held = -1;

    private boolean inLine;
    private boolean afterHash;

    SingleSpaces(Reader in) {
        this.in = in;
    }

    private int next() throws IOException {
        if (held >= 0) {
            int c = held;
            held = -1;
            return c;
        }
        int c = in.read();
        boolean gap = false;
        while (!inQuotes && (c == ' ' || c == '\t' || c == '\u00a0')) {
            gap = true;
            c = in.read();
        }
        boolean lineEnds = c == '\n' || c == '\r';
        held = gap && inLine && !lineEnds ? c : -1;
        int space = afterHash ? '\u00a0' : ' ';
        inQuotes = !lineEnds && inQuotes != (c == '"');
        afterHash = !inLine && c == '#';
        inLine = !lineEnds;
        return held < 0 ? c : space;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        int count = 0;
        for (int c; count < length && (c = next()) >= 0; ) {
            buffer[offset + count++] = (char) c;
        }
        return count == 0 && length > 0 ? -1 : count;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
