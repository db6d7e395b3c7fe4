package org.archimax.internal.text;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A file's text, in whichever of UTF-8, UTF-16, UTF-32 and Windows-1252 it was saved. A byte-order mark decides; then
 * the pattern of zero bytes; and text that is not valid UTF-8 is Windows-1252.
 */
public final class TextSource {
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

    private static Charset detect(Bytes bytes) throws IOException {
        byte[] head;
        try (InputStream in = bytes.open()) {
            head = in.readNBytes(512);
        }
        int start = ByteBuffer.wrap(Arrays.copyOf(head, 4)).getInt();
        if (head.length >= 4 && (start == 0xfffe0000 || start == 0x0000feff)) {
            return Charset.forName("UTF-32");
        }
        if (start >>> 16 == 0xfffe || start >>> 16 == 0xfeff) {
            return StandardCharsets.UTF_16;
        }
        int[] zeros = new int[2];
        for (int i = 0; i < head.length; i++) {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }
        if (Math.abs(zeros[0] - zeros[1]) > head.length / 8) {
            return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
        }
        try (Reader reader = new InputStreamReader(bytes.open(), StandardCharsets.UTF_8.newDecoder())) {
            reader.transferTo(Writer.nullWriter());
            return StandardCharsets.UTF_8;
        } catch (CharacterCodingException notUtf8) {
            return start >>> 8 == 0xefbbbf ? StandardCharsets.UTF_8 : Charset.forName("windows-1252");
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
            if (reader.read() != 0xfeff) {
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
