package org.archimax.cli;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.io.Frame;
import org.archimax.model.Model;
import org.archimax.report.Summary;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * One run of a command on behalf of the Python or the R package, which call these methods by name. Tables and models pass in memory.
 * The work runs on a thread of its own, so that the caller can wait in short steps and cancel it. It is no part of the Java API.
 */
public final class Call implements AutoCloseable {
    /** One stretch of a sample takes at most this share of the heap. */
    private static final double HEAP_SHARE = 0.25;

    private final String name;
    private final Wording wording;
    private final List<String> arguments = new ArrayList<>();
    private final ByteArrayOutputStream output = new ByteArrayOutputStream();
    private final ByteArrayOutputStream messages = new ByteArrayOutputStream();
    private final Terminal terminal = new Terminal(
            InputStream.nullInputStream(),
            output,
            messages,
            Objects.requireNonNullElse(System.getenv("ARCHIMAX_PLUGINS"), ""),
            false);

    // The worker writes these, and the caller reads them once it has ended.
    private Thread worker = new Thread();
    private Archimax.Builder builder = Archimax.builder();
    private @Nullable Archimax archimax;
    private @Nullable Throwable failure;
    private FitCommand.@Nullable Outcome fit;
    private SampleCommand.@Nullable Request sample;
    private double[][] drawn = {};

    /** Prepares a command, such as "fit", for the language "python" or "r". */
    public Call(String command, String language) {
        name = command;
        wording = Wording.valueOf(language.toUpperCase(Locale.ROOT));
    }

    /** Adds an argument of the command line. */
    public void argument(String text) {
        arguments.add(text);
    }

    /** Lets a name stand for the text of a model file. */
    public void model(String input, String text) {
        terminal.models.put(input, text);
    }

    /** Adds a column of numbers to the table that a name stands for. */
    public void numbers(String input, String column, double[] values) {
        terminal.frames.computeIfAbsent(input, Frame::new).addNumbers(column, values);
    }

    /** Adds a column of text to it. */
    public void texts(String input, String column, String[] texts) {
        terminal.frames.computeIfAbsent(input, Frame::new).addTexts(column, texts);
    }

    private void inBackground(Runnable task) {
        failure = null;
        output.reset();
        messages.reset();
        worker = new Thread(
                () -> {
                    try {
                        task.run();
                    } catch (RuntimeException | Error e) {
                        failure = e;
                    }
                },
                "archimax-call");
        worker.setDaemon(true);
        worker.start();
    }

    private Archimax runtime() {
        Archimax open = archimax == null ? builder.build() : archimax;
        archimax = open;
        return open;
    }

    /** Starts the command. A fit keeps its result, and a sample is only prepared. */
    public void start() {
        inBackground(() -> {
            BaseCommand command = (BaseCommand) Main.command(name, terminal);
            new CommandLine(command)
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .parseArgs(arguments.toArray(String[]::new));
            builder = command.runtime();
            runtime().problems().forEach(terminal::warn);
            if (command instanceof FitCommand fitting) {
                fit = fitting.fit(runtime());
            } else if (command instanceof SampleCommand sampling) {
                sample = sampling.request(runtime());
            } else {
                try (Destination destination = command.open(command.output)) {
                    command.run(runtime(), destination);
                    destination.commit();
                }
            }
        });
    }

    /** Starts to write the report of a fit as the output. */
    public void startReport() {
        FitCommand.Outcome outcome = Objects.requireNonNull(fit);
        inBackground(
                () -> output.writeBytes(wording.of(outcome.report(runtime())).getBytes(StandardCharsets.UTF_8)));
    }

    /** Starts to write the whole sample into the caller's memory, which has a buffer for each variable. */
    public void startSampleInto(ByteBuffer[] columns) {
        SampleCommand.Request request = Objects.requireNonNull(sample);
        List<DoubleBuffer> views = Arrays.stream(columns)
                .map(column -> column.order(ByteOrder.nativeOrder()).asDoubleBuffer())
                .toList();
        inBackground(() -> request.scenarios().stream(
                request.rows(),
                request.seed(),
                block -> {
                    IntStream.range(0, views.size())
                            .forEach(j -> views.get(j).put((int) block.firstRow(), block.column(j), 0, block.rows()));
                    return true;
                },
                done -> {}));
    }

    /** Starts to draw as many rows of the sample, from some index on, as suit the heap. {@link #takeColumn} hands them over. */
    public void startSampleFrom(double firstRow) {
        SampleCommand.Request request = Objects.requireNonNull(sample);
        int dimension = request.scenarios().copula().variables().size();
        inBackground(() -> {
            drawn = new double[dimension]
                    [(int) Math.min(
                            request.rows() - firstRow,
                            Math.max(1, HEAP_SHARE * Runtime.getRuntime().maxMemory() / Double.BYTES / dimension))];
            request.scenarios().sampleInto(drawn, (long) firstRow, request.seed());
        });
    }

    /** {@return one variable of the rows that were drawn last, from 0} The call lets go of it. */
    public double[] takeColumn(int variable) {
        double[] column = drawn[variable];
        drawn[variable] = new double[0];
        return column;
    }

    /** {@return whether the work has ended, after waiting for it for a moment} */
    public boolean await() throws InterruptedException {
        worker.join(50);
        return !worker.isAlive();
    }

    /** {@return the message of a failure, or an empty string} */
    public String failure() {
        Throwable cause = failure;
        return cause == null
                ? ""
                : wording.of(
                        cause instanceof OutOfMemoryError
                                ? "the Java heap of " + (Runtime.getRuntime().maxMemory() >> 20)
                                        + " MB is too small. Raise it before Java starts, as in ARCHIMAX_OPTS=-Xmx8g"
                                : isMistake()
                                                || cause instanceof PluginException
                                                || cause instanceof UncheckedIOException
                                        ? String.valueOf(cause.getMessage())
                                        : "internal error; please report it: " + cause + " at "
                                                + Arrays.stream(cause.getStackTrace())
                                                        .limit(5)
                                                        .toList());
    }

    /** {@return whether that failure is the caller's mistake} */
    public boolean isMistake() {
        return failure instanceof InputException
                || failure instanceof InvalidPathException
                || failure instanceof CommandLine.ParameterException;
    }

    /** {@return the messages of one kind, "note" or "warning"} */
    public String[] messages(String kind) {
        return messages.toString(StandardCharsets.UTF_8)
                .lines()
                .filter(line -> line.startsWith(kind + ": "))
                .map(line -> wording.of(line.substring(kind.length() + 2)))
                .toArray(String[]::new);
    }

    /** {@return the output} */
    public byte[] bytes() {
        return output.toByteArray();
    }

    /** {@return the output, or the summary of a fit, as text for people} */
    public String text() {
        return wording.of(
                fit == null
                        ? output.toString(StandardCharsets.UTF_8)
                        : Summary.of(fit.result()).text());
    }

    /** {@return the output in JSON, or the summary of a fit, as the caller's language reads it} */
    public String data() throws IOException {
        return wording.data(
                fit == null
                        ? output.toString(StandardCharsets.UTF_8)
                        : Summary.of(fit.result()).json());
    }

    /** {@return the model file that was fitted or written} */
    public String modelText() {
        return fit == null
                ? output.toString(StandardCharsets.UTF_8)
                : fit.result().model().toYaml();
    }

    /** {@return the variables of that model} */
    public String[] variables() {
        return (fit == null ? Model.parse(modelText()) : fit.result().model())
                .variables()
                .toArray(String[]::new);
    }

    /** Cancels any work, waits until it has let go of the caller's memory, and frees the threads. A fit can still write its report. */
    @Override
    public void close() {
        worker.interrupt();
        try {
            worker.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        Optional.ofNullable(archimax).ifPresent(Archimax::close);
        archimax = null;
        terminal.frames.clear();
    }
}
