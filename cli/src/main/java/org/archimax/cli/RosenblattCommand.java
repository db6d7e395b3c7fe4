package org.archimax.cli;

import java.util.Locale;
import org.archimax.Copula;
import org.archimax.Distribution;
import org.archimax.fit.Observations;
import org.archimax.io.TableWriter;
import org.archimax.result.Transformed;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Turn points of the model into independent uniform numbers, or the reverse.")
final class RosenblattCommand extends ModelAndTableCommand {
    @Option(names = "--inverse", description = "Turn uniform numbers into points of the model.")
    private boolean inverse;

    @Option(
            names = "--data-units",
            description = "The model's points, read or written, are in the units of its margins.")
    private boolean dataUnits;

    @Option(
            names = "--seed",
            paramLabel = "S",
            description = "The seed of the draws at the atoms of margins; 1 by default.")
    private long seed = 1;

    @Mixin
    private TableFlags table = new TableFlags();

    RosenblattCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void run(Copula copula, Destination destination, TableWriter.Format format) {
        Distribution distribution = dataUnits ? copula.inDataUnits() : copula;
        double[][] points =
                table.read(rows, copula.variables(), terminal).points(PointsCommand.domain(dataUnits && !inverse));
        Transformed result = inverse ? distribution.inverseRosenblatt(points) : distribution.rosenblatt(points, seed);
        warnOfError(result, terminal);
        destination.write(
                out -> TableWriter.writeTable(Observations.ofRows(copula.variables(), result.rows()), format, out));
    }

    static void warnOfError(Transformed result, Terminal terminal) {
        if (result.standardError() > 0) {
            terminal.warn(String.format(
                    Locale.ROOT,
                    "the conditional probabilities are estimates, with standard errors of up to %.2g. A smaller --accuracy allows more work",
                    result.standardError()));
        }
    }
}
