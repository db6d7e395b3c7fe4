package org.archimax.internal.text;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Unpacks gzip, and refuses a small file that unpacks to a huge one before it has cost much time. */
public final class Unpacking {
    /** The number of bytes to which any file may unpack. */
    private static final long ALWAYS_ALLOWED = 64L << 20;
    /** Real tables shrink by a factor of 2 to 30, and the method's limit is about 1,000. */
    private static final long MAX_RATIO = 200;

    private Unpacking() {}
    /** The failure of a file that unpacks to too much. */
    public static final class TooLarge extends IOException {
        private static final long serialVersionUID = 1L;
        /** The failure at a limit in bytes. */
        public TooLarge(long limit) {
            super("it unpacks to more than its limit of " + (limit >> 20)
                    + " MB. If that is right, unpack it or save it as plain text first");
        }
    }
    /** The most bytes that a file of some size may unpack to, where plain files have a limit too. */
    public static long limit(long packedSize, long plainLimit) {
        return Math.min(plainLimit, Math.max(ALWAYS_ALLOWED, MAX_RATIO * packedSize));
    }
    /** Reads a stream to its end within a limit, and adds its length to the bytes before it. */
    public static long count(InputStream in, long before, long limit) throws IOException {
        byte[] buffer = new byte[1 << 16];
        long total = before;
        for (int read = 0; read >= 0; read = in.read(buffer)) {
            total += read;
            if (total > limit) {
                throw new TooLarge(limit);
            }
        }
        return total;
    }
    /** The first few bytes, as one character each. */
    public static String start(TextSource.Bytes bytes) throws IOException {
        try (InputStream in = bytes.open()) {
            return new String(in.readNBytes(8), StandardCharsets.ISO_8859_1);
        }
    }
    /** The unpacked bytes if they are gzip, and otherwise the same bytes. */
    public static TextSource.Bytes ifGzip(TextSource.Bytes bytes, long size, long plainLimit) throws IOException {
        if (!start(bytes).startsWith("\u001f\u008b")) {
            return bytes;
        }
        TextSource.Bytes unpacked = () -> {
            InputStream packed = bytes.open();
            try {
                return new GZIPInputStream(packed, 1 << 16);
            } catch (IOException e) {
                packed.close();
                throw e;
            }
        };
        try (InputStream in = unpacked.open()) {
            count(in, 0, limit(size, plainLimit));
        } catch (ZipException | EOFException e) {
            throw new IOException("its gzip data are damaged or cut short", e);
        }
        return unpacked;
    }
}
