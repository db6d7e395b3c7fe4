package org.archimax.cli;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.zip.GZIPOutputStream;
import org.archimax.io.internal.OutputFile;
import org.jspecify.annotations.Nullable;

/**
 * Where a command's result goes: a file or the standard output. It turns a failure to write into the message for it.
 */
final class Destination implements AutoCloseable {
    private static final int BUFFER_BYTES = 1 << 15;

    private final String name;
    private OutputStream stream;
    private final @Nullable OutputFile file;
    private boolean committed;

    /** The reader of a pipe has had enough, as {@code head} does. */
    static final class ReaderGone extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private ReaderGone() {}
    }

    /** Something that writes itself to a stream. */
    @FunctionalInterface
    interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private Destination(String name, OutputStream stream, @Nullable OutputFile file) {
        this.name = name;
        this.stream = new BufferedOutputStream(stream, BUFFER_BYTES);
        this.file = file;
    }

    static Destination standard(Terminal terminal) {
        return new Destination("standard output", terminal.results(), null);
    }

    static Destination file(Path path, List<Path> inputs) {
        OutputFile file = OutputFile.open(path, inputs);
        return new Destination(path.toString(), file, file);
    }

    void write(Content content) {
        try {
            if (file != null && Ending.isGzip(name) && !(stream instanceof GZIPOutputStream)) {
                stream = new GZIPOutputStream(stream, BUFFER_BYTES);
            }
            content.writeTo(stream);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Writes text in UTF-8, with flags where its messages name Java methods. */
    void print(String text) {
        write(out -> out.write(Flags.in(text).getBytes(StandardCharsets.UTF_8)));
    }

    /** Ends the result, and puts a file in its place. Further calls do nothing. */
    void commit() {
        if (!committed) {
            write(out -> {
                if (out instanceof GZIPOutputStream gzip) {
                    gzip.finish();
                }
                out.flush();
                if (file != null) {
                    file.commit();
                }
            });
            committed = true;
        }
    }

    private RuntimeException failure(IOException e) {
        boolean atomic = file != null && file.isAtomic();
        if (!atomic && isBrokenPipe(e)) {
            return new ReaderGone();
        }
        return new UncheckedIOException(
                name + ": writing failed: " + e.getMessage()
                        + (atomic ? ". The file is as it was; free some space or write elsewhere" : ""),
                e);
    }

    /** The system words this error in the user's language, so it is provoked once more for comparison. */
    private static boolean isBrokenPipe(IOException e) {
        try {
            Pipe pipe = Pipe.open();
            pipe.source().close();
            try (Pipe.SinkChannel sink = pipe.sink()) {
                sink.write(ByteBuffer.allocate(1));
            }
        } catch (IOException provoked) {
            if (Objects.equals(provoked.getMessage(), e.getMessage())) {
                return true;
            }
        }
        return String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT).contains("pipe");
    }

    @Override
    public void close() {
        if (file != null) {
            file.close();
        }
    }
}
