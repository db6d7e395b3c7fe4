package org.archimax.io.internal;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.Objects;
import org.archimax.fault.InputException;
import org.archimax.internal.text.TextSource;
import org.jspecify.annotations.Nullable;

/**
 * A file that appears whole or not at all. The bytes go to a hidden draft beside it, which {@link #commit()} moves into
 * place. A failure, a full disk or Ctrl-C therefore leaves no partial file, and no harm to an existing one. A device, a
 * pipe or an open descriptor such as /dev/stdout is written directly, and a symbolic link is followed. It belongs to
 * one thread.
 */
public final class OutputFile extends OutputStream {
    /** Linux follows no more. */
    private static final int MAX_LINKS = 40;

    private final OutputStream stream;
    private final @Nullable Draft draft;

    private record Draft(Path path, Path target, Thread cleanUp) {}

    private OutputFile(OutputStream stream, @Nullable Draft draft) {
        this.stream = stream;
        this.draft = draft;
    }

    /**
     * {@return a stream for a file}
     *
     * @param path the file
     * @param inputs the files that the caller reads, which must not be overwritten
     * @throws InputException now, before any work is done, if the file cannot be written
     */
    public static OutputFile open(Path path, List<Path> inputs) {
        try {
            if (Files.isDirectory(path)) {
                throw new InputException(path + ": this is a folder. Name a file to write");
            }
            boolean exists = Files.exists(path);
            if (exists && !Files.isRegularFile(path)) {
                return new OutputFile(Files.newOutputStream(path), null);
            }
            for (Path input : inputs) {
                if (exists && Files.exists(input) && Files.isSameFile(path, input)) {
                    throw new InputException(path + ": the output would overwrite an input. Choose another name");
                }
            }
            if (exists && !Files.isWritable(path)) {
                throw new AccessDeniedException(path.toString());
            }
            Path target = followed(path);
            return isDescriptor(target) ? new OutputFile(descriptor(target), null) : drafted(target);
        } catch (IOException e) {
            throw new InputException(
                    path + ": cannot write here: " + TextSource.reason(e)
                            + ". Choose a folder that exists and is writable",
                    e);
        }
    }

    /** The end of a chain of symbolic links, which need not exist, or the first open descriptor on the way. */
    private static Path followed(Path path) throws IOException {
        Path target = path.toAbsolutePath();
        for (int links = 0; links < MAX_LINKS; links++) {
            target = Objects.requireNonNull(target.getParent()).toRealPath().resolve(target.getFileName());
            if (isDescriptor(target) || !Files.isSymbolicLink(target)) {
                return target;
            }
            target = target.resolveSibling(Files.readSymbolicLink(target));
        }
        throw new IOException("its symbolic links form a loop");
    }

    private static boolean isDescriptor(Path path) {
        return path.toString().matches("(/dev|/proc/.+)/fd/\\d+");
    }
    /**
     * The file behind a descriptor must keep what it holds. The process's own standard streams also keep their
     * position, and stay open.
     */
    private static OutputStream descriptor(Path path) throws IOException {
        boolean own = path.startsWith("/dev")
                || path.startsWith("/proc/" + ProcessHandle.current().pid());
        if (!own || !(path.endsWith("1") || path.endsWith("2"))) {
            return Files.newOutputStream(path, StandardOpenOption.APPEND);
        }
        return new FileOutputStream(path.endsWith("1") ? FileDescriptor.out : FileDescriptor.err) {
            @Override
            public void close() {}
        };
    }

    private static OutputFile drafted(Path target) throws IOException {
        Path part = target.resolveSibling(
                ".archimax-" + ProcessHandle.current().pid() + "-" + Long.toHexString(System.nanoTime()) + ".part");
        Draft draft = new Draft(part, target, new Thread(() -> discard(part)));
        Runtime.getRuntime().addShutdownHook(draft.cleanUp);
        OutputStream stream = Files.newOutputStream(part, StandardOpenOption.CREATE_NEW);
        PosixFileAttributeView modes = Files.getFileAttributeView(part, PosixFileAttributeView.class);
        if (Files.exists(target) && modes != null) {
            modes.setPermissions(Files.getPosixFilePermissions(target));
        }
        return new OutputFile(stream, draft);
    }

    private static void discard(Path part) {
        try {
            Files.deleteIfExists(part);
        } catch (IOException e) {
            // Its hidden name keeps it from passing for a result.
        }
    }

    /**
     * {@return whether an existing file stays as it is until the commit, which does not hold for a device or a pipe}
     */
    public boolean isAtomic() {
        return draft != null;
    }

    @Override
    public void write(int value) throws IOException {
        stream.write(value);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        stream.write(bytes, offset, length);
    }

    /** Ends the output, and puts the file in its place. */
    public void commit() throws IOException {
        stream.close();
        if (draft != null) {
            Files.move(draft.path, draft.target, StandardCopyOption.ATOMIC_MOVE);
        }
    }

    /** Discards whatever has not been committed. */
    @Override
    public void close() {
        try {
            stream.close();
            if (draft != null) {
                Runtime.getRuntime().removeShutdownHook(draft.cleanUp);
            }
        } catch (IOException | IllegalStateException e) {
            // The failure that brought the run here is the one to report, and at shutdown the hook is already running.
        } finally {
            if (draft != null) {
                discard(draft.path);
            }
        }
    }
}
