package org.archimax.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.archimax.io.Table;
import org.archimax.io.TableOptions;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say how a table is read, and which of its values are censored. */
final class ObservationFlags {
    @Option(
            names = "--censored",
            paramLabel = "COLUMN=FLAG",
            order = 40,
            description = "The 0/1 column FLAG marks with 1 the values of COLUMN that are only lower bounds.")
    private List<String> censored = new ArrayList<>();

    @Option(
            names = "--event",
            paramLabel = "COLUMN=FLAG",
            order = 41,
            description = "The same, but 1 marks the values that were observed.")
    private List<String> events = new ArrayList<>();

    @Mixin
    private TableFlags table = new TableFlags();
    /** Reads a table, with these flags added to some options. */
    Table read(String name, TableOptions base, Terminal terminal) {
        TableOptions options = base;
        for (Map.Entry<String, String> flag :
                Assignments.texts("--censored", censored).entrySet()) {
            options = options.withCensored(flag.getKey(), flag.getValue());
        }
        for (Map.Entry<String, String> flag :
                Assignments.texts("--event", events).entrySet()) {
            options = options.withEvent(flag.getKey(), flag.getValue());
        }
        return table.read(name, options, terminal);
    }
}
