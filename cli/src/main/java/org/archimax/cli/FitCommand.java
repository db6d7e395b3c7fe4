package org.archimax.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.report.HtmlReport;
import org.archimax.report.Summary;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Fit a model to a table. The summary goes to standard output, and the model to the file of -o.")
final class FitCommand extends BaseCommand {
    @Parameters(paramLabel = "DATA.csv", description = "The observations, or - for standard input.")
    private String data = "";

    @Option(
            names = "--model",
            paramLabel = "TEMPLATE",
            description = "A model file whose missing parameters are estimated. Without it, the structure is learnt.")
    private @Nullable String template;

    @Option(
            names = "--compare",
            paramLabel = "TEMPLATE",
            description =
                    "Also score this template on held-out rows, with the error of its difference from the fit. May be repeated.")
    private List<String> rivals = new ArrayList<>();

    @Option(
            names = "--method",
            paramLabel = "NAME",
            description = "likelihood, pairwise, tau or moments; by default the best that suits the model.")
    private @Nullable FitMethod method;

    @Option(
            names = "--families",
            split = ",",
            paramLabel = "NAME",
            description =
                    "Search only these generators and stdf families; archimax stands for all those of the paper's class.")
    private List<String> searched = new ArrayList<>();

    @Option(
            names = "--flip",
            paramLabel = "auto|none",
            description = "Let the search flip variables (default), or not.")
    private Flips flips = Flips.AUTO;

    private enum Flips {
        AUTO,
        NONE
    }

    @Option(
            names = "--margins",
            paramLabel = "FAMILY",
            description =
                    "The family of the margins: empirical (default), empirical-gpd, auto to choose for each column, normal, lognormal, t, gamma, exponential, weibull, pareto, gev, gpd, log-logistic, burr, pearson3, log-pearson3, beta, bernoulli, poisson, negative-binomial, or uniform for none.")
    private String margins = "empirical";

    @Option(
            names = "--columns",
            split = ",",
            paramLabel = "NAME",
            description = "Use these columns; by default all numeric ones.")
    private List<String> columns = new ArrayList<>();

    @Option(names = "--margin", paramLabel = "NAME=FAMILY", description = "Another family for one column's margin.")
    private List<String> families = new ArrayList<>();

    @Option(
            names = "--minimum",
            paramLabel = "NAME=X",
            description =
                    "The least value of a column. Rows that equal it, such as dry days, get a probability of their own.")
    private List<String> minima = new ArrayList<>();

    @Option(
            names = "--maximum",
            paramLabel = "NAME=X",
            description = "A value that the column never passes, such as a policy limit.")
    private List<String> maxima = new ArrayList<>();

    @Option(
            names = "--goodness-of-fit",
            paramLabel = "REPLICATES",
            description = "Test the fit by a parametric bootstrap of this size, such as 200.")
    private int replicates;

    @Option(names = "--seed", paramLabel = "S", description = "The seed for subsamples and simulations; 1 by default.")
    private long seed = 1;

    @Option(names = "--json", description = "Write the summary as JSON.")
    private boolean json;

    @Option(names = "--verbose", description = "Also print the tables of candidates, checks and pairs.")
    private boolean verbose;

    @Option(
            names = "--report",
            paramLabel = "FILE.html",
            description = "Also write a self-contained page with tables and pictures.")
    private @Nullable String report;

    @Option(
            names = "--lower",
            order = 47,
            description = "With --tail P: fit the lower tail, below each column's (1 - P)-quantile.")
    private boolean lower;

    @Mixin
    private SitesFlag sites = new SitesFlag();

    @Mixin
    private YearFlag year = new YearFlag();

    @Mixin
    private DataFlags flags = new DataFlags();

    FitCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    List<String> inputs() {
        return sites.after(Stream.concat(Stream.concat(Stream.of(data), Stream.ofNullable(template)), rivals.stream())
                .toList());
    }

    @Override
    void run(Archimax archimax, Destination destination) {
        if (report != null
                && Path.of(report)
                        .toAbsolutePath()
                        .normalize()
                        .equals(Path.of(output).toAbsolutePath().normalize())) {
            throw new InputException("--report and -o name the same place. Give each a file of its own");
        }
        boolean modelAsJson = Ending.of(output, "yaml", "yml", "json").equals("json");
        if (report != null) {
            Ending.of(report, "html", "htm");
        }
        try (Destination page = report == null ? null : open(report);
                Destination summary = Destination.standard(terminal)) {
            Outcome outcome = fit(archimax);
            FitResult result = outcome.result;
            if (!output.equals(STANDARD)) {
                destination.print(
                        modelAsJson
                                ? result.model().toJson()
                                : "# Fitted to " + result.observations()
                                        + (flags.logReturns ? " log returns" : " observations")
                                        + " by " + result.method().description() + ".\n"
                                        + result.model().toYaml());
            }
            // The model comes first, so that it is kept if the report fails or the summary's reader stops early.
            destination.commit();
            if (page != null) {
                page.print(outcome.report(archimax));
                page.commit();
            }
            Summary said = verbose ? Summary.verboseOf(result) : Summary.of(result);
            summary.print(json ? said.json() : said.text());
            summary.commit();
        }
    }

    /** A fit with the table that it was made from. */
    record Outcome(FitResult result, Observations observations, String title, FitOptions options) {
        String report(Archimax archimax) {
            return HtmlReport.of(archimax, result, observations, title, options);
        }
    }

    Outcome fit(Archimax archimax) {
        FitOptions options = options();
        List<String> named = options.template().map(Model::variables).orElse(List.of());
        if (!named.isEmpty() && !columns.isEmpty()) {
            throw new InputException(
                    "both --columns and the template's 'variables' choose the columns. Keep one of them");
        }
        List<String> wanted = named.isEmpty() ? columns : named;
        Observations observations = flags.read(data, wanted, terminal);
        FitResult result = archimax.fit(
                observations,
                sites.read(observations.names(), terminal)
                        .map(options::withSites)
                        .orElse(options));
        result.warnings().forEach(terminal::warn);
        return new Outcome(result, observations, title(data), options);
    }

    private FitOptions options() {
        FitOptions options = year.in(flags.options(lower))
                .withHeldOutScores(true)
                .withFamilies(searched)
                .withFlips(flips == Flips.AUTO)
                .withMargins(margins)
                .withGoodnessOfFit(replicates)
                .withSeed(seed);
        if (lower && options.tail().isEmpty()) {
            throw new InputException("--lower says which tail --tail fits. Give --tail too, such as --tail 0.9");
        }
        for (Map.Entry<String, Margin> margin : namedMargins().entrySet()) {
            options = options.withMargin(margin.getKey(), margin.getValue());
        }
        for (String rival : rivals) {
            options = options.withRival(title(rival), model(rival));
        }
        options = method == null ? options : options.withMethod(method);
        return template == null ? options : options.withTemplate(model(template));
    }

    private Map<String, Margin> namedMargins() {
        Map<String, Margin> named = new LinkedHashMap<>();
        Assignments.texts("--margin", families).forEach((name, family) -> named.put(name, Margin.of(family)));
        Assignments.numbers("--minimum", minima)
                .forEach((name, x) -> named.put(
                        name, named.getOrDefault(name, Margin.of(margins)).with("minimum", x)));
        Assignments.numbers("--maximum", maxima)
                .forEach((name, x) -> named.put(
                        name, named.getOrDefault(name, Margin.of(margins)).with("maximum", x)));
        return named;
    }
}
