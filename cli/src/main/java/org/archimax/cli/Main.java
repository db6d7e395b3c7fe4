package org.archimax.cli;

import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.util.List;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** Chooses the command, and turns its failures into one message and an exit status. */
@Command(
        name = "archimax",
        description = "Fits, simulates and evaluates hierarchical Archimax copulas.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        footer = "%nRun 'archimax COMMAND --help' for a command's options.")
public final class Main {
    private static final int MISTAKE = 2;
    private static final int FAILURE = 1;
    private static final List<String> COMMANDS = List.of(
            "fit",
            "sample",
            "cdf",
            "density",
            "stdf",
            "describe",
            "submodel",
            "risk",
            "rosenblatt",
            "predict",
            "reorder",
            "plot",
            "table",
            "plugins",
            "completion");

    private Main() {}

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            java.lang.module.ModuleDescriptor module = Main.class.getModule().getDescriptor();
            return new String[] {
                "archimax "
                        + (module == null
                                ? Main.class.getPackage().getImplementationVersion()
                                : module.rawVersion().orElse(""))
            };
        }
    }

    /**
     * Runs the command and exits.
     *
     * @param arguments the command line
     */
    public static void main(String[] arguments) {
        System.setProperty("java.awt.headless", "true");
        System.exit(run(Terminal.system(), arguments));
    }

    static Object command(String name, Terminal terminal) {
        return switch (name) {
            case "fit" -> new FitCommand(terminal);
            case "sample" -> new SampleCommand(terminal);
            case "cdf" -> new PointsCommand.Cdf(terminal);
            case "density" -> new PointsCommand.Density(terminal);
            case "stdf" -> new PointsCommand.TailFunction(terminal);
            case "describe" -> new DescribeCommand(terminal);
            case "submodel" -> new SubmodelCommand(terminal);
            case "risk" -> new RiskCommand(terminal);
            case "rosenblatt" -> new RosenblattCommand(terminal);
            case "predict" -> new PredictCommand(terminal);
            case "reorder" -> new ReorderCommand(terminal);
            case "plot" -> new PlotCommand(terminal);
            case "table" -> new TableCommand(terminal);
            case "plugins" -> new PluginsCommand(terminal);
            default -> new picocli.AutoComplete.GenerateCompletion();
        };
    }

    static int run(Terminal terminal, String... arguments) {
        CommandLine line = new CommandLine(new Main());
        // Reading a command's annotations takes time, so the others are left alone unless they may be listed.
        boolean one = arguments.length > 0 && COMMANDS.contains(arguments[0]) && !arguments[0].equals("completion");
        for (String name : one ? List.of(arguments[0]) : COMMANDS) {
            line.addSubcommand(name, command(name, terminal));
        }
        PrintWriter out = new PrintWriter(new OutputStreamWriter(terminal.out(), StandardCharsets.UTF_8));
        line.setOut(out)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpWidth(100);
        try {
            CommandLine.ParseResult parsed = line.parseArgs(arguments);
            if (CommandLine.printHelpIfRequested(parsed)) {
                return 0;
            }
            if (!parsed.hasSubcommand()) {
                terminal.say(line.getUsageMessage(CommandLine.Help.Ansi.OFF).stripTrailing());
                return MISTAKE;
            }
            ((Runnable) parsed.subcommand().commandSpec().userObject()).run();
            return 0;
        } catch (CommandLine.ParameterException e) {
            String hint = !one && arguments.length > 0 && !arguments[0].startsWith("-")
                    ? unknownCommand(arguments[0], e)
                    : e.getMessage() + ". See '"
                            + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'";
            return fail(terminal, MISTAKE, hint);
        } catch (InputException | InvalidPathException e) {
            return fail(terminal, MISTAKE, e.getMessage());
        } catch (Destination.ReaderGone e) {
            return 0;
        } catch (PluginException | UncheckedIOException e) {
            return fail(terminal, FAILURE, e.getMessage());
        } catch (OutOfMemoryError e) {
            return fail(
                    terminal,
                    FAILURE,
                    "the heap of " + (Runtime.getRuntime().maxMemory() >> 20)
                            + " MB is too small. Raise it, as in ARCHIMAX_OPTS=-Xmx8g");
        } catch (RuntimeException | StackOverflowError e) {
            StringWriter trace = new StringWriter();
            e.printStackTrace(new PrintWriter(trace));
            return fail(
                    terminal, FAILURE, "internal error; please report it with the command and this trace:\n" + trace);
        } finally {
            out.flush();
        }
    }

    private static int fail(Terminal terminal, int status, @Nullable String message) {
        terminal.say("archimax: " + message);
        return status;
    }

    private static String unknownCommand(String name, CommandLine.ParameterException e) {
        List<String> near =
                e instanceof CommandLine.UnmatchedArgumentException unmatched ? unmatched.getSuggestions() : List.of();
        return "unknown command '" + name + "'. "
                + (near.isEmpty()
                        ? "Choose from " + String.join(", ", COMMANDS)
                        : "Did you mean '" + near.get(0) + "'?");
    }
}
