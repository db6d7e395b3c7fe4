package org.archimax.internal.text;

import com.google.common.base.CharMatcher;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/** The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, or in a given encoding. */
public final class TextSource {
    private static final int BYTE_ORDER_MARK = 0xfeff;

    /** The bytes that are read to recognise UTF-16. It is taken if over a quarter of their characters are ASCII. */
    private static final int HEAD_BYTES = 512;

    private final Bytes bytes;
    private final Charset charset;

    /** Bytes that can be read more than once. */
    @FunctionalInterface
    public interface Bytes {
        /** Opens them from the start. */
        InputStream open() throws IOException;
    }

    /** Finds the encoding unless one is given, which may take one pass over the bytes. */
    public TextSource(Bytes bytes, @Nullable Charset given) throws IOException {
        this.bytes = bytes;
        this.charset = given != null ? given : detect(bytes);
    }

    /** Other code pages cannot be told from Windows-1252 by the few letters of a header, so they must be given. */
    private static Charset detect(Bytes bytes) throws IOException {
        try (InputStream in = bytes.open()) {
            String name = String.valueOf(UniversalDetector.detectCharset(in));
            return name.startsWith("UTF-") ? Charset.forName(name) : withoutMark(bytes);
        }
    }

    /**
     * The library knows UTF-16 only by its byte-order mark, which R and Python leave out for "UTF-16LE". In such a file
     * most characters are ASCII, and no other encoding gives any ASCII when it is read as UTF-16.
     */
    private static Charset withoutMark(Bytes bytes) throws IOException {
        try (InputStream in = bytes.open()) {
            byte[] head = in.readNBytes(HEAD_BYTES);
            return Stream.of(StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)
                    .filter(wide -> CharMatcher.ascii().countIn(new String(head, wide)) > head.length / 8)
                    .findFirst()
                    .orElse(Charset.forName("windows-1252"));
        }
    }

    /** The encoding. */
    public Charset charset() {
        return charset;
    }

    /** The text without its byte-order mark. Reading fails on bytes that the encoding does not have. */
    public BufferedReader open() throws IOException {
        BufferedReader reader = new BufferedReader(new InputStreamReader(bytes.open(), charset.newDecoder()), 1 << 16);
        try {
            reader.mark(1);
            if (reader.read() != BYTE_ORDER_MARK) {
                reader.reset();
            }
            return reader;
        } catch (IOException e) {
            reader.close();
            throw e;
        }
    }

    /** Why a file could not be read or written, in plain words. */
    public static String reason(IOException e) {
        if (e instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        if (e instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (e instanceof CharacterCodingException) {
            return "it is not text in UTF-8, UTF-16 or Windows-1252";
        }
        String reason = e instanceof FileSystemException system ? system.getReason() : e.getMessage();
        return reason == null ? "input or output failed" : reason;
    }
}
