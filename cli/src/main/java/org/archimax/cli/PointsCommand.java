package org.archimax.cli;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.archimax.Copula;
import org.archimax.Distribution;
import org.archimax.Scenarios;
import org.archimax.fit.MissingMethod;
import org.archimax.io.Table;
import org.archimax.io.TableWriter;
import org.archimax.result.Estimate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that evaluates a model at each row of a table. */
abstract class PointsCommand extends ModelAndTableCommand {
    private static final String DATA_UNITS = "Take the points in the units of the model's margins.";

    @Mixin
    private TableFlags table = new TableFlags();

    PointsCommand(Terminal terminal) {
        super(terminal);
    }

    /** The name of the result's column. */
    abstract String column();

    abstract List<Estimate> evaluate(Copula copula, Table rows);

    static Table.Domain domain(boolean dataUnits) {
        return dataUnits ? Table.Domain.ANY : Table.Domain.CUBE;
    }
    /** What an error is relative to. */
    double size(Estimate estimate) {
        return estimate.value();
    }

    @Override
    final void run(Copula copula, Destination destination, TableWriter.Format format) {
        List<Estimate> results = evaluate(copula, table.read(rows, copula.variables(), terminal));
        terminal.clearProgress();
        destination.write(out -> TableWriter.writeEstimates(column(), results, format, out));
        double limit = accuracy == null ? 0.1 : accuracy;
        warnAbout(
                results,
                result ->
                        !(result.standardError() <= limit * size(result)) || Double.isInfinite(result.standardError()),
                "the standard error is over " + BigDecimal.valueOf(limit).toPlainString()
                        + " of the value, because the work for one point is bounded"
                        + (accuracy == null ? ". --accuracy allows more" : ""));
    }

    final void warnAbout(List<Estimate> results, Predicate<Estimate> applies, String text) {
        int[] points = IntStream.range(0, results.size())
                .filter(i -> applies.test(results.get(i)))
                .toArray();
        if (points.length > 0) {
            terminal.warn("at point " + (points[0] + 1)
                    + (points.length > 1 ? " and " + (points.length - 1) + " more " : " ") + text);
        }
    }

    @Command(description = "P(X <= x) at each point, with its standard error.")
    static final class Cdf extends PointsCommand {
        @Option(
                names = "--survival",
                description = "Give P(X > x) instead, which leaves x itself out and is accurate in the far tail.")
        private boolean survival;

        @Option(names = "--data-units", description = DATA_UNITS)
        private boolean dataUnits;

        @Option(names = "--given", paramLabel = "CONDITION", description = ScenarioFlags.GIVEN)
        private List<String> given = new ArrayList<>();

        Cdf(Terminal terminal) {
            super(terminal);
        }

        @Override
        String column() {
            return survival ? "survival" : "cdf";
        }

        @Override
        List<Estimate> evaluate(Copula copula, Table table) {
            Distribution distribution = dataUnits ? copula.inDataUnits() : copula;
            double[][] points = table.points(domain(dataUnits));
            if (given.isEmpty()) {
                return survival ? distribution.survival(points) : distribution.cdf(points);
            }
            Scenarios scenarios = (dataUnits ? copula : copula.uniform()).given(given.toArray(String[]::new));
            return survival ? scenarios.survival(points) : scenarios.cdf(points);
        }
    }

    @Command(
            description =
                    "The density at each point, with its standard error. A row with cells such as <x, >x or a..b gets its likelihood.")
    static final class Density extends PointsCommand {
        @Option(names = "--log", description = "Give the logarithm, which never overflows.")
        private boolean log;

        @Option(
                names = "--missing",
                paramLabel = "use",
                description = "Integrate missing cells out. Without it, a missing cell is an error.")
        private @Nullable MissingMethod missing;

        @Option(names = "--data-units", description = DATA_UNITS)
        private boolean dataUnits;

        Density(Terminal terminal) {
            super(terminal);
        }

        @Override
        String column() {
            return log ? "log_density" : "density";
        }

        @Override
        double size(Estimate estimate) {
            return log ? 1 : estimate.value();
        }

        @Override
        List<Estimate> evaluate(Copula copula, Table table) {
            Distribution distribution = dataUnits ? copula.inDataUnits() : copula;
            Table.Domain domain = domain(dataUnits);
            boolean gaps = missing == MissingMethod.USE;
            if (log) {
                return table.hasOnlyValues()
                        ? distribution.logDensity(table.points(domain))
                        : distribution.logLikelihood(table.cells(domain, gaps));
            }
            List<Estimate> results = table.hasOnlyValues()
                    ? distribution.density(table.points(domain))
                    : distribution.likelihood(table.cells(domain, gaps));
            warnAbout(
                    results,
                    result -> result.value() == 0 || Double.isInfinite(result.value()),
                    "the density is 0 or infinite: on the boundary, or past the range of a double. --log tells which");
            return results;
        }
    }

    @Command(description = "The stable tail dependence function at each point, with its standard error.")
    static final class TailFunction extends PointsCommand {
        TailFunction(Terminal terminal) {
            super(terminal);
        }

        @Override
        String column() {
            return "stdf";
        }

        @Override
        List<Estimate> evaluate(Copula copula, Table table) {
            if (!copula.isArchimax()) {
                terminal.note(
                        "the model has a block that is not max-stable, so this is the stdf of its extreme-value limit");
            }
            return copula.stdf(table.points(Table.Domain.NOT_NEGATIVE));
        }
    }
}
