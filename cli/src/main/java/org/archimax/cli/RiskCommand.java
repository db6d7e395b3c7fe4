package org.archimax.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.Observations;
import org.archimax.io.Frame;
import org.archimax.io.PortfolioTable;
import org.archimax.io.TableOptions;
import org.archimax.report.RiskSummary;
import org.archimax.risk.Importance;
import org.archimax.risk.Layer;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.Threshold;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Value at risk and expected shortfall of the sum, and the probability of passing thresholds.")
final class RiskCommand extends BaseCommand {
    @Parameters(paramLabel = "MODEL", description = "The model file, or - for standard input.")
    private String model = "";

    @Option(
            names = {"-n", "--rows"},
            paramLabel = "N",
            converter = RowCountConverter.class,
            description = "How many rows to simulate; 1000000 by default.")
    private long rows = 1_000_000;

    @Option(names = "--seed", paramLabel = "S", description = "The seed. Without it, one is chosen and printed.")
    private @Nullable Long seed;

    @Option(
            names = "--level",
            split = ",",
            paramLabel = "P",
            description =
                    "A level, such as 0.995, or a list of them. 0.99 if there is neither a level nor a threshold.")
    private List<Double> levels = new ArrayList<>();

    @Option(
            names = "--layer",
            paramLabel = "LIMITxsATTACHMENT",
            description = "An excess-of-loss layer on the weighted sum, such as 10xs5; may be repeated.")
    private List<String> layers = new ArrayList<>();

    @Option(names = "--lower", description = "Small sums are the bad ones: level 0.99 is the lowest 1%%.")
    private boolean lower;

    @Option(
            names = "--weight",
            paramLabel = "NAME=W",
            description = "A variable's weight in the sum. A variable without one weighs 1.")
    private List<String> weights = new ArrayList<>();

    @Option(
            names = "--portfolios",
            paramLabel = "FILE",
            description =
                    "A table with a row for each portfolio: its name, and a column of weights for any of the variables. The others weigh 0.")
    private @Nullable String portfolios;

    @Option(
            names = "--revalue",
            description = "The variables are log returns x, and the sum is that of w (exp(x) - 1).")
    private boolean revalue;

    @Option(
            names = "--importance",
            paramLabel = "auto|yes|no",
            description =
                    "Whether to use importance sampling. By default it is used from level 0.999 on, where it lowers the errors.")
    private Importance importance = Importance.AUTO;

    @Option(
            names = "--above",
            paramLabel = "NAME=X",
            description =
                    "The event that a variable is more than X, not equal to it. The probabilities of all and of any such events are given.")
    private List<String> above = new ArrayList<>();

    @Option(
            names = "--below",
            paramLabel = "NAME=X",
            description = "The event that a variable is less than X, not equal to it.")
    private List<String> below = new ArrayList<>();

    @Option(
            names = "--accuracy",
            paramLabel = "ERROR",
            description = "The relative standard error wanted of those probabilities, where they are estimated.")
    private @Nullable Double accuracy;

    @Option(
            names = "--truncation",
            paramLabel = "POINTS",
            description = "Poisson points for each row if a plugin can only draw W; 1000 by default.")
    private @Nullable Integer truncation;

    @Option(names = "--json", description = "Write JSON.")
    private boolean json;

    @Option(
            names = "--data",
            paramLabel = "DATA.csv",
            order = 38,
            description =
                    "The table that the model was fitted to: add its own figures, and the uncertainty of the fit. The next options describe it, as for fit.")
    private @Nullable String data;

    @Option(
            names = "--refits",
            paramLabel = "N",
            order = 39,
            description = "How many bootstrap fits measure that uncertainty; 79 by default, or 0 for none.")
    private int refits = 79;

    @Mixin
    private YearFlag year = new YearFlag();

    @Mixin
    private DataFlags flags = new DataFlags();

    @Mixin
    private ScenarioFlags scenarios = new ScenarioFlags();

    RiskCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    List<String> inputs() {
        return Stream.of(model, data, portfolios).filter(Objects::nonNull).toList();
    }

    @Override
    List<?> settings() {
        return truncation == null && accuracy == null ? List.of() : Arrays.asList(truncation, accuracy);
    }

    @Override
    void configure() {
        Optional.ofNullable(truncation).ifPresent(builder::truncation);
        Optional.ofNullable(accuracy).ifPresent(builder::accuracy);
    }

    @Override
    void run(Archimax archimax, Destination destination) {
        boolean asJson = Ending.isJson(output, json);
        Copula copula = copula(archimax, model, year);
        List<Threshold> thresholds = new ArrayList<>();
        Assignments.numbers("--above", above).forEach((name, value) -> thresholds.add(Threshold.above(name, value)));
        Assignments.numbers("--below", below).forEach((name, value) -> thresholds.add(Threshold.below(name, value)));
        RiskSummary summary = RiskSummary.of(archimax, scenarios.of(copula)).withThresholds(thresholds);
        if (thresholds.isEmpty()
                || !levels.isEmpty()
                || !weights.isEmpty()
                || !layers.isEmpty()
                || lower
                || portfolios != null) {
            summary = summary.withSum(ofSum(copula.variables()));
        }
        if (data != null) {
            Observations table = flags.read(data, copula.variables(), terminal);
            summary = summary.withData(table);
            summary = refits == 0
                    ? summary
                    : summary.withFitUncertainty(
                            archimax.bootstrap(copula.model(), table, flags.options(lower), refits));
        }
        summary.warnings().forEach(terminal::warn);
        destination.print(asJson ? summary.json() : summary.text());
    }

    private RiskOptions ofSum(List<String> variables) {
        RiskOptions options = RiskOptions.of(rows, seed(seed)).withImportance(importance);
        options = levels.isEmpty()
                ? options
                : options.withLevels(
                        levels.stream().mapToDouble(Double::doubleValue).toArray());
        options = lower ? options.withLowerTail() : options;
        options = revalue ? options.withRevaluation() : options;
        for (Map.Entry<String, Double> weight :
                Assignments.numbers("--weight", weights).entrySet()) {
            options = options.withWeight(weight.getKey(), weight.getValue());
        }
        for (String layer : layers) {
            options = options.withLayer(Layer.parse(layer));
        }
        for (Map.Entry<String, Map<String, Double>> portfolio :
                portfolios(variables).entrySet()) {
            options = options.withPortfolio(portfolio.getKey(), portfolio.getValue());
        }
        return options;
    }

    private Map<String, Map<String, Double>> portfolios(List<String> variables) {
        if (portfolios == null) {
            return Map.of();
        }
        TableOptions options = TableOptions.defaults().withNotes(terminal::note);
        Frame frame = terminal.frames.get(portfolios);
        return frame == null
                ? PortfolioTable.read(
                        Path.of(portfolios.equals(STANDARD) ? "/dev/stdin" : portfolios), variables, options)
                : PortfolioTable.of(frame, variables, options);
    }
}
