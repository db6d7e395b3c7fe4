package org.archimax.cli.output;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.archimax.fault.InputException;
import org.archimax.internal.text.TextSource;
import org.jspecify.annotations.Nullable;

/**
 * Where a result goes. A file is written under another name and moved into place on commit, so a failure, a full disk or
 * Ctrl-C leaves no partial file and no harm to an existing one.
 */
public final class Destination implements AutoCloseable {
    private final String name;
    private final OutputStream stream;
    private final @Nullable Terminal terminal;
    private final @Nullable Draft draft;
    private boolean committed;

    /** The reader of a pipe has had enough, as {@code head} does. */
    public static final class ReaderGone extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private ReaderGone() {}
    }

    private record Draft(Path path, Path target, Thread cleanUp) {}

    private Destination(String name, OutputStream stream, @Nullable Terminal terminal, @Nullable Draft draft) {
        this.name = name;
        this.stream = new BufferedOutputStream(stream, 1 << 15);
        this.terminal = terminal;
        this.draft = draft;
    }

    /** Standard output. */
    public static Destination standard(Terminal terminal) {
        return new Destination("standard output", terminal.out(), terminal, null);
    }

    /** A file, which must not be one of the inputs. It fails now, before any work, if it cannot be written. */
    public static Destination file(Path path, List<String> inputs) {
        try {
            if (Files.isDirectory(path)) {
                throw new InputException(path + ": this is a folder. Name a file to write");
            }
            boolean exists = Files.exists(path);
            if (exists && !Files.isRegularFile(path)) {
                return new Destination(path.toString(), Files.newOutputStream(path), null, null);
            }
            for (String input : inputs) {
                if (exists && Files.exists(Path.of(input)) && Files.isSameFile(path, Path.of(input))) {
                    throw new InputException(path + ": the output would overwrite an input. Choose another name");
                }
            }
            if (exists && !Files.isWritable(path)) {
                throw new AccessDeniedException(path.toString());
            }
            Path target = exists ? path.toRealPath() : path.toAbsolutePath();
            Path part = target.resolveSibling(
                    ".archimax-" + ProcessHandle.current().pid() + "-" + Long.toHexString(System.nanoTime()) + ".part");
            Draft draft = new Draft(part, target, new Thread(() -> discard(part)));
            Runtime.getRuntime().addShutdownHook(draft.cleanUp);
            OutputStream stream = Files.newOutputStream(part, StandardOpenOption.CREATE_NEW);
            PosixFileAttributeView modes = Files.getFileAttributeView(part, PosixFileAttributeView.class);
            if (exists && modes != null) {
                modes.setPermissions(Files.getPosixFilePermissions(target));
            }
            return new Destination(path.toString(), stream, null, draft);
        } catch (IOException e) {
            throw new InputException(
                    path + ": cannot write here: " + TextSource.reason(e)
                            + ". Choose a folder that exists and is writable",
                    e);
        }
    }

    private static void discard(Path part) {
        try {
            Files.deleteIfExists(part);
        } catch (IOException e) {
            // Its hidden name keeps it from passing for a result.
        }
    }

    /** Writes the first so many bytes. */
    public void write(byte[] bytes, int length) {
        if (terminal != null) {
            terminal.beforeOutput();
        }
        try {
            stream.write(bytes, 0, length);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Writes text in UTF-8. */
    public void print(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        write(bytes, bytes.length);
    }

    /** Ends the result, and puts a file in its place. Further calls do nothing. */
    public void commit() {
        if (committed) {
            return;
        }
        try {
            stream.flush();
            if (terminal == null) {
                stream.close();
            }
            if (draft != null) {
                Files.move(draft.path, draft.target, StandardCopyOption.ATOMIC_MOVE);
            }
            committed = true;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private RuntimeException failure(IOException e) {
        if (draft == null && isBrokenPipe(e)) {
            return new ReaderGone();
        }
        return new UncheckedIOException(
                name + ": writing failed: " + TextSource.reason(e)
                        + (draft == null ? "" : ". The file is as it was; free some space or write elsewhere"),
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
        if (draft == null) {
            return;
        }
        try {
            stream.close();
            Runtime.getRuntime().removeShutdownHook(draft.cleanUp);
        } catch (IOException | IllegalStateException e) {
            // The failure that brought the run here is the one to report, and at shutdown the hook is already running.
        } finally {
            discard(draft.path);
        }
    }
}
