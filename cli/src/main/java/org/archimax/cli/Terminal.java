package org.archimax.cli;

import java.io.BufferedInputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.archimax.io.Frame;

/** The standard streams of one run. Everything but results goes to standard error. */
final class Terminal {
    /** Before this share of a task is done, the time left would be a wild guess. */
    private static final double LEAST_SHARE_FOR_TIME = 0.1;

    private static final long QUIET_NANOS = 700_000_000;
    private static final long REFRESH_NANOS = 150_000_000;

    private final InputStream in;
    private final OutputStream out;
    private final PrintStream err;
    private final String pluginPath;
    private final boolean outIsTerminal;
    /** The inputs that a calling program holds in memory, by the names that stand for them in place of files. */
    final Map<String, Frame> frames = new HashMap<>();

    final Map<String, HeldModel> models = new HashMap<>();

    private final Set<String> said = new HashSet<>();
    private boolean showsProgress;
    private long nextProgress = System.nanoTime() + QUIET_NANOS;
    private int progressWidth;
    private String progressTask = "";
    private long taskStart;

    /** A terminal on these streams. Progress is shown only if asked for. */
    Terminal(InputStream in, OutputStream out, OutputStream err, String pluginPath, boolean showsProgress) {
        this.in = new BufferedInputStream(in);
        this.out = out;
        this.err = new PrintStream(err, true, StandardCharsets.UTF_8);
        this.pluginPath = pluginPath;
        this.showsProgress = showsProgress;
        this.outIsTerminal = Boolean.getBoolean("archimax.terminal.out") || isWindowsConsole();
    }

    /** The process's own streams. Java cannot tell whether standard error is a terminal, so the Unix launcher says. */
    static Terminal system() {
        return new Terminal(
                System.in,
                new FileOutputStream(FileDescriptor.out),
                new FileOutputStream(FileDescriptor.err),
                Objects.requireNonNullElse(System.getenv("ARCHIMAX_PLUGINS"), ""),
                Boolean.getBoolean("archimax.terminal.err") || isWindowsConsole());
    }

    /** Java has a console if both standard input and standard output are one. */
    @SuppressWarnings("SystemConsoleNull") // it is null without a terminal on JDK 17 and 25
    private static boolean isWindowsConsole() {
        return File.separatorChar == '\\' && System.console() != null;
    }

    /** Standard input, which supports marks. */
    InputStream in() {
        return in;
    }

    /** Standard output. */
    OutputStream out() {
        return out;
    }

    /** Standard output for results. If it is a terminal, the first byte ends the progress line for good. */
    OutputStream results() {
        return new FilterOutputStream(out) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                if (outIsTerminal) {
                    clearProgress();
                    showsProgress = false;
                }
                out.write(bytes, offset, length);
            }
        };
    }

    /** The value of ARCHIMAX_PLUGINS. */
    String pluginPath() {
        return pluginPath;
    }

    /** Prints a line. */
    void say(String line) {
        clearProgress();
        err.println(Flags.in(line));
    }

    /** Tells the user, once, something that needs no action. */
    void note(String message) {
        if (said.add(message)) {
            say("note: " + message);
        }
    }

    /** Tells the user, once, something that may. */
    void warn(String message) {
        if (said.add(message)) {
            say("warning: " + message);
        }
    }

    /** Redraws the progress line, once a run has taken a while. */
    void progress(String task, long done, long total) {
        long now = System.nanoTime();
        if (!task.equals(progressTask)) {
            progressTask = task;
            taskStart = now;
        }
        if (showsProgress && now - nextProgress >= 0) {
            nextProgress = now + REFRESH_NANOS;
            double share = (double) done / total;
            String line = task + ": " + (total >= 1000 ? (int) (100 * share) + "%" : done + " of " + total)
                    + (share < LEAST_SHARE_FOR_TIME
                            ? ""
                            : ", about " + (long) Math.ceil((now - taskStart) / 1e9 * (1 - share) / share) + " s left");
            err.print("\r" + line + " ".repeat(Math.max(0, progressWidth - line.length())));
            progressWidth = line.length();
        }
    }

    /** Wipes the progress line. */
    void clearProgress() {
        if (progressWidth > 0) {
            err.print("\r" + " ".repeat(progressWidth) + "\r");
            progressWidth = 0;
        }
    }
}
