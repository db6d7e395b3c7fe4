package org.archimax.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.fault.InputException;
import org.archimax.model.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The options that every command takes, and the life of its runtime. */
@Command(sortOptions = false, abbreviateSynopsis = true)
abstract class BaseCommand implements Runnable {
    static final String STANDARD = "-";

    final Terminal terminal;
    final Archimax.Builder builder = Archimax.builder();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            order = 90,
            description = "Write the result here. The file appears whole or not at all.")
    String output = STANDARD;

    @Option(
            names = "--threads",
            paramLabel = "T",
            order = 91,
            description = "Threads to use; all cores by default. Results do not depend on it.")
    private @Nullable Integer threads;

    @Option(
            names = "--plugins",
            paramLabel = "PATH",
            order = 92,
            description =
                    "A plugin jar, or a folder of them, besides those in ARCHIMAX_PLUGINS. Plugins are trusted code.")
    private List<Path> plugins = new ArrayList<>();

    @Option(
            names = "--replace",
            paramLabel = "FAMILY",
            order = 93,
            description = "Let a plugin replace this built-in family.")
    private List<String> replaced = new ArrayList<>();

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            order = 99,
            description = "Show this help.")
    boolean help;

    BaseCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    /** The files that the command reads, which it must not overwrite. */
    abstract List<String> inputs();

    /** Sets the runtime's options beyond the common ones. */
    void configure() {}

    abstract void run(Archimax archimax, Destination destination);

    /** A builder of the runtime that the options ask for. */
    final Archimax.Builder runtime() {
        plugins.forEach(builder::plugins);
        Pattern.compile(File.pathSeparator, Pattern.LITERAL)
                .splitAsStream(terminal.pluginPath())
                .filter(entry -> !entry.isBlank())
                .forEach(entry -> builder.plugins(Path.of(entry)));
        replaced.forEach(builder::replace);
        if (threads != null) {
            builder.threads(threads);
        }
        builder.progress(terminal::progress);
        configure();
        return builder;
    }

    @Override
    public final void run() {
        if (Collections.frequency(inputs(), STANDARD) > 1) {
            throw new InputException("only one input can be '-', the standard input. Give the other as a file");
        }
        try (Destination destination = open(output);
                Archimax archimax = runtime().build()) {
            archimax.problems().forEach(terminal::warn);
            run(archimax, destination);
            destination.commit();
        } finally {
            terminal.clearProgress();
        }
    }

    final Destination open(String name) {
        return name.equals(STANDARD)
                ? Destination.standard(terminal)
                : Destination.file(
                        Path.of(name),
                        inputs().stream()
                                .filter(input ->
                                        !terminal.frames.containsKey(input) && !terminal.models.containsKey(input))
                                .map(input -> Path.of(input.equals(STANDARD) ? "/dev/stdin" : input))
                                .toList());
    }

    final Model model(String name) {
        HeldModel held = terminal.models.get(name);
        if (held != null) {
            return held.model();
        }
        return name.equals(STANDARD) ? Model.read(terminal.in(), "standard input") : Model.read(Path.of(name));
    }

    /** The compiled model of an input. One that a calling program holds is compiled only once. */
    final Copula copula(Archimax archimax, String name) {
        return copula(archimax, name, new YearFlag());
    }

    final Copula copula(Archimax archimax, String name, YearFlag year) {
        Model model = year.in(model(name));
        HeldModel held = terminal.models.get(name);
        return held == null
                ? archimax.copula(model)
                : held.prepared(Copula.class, List.of(archimax, model.perYear()), () -> archimax.copula(model));
    }

    /** A value that is equal for two commands whose runtimes are alike. */
    final List<?> runtimeKey() {
        return Arrays.asList(plugins, replaced, threads, settings());
    }

    /** The values of the options that {@link #configure} uses. */
    List<?> settings() {
        return List.of();
    }

    /** The seed given, or a new one, which is printed so that the run can be repeated. */
    final long seed(@Nullable Long given) {
        if (given != null) {
            return given;
        }
        long seed = new SplittableRandom().nextLong(1L << 53);
        terminal.note("seed " + seed);
        return seed;
    }

    final void warnAbout(Scenarios scenarios) {
        scenarios.warnings().forEach(terminal::warn);
    }

    /** What a picture or a page calls an input. */
    static String title(String input) {
        return input.equals(STANDARD)
                ? "standard input"
                : String.valueOf(Path.of(input).getFileName());
    }
}
