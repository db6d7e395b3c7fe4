package org.archimax.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.MarginMethod;
import org.archimax.fit.MissingMethod;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.io.Table;
import org.archimax.io.TableOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/**
 * The options that say what a table of observations means. Fitting it and measuring that fit's uncertainty share them.
 */
final class DataFlags {

    @Option(
            names = "--weights",
            paramLabel = "COLUMN",
            order = 42,
            description = "The weights of the rows: counts if all are whole numbers, and otherwise relative.")
    private @Nullable String weights;

    @Option(
            names = "--missing",
            paramLabel = "drop|use",
            order = 43,
            description = "Drop incomplete rows from the copula's fit (default), or use what they hold.")
    private MissingMethod missing = MissingMethod.DROP;

    @Option(
            names = "--ties",
            paramLabel = "average|intervals",
            order = 44,
            description =
                    "Give tied values their average rank, or the interval of their ranks. By default, heavy ties get intervals.")
    private @Nullable TieMethod ties;

    @Option(names = "--log-returns", order = 45, description = "The data are prices: use their log returns.")
    boolean logReturns;

    @Option(
            names = "--tail",
            paramLabel = "P",
            order = 46,
            description = "Fit the copula to a tail: values below each column's P-quantile count as censored there.")
    private @Nullable Double tail;

    @Option(
            names = "--truncated",
            paramLabel = "NAME=X",
            order = 47,
            description =
                    "Only values above X were recorded, as above a deductible. X may name a column with each row's own.")
    private List<String> truncated = new ArrayList<>();

    @Option(
            names = "--threshold",
            paramLabel = "NAME=X|P%",
            order = 48,
            description =
                    "Where the Pareto tail of an empirical-gpd margin starts: a value for one column, or a quantile such as 90%% for all.")
    private List<String> thresholds = new ArrayList<>();

    @Option(
            names = "--margin-method",
            paramLabel = "NAME",
            order = 49,
            converter = MarginMethods.class,
            description =
                    "How margins are estimated: likelihood (default), or l-moments for gev, gpd, pearson3 and log-pearson3.")
    private MarginMethod marginMethod = MarginMethod.LIKELIHOOD;

    /** Reads the name of a method, which is written with a hyphen. */
    static final class MarginMethods implements ITypeConverter<MarginMethod> {
        @Override
        public MarginMethod convert(String name) {
            return switch (name.toLowerCase(Locale.ROOT).replaceAll("[-_]", "")) {
                case "likelihood" -> MarginMethod.LIKELIHOOD;
                case "lmoments" -> MarginMethod.L_MOMENTS;
                default -> throw new TypeConversionException("'" + name + "' is neither likelihood nor l-moments");
            };
        }
    }

    @Option(
            names = "--unbounded-tails",
            order = 49,
            description = "Require a shape of at least 0 of every GEV margin and Pareto tail, so that it has no end.")
    private boolean unboundedTails;

    @Mixin
    private ObservationFlags table = new ObservationFlags();

    /** Reads the named columns, or with no names every numeric one. */
    Observations read(String name, List<String> columns, Terminal terminal) {
        TableOptions options = TableOptions.defaults().withColumns(columns);
        Map<String, String> limits = Assignments.texts("--truncated", truncated);
        for (Map.Entry<String, String> limit : limits.entrySet()) {
            options = Assignments.number(limit.getValue()).isPresent()
                    ? options
                    : options.withTruncation(limit.getKey(), limit.getValue());
        }
        Table read = table.read(name, weights == null ? options : options.withWeights(weights), terminal);
        Observations observations = logReturns ? read.logReturns() : read.observations();
        for (Map.Entry<String, String> limit : limits.entrySet()) {
            OptionalDouble constant = Assignments.number(limit.getValue());
            observations = constant.isEmpty()
                    ? observations
                    : observations.withTruncation(
                            limit.getKey(),
                            DoubleStream.generate(constant::getAsDouble)
                                    .limit(observations.rows())
                                    .toArray());
        }
        return observations;
    }

    /** The options of a fit with these methods for ties and missing cells, and with the tail on one side. */
    FitOptions options(boolean lower) {
        FitOptions options = FitOptions.defaults()
                .withMissing(missing)
                .withMarginMethod(marginMethod)
                .withUnboundedTails(unboundedTails)
                .withLogReturns(logReturns);
        if (tail != null) {
            options = lower ? options.withLowerTail(tail) : options.withUpperTail(tail);
        }
        for (String text : thresholds) {
            if (!text.contains("=")) {
                options = options.withThresholdLevel(
                        Assignments.number(text.endsWith("%") ? text.replace("%", "e-2") : "")
                                .orElseThrow(
                                        () -> new InputException(
                                                "--threshold '" + text
                                                        + "' is neither NAME=X nor a quantile. Write it as in --threshold loss=500 or --threshold 90%")));
            }
        }
        for (Map.Entry<String, Double> threshold : Assignments.numbers(
                        "--threshold",
                        thresholds.stream().filter(text -> text.contains("=")).toList())
                .entrySet()) {
            options = options.withThreshold(threshold.getKey(), threshold.getValue());
        }
        return ties == null ? options : options.withTies(ties);
    }
}
