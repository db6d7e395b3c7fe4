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
import org.archimax.Archimax;
import org.archimax.Scenarios;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.io.Frame;
import org.archimax.model.Model;
import org.archimax.report.FitPictures;
import org.archimax.report.Picture;
import org.archimax.report.Summary;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * One run of a command on behalf of the Python or the R package, which call these methods by name. Tables and models
 * pass in memory. The work runs on a thread of its own, so that the caller can wait in short steps and cancel it. It is
 * no part of the Java API.
 */
public final class Call implements AutoCloseable {
    /** One stretch of a sample takes at most this share of the heap. */
    private static final double HEAP_SHARE = 0.25;

    private static final int MAX_STRETCH = 1 << 30;
    private static final String MODEL = "model";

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
    private @Nullable Archimax shared;
    private @Nullable Throwable failure;
    private FitCommand.@Nullable Outcome fit;
    private @Nullable Picture picture;
    private double[][] columns = {};

    /** Scenarios that are ready to be drawn, with what the caller should know about them. */
    private record Prepared(Scenarios scenarios, List<String> warnings) {}

    /** Prepares a command, such as "fit", for the language "python" or "r". */
    public Call(String command, String language) {
        name = command;
        wording = Wording.valueOf(language.toUpperCase(Locale.ROOT));
    }

    /** Adds an argument of the command line. */
    public void argument(String text) {
        arguments.add(text);
    }

    /** Lets a name stand for a model. The runtime and the compiled form of the one named "model" stay with it. */
    public void model(String input, HeldModel model) {
        terminal.models.put(input, model);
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
        if (shared != null) {
            return shared;
        }
        Archimax open = archimax == null ? builder.build() : archimax;
        archimax = open;
        return open;
    }

    /** The command with its arguments. It also chooses the runtime. */
    private BaseCommand parsed() {
        BaseCommand command = (BaseCommand) Main.command(name, terminal);
        new CommandLine(command)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .parseArgs(arguments.toArray(String[]::new));
        builder = command.runtime();
        HeldModel held = terminal.models.get(MODEL);
        // The threads of a held runtime end when they are idle, so it need not be closed.
        shared = held == null ? null : held.prepared(Archimax.class, command.runtimeKey(), builder::build);
        runtime().problems().forEach(terminal::warn);
        return command;
    }

    /** Starts the command. A fit keeps its result. */
    public void start() {
        inBackground(() -> {
            BaseCommand command = parsed();
            if (command instanceof FitCommand fitting) {
                fit = fitting.fit(runtime());
                return;
            }
            try (Destination destination = command.open(command.output)) {
                command.run(runtime(), destination);
                destination.commit();
            }
        });
    }

    /** Starts to draw the picture of the command "plot". */
    public void startPicture() {
        inBackground(() -> picture = ((PlotCommand) parsed()).picture(runtime()));
    }

    /** Starts to draw one picture of a fit. */
    public void startFitPicture(String kind) {
        FitCommand.Outcome outcome = Objects.requireNonNull(fit);
        inBackground(
                () -> picture = new FitPictures(runtime(), outcome.result(), outcome.observations(), outcome.options())
                        .picture(CallResults.kindOfPicture(kind)));
    }

    /** {@return the picture that was drawn last} */
    public Picture picture() {
        return Objects.requireNonNull(picture);
    }

    /** {@return that picture for R: its height, its width, and then its pixels} */
    public int[] raster() throws IOException {
        return CallResults.raster(picture());
    }

    /** Starts to find the residuals of a fit, which {@link #takeColumn} hands over. */
    public void startResiduals() {
        FitCommand.Outcome outcome = Objects.requireNonNull(fit);
        inBackground(() -> columns = CallResults.residuals(runtime(), outcome, terminal));
    }

    /** Starts to find a matrix of the command "describe". Its entries become column 0, and their errors column 1. */
    public void startDependence(String measure) {
        inBackground(
                () -> columns = CallResults.dependence(((DescribeCommand) parsed()).described(runtime()), measure));
    }

    /** The scenarios of the command "sample". They are kept with the model, so that a further sample starts at once. */
    private Scenarios scenarios() {
        Prepared prepared = Objects.requireNonNull(terminal.models.get(MODEL))
                .prepared(Prepared.class, List.copyOf(arguments), () -> {
                    Scenarios scenarios = ((SampleCommand) parsed()).scenarios(runtime());
                    return new Prepared(scenarios, scenarios.warnings());
                });
        prepared.warnings.forEach(terminal::warn);
        return prepared.scenarios;
    }

    /** Starts to write the report of a fit as the output. */
    public void startReport() {
        FitCommand.Outcome outcome = Objects.requireNonNull(fit);
        inBackground(
                () -> output.writeBytes(wording.of(outcome.report(runtime())).getBytes(StandardCharsets.UTF_8)));
    }

    /**
     * Starts to write a sample into the caller's memory, one variable after the other.
     *
     * @param memory consecutive parts of that memory, all of one size but the last, since a buffer holds under 2 GB
     */
    public void startSampleInto(ByteBuffer[] memory, long rows, long seed) {
        List<DoubleBuffer> parts = Arrays.stream(memory)
                .map(part -> part.order(ByteOrder.nativeOrder()).asDoubleBuffer())
                .toList();
        inBackground(() -> {
            Scenarios scenarios = scenarios();
            int dimension = scenarios.copula().variables().size();
            scenarios.stream(
                    rows,
                    seed,
                    block -> {
                        for (int j = 0; j < dimension; j++) {
                            put(parts, j * rows + block.firstRow(), block.column(j), block.rows());
                        }
                        return true;
                    },
                    done -> {});
        });
    }

    private static void put(List<DoubleBuffer> parts, long start, double[] values, int count) {
        int size = parts.get(0).capacity();
        int done = 0;
        while (done < count) {
            int offset = (int) ((start + done) % size);
            int length = Math.min(count - done, size - offset);
            parts.get((int) ((start + done) / size)).put(offset, values, done, length);
            done += length;
        }
    }

    /**
     * Starts to draw as many rows of a sample, from some index on, as suit the heap. {@link #takeColumn} hands them
     * over.
     */
    public void startSampleFrom(double firstRow, double rows, double seed) {
        inBackground(() -> {
            Scenarios scenarios = scenarios();
            int dimension = scenarios.copula().variables().size();
            double room = Math.max(1, HEAP_SHARE * Runtime.getRuntime().maxMemory() / Double.BYTES / dimension);
            columns = new double[dimension][(int) Math.min(rows - firstRow, Math.min(room, MAX_STRETCH))];
            scenarios.sampleInto(columns, (long) firstRow, (long) seed);
        });
    }

    /** {@return one of the columns that were found last, counted from 0} The call lets go of it. */
    public double[] takeColumn(int index) {
        double[] column = columns[index];
        columns[index] = new double[0];
        return column;
    }

    /** {@return whether the work has ended, after waiting for it for a moment} */
    public boolean await() throws InterruptedException {
        worker.join(50);
        return !worker.isAlive();
    }

    /** {@return whether the work failed or left any message} */
    public boolean hasNews() {
        return failure != null || messages.size() > 0;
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
        return wording.of(fit == null ? outputText() : Summary.of(fit.result()).text());
    }

    /** {@return the output in JSON, or the summary of a fit, as the caller's language reads it} */
    public String data() throws IOException {
        return wording.data(
                fit == null ? outputText() : Summary.of(fit.result()).json());
    }

    /** {@return the output as it is} */
    public String outputText() {
        return output.toString(StandardCharsets.UTF_8);
    }

    /** {@return the model file that was fitted or written} */
    public String modelText() {
        return fit == null ? outputText() : Flags.in(fit.result().model().toYaml());
    }

    /** {@return the variables of that model} */
    public String[] variables() {
        return (fit == null ? Model.parse(modelText()) : fit.result().model())
                .variables()
                .toArray(String[]::new);
    }

    /**
     * Cancels any work, waits until it has let go of the caller's memory, and frees the threads. A fit can still write
     * its report.
     */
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
