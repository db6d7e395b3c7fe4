package org.archimax.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.fit.PairFit;
import org.archimax.model.Fitted;
import org.archimax.model.Model;
import org.archimax.model.Sites;
import org.archimax.numerics.Decimal;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/** The report of a fit: one HTML page with its pictures inline, and no scripts or links. */
public final class HtmlReport {
    private static final int SCATTER_VARIABLES = 6;
    private static final int POINTS = 600;
    /** The number of pairs, and of variables, whose pictures open the page. */
    private static final int OPENING_PICTURES = 4;

    private static final int MAX_MARGINS = 60;

    /** With this many bootstrap fits, the second lowest and the second highest are the ends of a 95% interval. */
    private static final int BAND_REFITS = 79;

    private static final int SHOWN_PAIRS = 15;
    private static final String STYLE = """
            body{font:15px/1.45 system-ui,sans-serif;color:#1c2330;max-width:1180px;margin:2em auto;padding:0 1em}
            h1{font-size:1.6em;overflow-wrap:anywhere}h2{font-size:1.2em;margin-top:2em;border-bottom:1px solid #d5d9e0}
            table{border-collapse:collapse;font-variant-numeric:tabular-nums}th{border-bottom:1px solid #8a93a3}
            td,th{padding:.15em .7em;text-align:left}.r{text-align:right}tr:nth-child(even){background:#f4f6f9}
            .row{display:flex;flex-wrap:wrap;gap:.6em}.scroll{overflow-x:auto}svg{max-width:100%;height:auto}
            .pair svg{flex:1 1 380px;max-width:580px}.warning{background:#fff5dd;border-left:4px solid #e69f00;padding:.4em .8em}
            """;

    private final Archimax archimax;
    private final String source;
    private final FitResult result;
    private final Observations all;
    /** The complete rows, which the pictures of dependence show. */
    private final Observations data;

    private final Copula copula;
    private final FitOptions options;
 private final long seed;
 private final StringBuilder page = new StringBuilder();

    private HtmlReport(String source, FitResult result, Observations data, Archimax archimax, FitOptions options) {
 this.archimax = archimax;
        this.source = source;
        this.result = result;
        this.all = data;
        this.data = data.complete();
        this.copula = archimax.copula(result.model());
        this.options = options;
 this.seed = options.seed();
    }

    /** {@return the page for a fit to some data} */
    public static String of(Archimax archimax, FitResult fit, Observations data) {
        return of(archimax, fit, data, "data", 1);
    }

    /**
     * {@return the page for a fit to some data, which its title calls by the name given} The seed is that of the
     * simulated points.
     */
    public static String of(Archimax archimax, FitResult fit, Observations data, String dataName, long seed) {
        return of(archimax, fit, data, dataName, FitOptions.defaults().withSeed(seed));
    }

    /**
     * {@return the page for a fit to some data with some options} The bands of the return levels are then those of the
     * estimator that the fit used.
     */
    public static String of(Archimax archimax, FitResult fit, Observations data, String dataName, FitOptions options) {
        return new HtmlReport(dataName, fit, data.select(fit.model().variables()), archimax, options).html();
    }

    private String html() {
        String title = "Archimax fit to " + source;
        page.append("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")
                .append("<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">");
        element("title", title);
        page.append("<style>").append(STYLE).append("</style></head><body>\n");
        element("h1", title);
        list(plainVerdict());
        if (!result.checks().isEmpty()) {
            table(FitSummary.CHECKS_TITLE, FitSummary.checks(result));
        }
        List<MarginPlots> margins = copula.variables().stream()
                .filter(copula.model().margins()::containsKey)
                .flatMap(name -> MarginPlots.of(copula, all, name).stream())
                .toList();
        boolean low = copula.model().fitted().filter(fitted -> fitted.side() == Fitted.Side.LOWER).isPresent();
        List<MarginPlots> worstFirst = margins.stream()
                .map(margin -> Map.entry(margin, -margin.misfit(low)))
                .sorted(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .limit(MAX_MARGINS)
                .toList();
        section(
                "Return levels",
                "The level that each variable passes once in each period, up to ten times the record's length, with a 95% bootstrap interval. The margins that fit their extremes worst come first. Censored columns are not drawn.",
                worstFirst.stream().limit(OPENING_PICTURES).map(margin -> margin.returnLevels(low, refitted(margin.name()))).toList());
        List<Copula> pairs = data.rows() < 2 ? List.of() : shownPairs();
        section(
                "Tail curves",
                "The chance that one variable lies beyond a quantile given that the other does. The pairs run from the most to the least dependent.",
                pairs.stream()
                        .map(pair -> PairPlots.concentration(pair, data, seed))
                        .toList());
        Sites.in(copula.model())
                .filter(sites -> sites.names().size() > 1)
                .ifPresent(sites -> section(
                        "Dependence against distance",
                        "The chance that one site is extreme given that another is. The model should run through the means of the data.",
                        List.of(DistancePlot.draw("", sites, Optional.of(copula), Optional.of(all), seed))));
        section(
                "Data and model together",
                "The complete rows, without weights, and as many from the model. A censored cell is drawn at its known end.",
                pairs.stream().map(pair -> PairPlots.together(pair, data, seed)).toList());
        element("h2", "The model");
        list(result.verdict());
        element("p", String.join(" ", FitSummary.headline(result)));
        result.warnings()
                .forEach(warning -> page.append("<p class=\"warning\">")
                        .append(Svg.escape(warning))
                        .append("</p>\n"));
        if (hasCopula()) {
            pictures("row", List.of(TreeDiagram.draw("", copula.model())));
        }
        table(FitSummary.parametersTitle(result, FitSummary.SHOWN_PARAMETERS), FitSummary.parameters(result, FitSummary.SHOWN_PARAMETERS));
        if (!result.heldOut().isEmpty()) {
            table(FitSummary.HELD_OUT_TITLE, FitSummary.heldOut(result));
        }
        FitSummary.margins(result).ifPresent(table -> table("Margins", table));
        FitSummary.candidates(result, 12).forEach(this::table);
        if (hasCopula() && data.rows() >= 2) {
            dependence();
        }
        section(
                "Quantiles of the margins",
                "The points should follow the diagonal. An empirical margin does so by construction."
                        + (copula.model().margins().size() > MAX_MARGINS
                                ? " The " + MAX_MARGINS + " that fit worst are shown."
                                : ""),
                worstFirst.stream().map(MarginPlots::quantiles).toList());
        section(
                "Return levels of the other variables",
                "",
                worstFirst.stream().skip(OPENING_PICTURES).map(margin -> margin.returnLevels(low, refitted(margin.name()))).toList());
        return page.append("</body></html>\n").toString();
    }

    private boolean hasCopula() {
        return copula.variables().size() > 1;
    }

    /** Bootstrap fits of one variable's margin. There are none if a template gave the margin, which is then not estimated. */
    private List<Copula> refitted(String name) {
        Model margin = copula.marginal(List.of(name)).model();
        boolean estimated = Objects.requireNonNull(margin.margins().get(name)).quantiles().length > 0
                || result.marginParameters().stream().anyMatch(parameter -> parameter.name().startsWith("margins." + name + "."));
        return estimated
                ? archimax.bootstrap(margin, all, options, BAND_REFITS).stream().map(archimax::copula).toList()
                : List.of();
    }

    private void dependence() {
        PlotData observed = PlotData.of(data, copula.model());
        PlotData simulated = PlotData.of(copula, POINTS, seed).withTiesOf(observed);
        element("h2", "Ranks of the data beside the model");
        element(
                "p",
                "The pictures show the complete rows, without weights. Tied values share their average rank, a censored cell is drawn at its known end, and the model's points are given the same ties.");
        List<String> few = simulated.spread(SCATTER_VARIABLES);
        int points = Math.min(POINTS, data.rows());
        pictures(
                "row pair",
                List.of(
                        ScatterMatrix.draw("Data", observed.select(few), points),
                        ScatterMatrix.draw("Model", simulated.select(few), points)));
        if (few.size() < simulated.size()) {
            pictures("row pair", List.of(HeatMap.draw("Data", observed), HeatMap.draw("Model", simulated)));
        }
        residuals(observed, few);
        if (result.pairs().size() > 1) {
            element("h2", "Empirical against fitted tau");
            pictures(
                    "row",
                    List.of(Chart.against(
                            "Kendall's tau of " + result.pairs().size() + " pairs",
                            "fitted",
                            "empirical",
                            result.pairs().stream()
                                    .mapToDouble(pair -> pair.fittedTau().value())
                                    .toArray(),
                            result.pairs().stream()
                                    .mapToDouble(PairFit::empiricalTau)
                                    .toArray(),
                            380)));
        }
        table(FitSummary.pairsTitle(result, SHOWN_PAIRS), FitSummary.pairs(result, SHOWN_PAIRS));
    }

    private void residuals(PlotData observed, List<String> few) {
        element("h2", "Rosenblatt residuals");
        // Where the joint density is estimated, a row takes seconds. A pair's density is nearly always exact.
        Optional<Copula> part = Stream.of(few, few.subList(0, Math.min(2, few.size())))
                .map(copula::marginal)
                .filter(candidate -> candidate.method(Operation.DENSITY).kind() == Method.Kind.EXACT)
                .findFirst();
        if (part.isEmpty()) {
            element("p", "They need an exact density, which this model lacks.");
            return;
        }
        element(
                "p",
                "Each of these variables is replaced by its conditional cdf given those before it. If the model is right, the points on the left fill their squares evenly, and those on the right follow the line. A tied value gets a random place within its step.");
        Residuals residuals = new Residuals(archimax, part.get(), data, POINTS, seed);
        pictures(
                "row pair",
                List.of(
                        ScatterMatrix.draw(
                                "Residuals",
                                observed.withColumns(residuals.table(), "residuals"),
                                Math.min(POINTS, data.rows())),
                        residuals.distances()));
    }

    /** The verdict in a practitioner's words, with no name of a family. */
    private List<String> plainVerdict() {
        List<String> lines = new ArrayList<>();
        Fitted fitted =
                copula.model().fitted().orElse(new Fitted(result.observations(), Fitted.Side.ALL, 0, List.of()));
        fitted.misses().forEach(miss -> lines.add("The model " + miss.text() + "."));
        fitted.doubts().forEach(doubt -> lines.add("Take care: " + doubt.text() + "."));
 if (hasCopula() && fitted.misses().isEmpty()) {
            lines.add("The model agrees with the data, within chance, on "
                    + (result.checks().isEmpty() ? "" : "how often the variables are extreme together, and on ")
                    + "each pair that was compared.");
        }
        for (boolean upper : List.of(true, false)) {
            double model = result.pairs().stream()
                    .mapToDouble(pair -> (upper ? pair.fittedUpper() : pair.fittedLower()).value())
                    .average()
                    .orElse(0);
            double seen = result.pairs().stream()
                    .mapToDouble(pair -> upper ? pair.empiricalUpper() : pair.empiricalLower())
                    .average()
                    .orElse(0);
            if (model + seen > 0 && fitted.side() != (upper ? Fitted.Side.LOWER : Fitted.Side.UPPER)) {
                lines.add("When one variable is among its " + (upper ? "highest" : "lowest") + " 5%, another is too in "
                        + Math.round(100 * model) + "% of the model's rows and " + Math.round(100 * seen)
                        + "% of the data's. Unrelated variables would give 5%.");
            }
        }
        OptionalDouble perYear = copula.model().perYear();
        lines.add("The record has " + fitted.rows() + " rows"
                + (perYear.isPresent()
                        ? ", or " + Decimal.rounded(fitted.rows() / perYear.getAsDouble(), 3) + " years"
                        : "")
                + ". Anything rarer is extrapolated"
                + (fitted.side() == Fitted.Side.ALL ? "." : ", and only its extremes were used for the dependence."));
        return lines;
    }

    /** A few pairs, evenly from the most to the least dependent. */
    private List<Copula> shownPairs() {
        List<PairFit> ranked = result.pairs().stream()
                .sorted(Comparator.comparingDouble(pair -> -pair.empiricalTau()))
                .toList();
        int count = Math.min(OPENING_PICTURES, ranked.size());
        return IntStream.range(0, count)
                .mapToObj(k -> ranked.get(k * (ranked.size() - 1) / Math.max(1, count - 1)))
                .map(pair -> copula.marginal(List.of(pair.first(), pair.second())))
                .toList();
    }

    private void list(List<String> lines) {
        page.append("<ul>\n");
        lines.forEach(line -> element("li", line));
        page.append("</ul>\n");
    }

    private void section(String title, String text, List<Picture> pictures) {
        if (!pictures.isEmpty()) {
            element("h2", title);
            element("p", text);
            pictures(pictures.size() > 1 ? "row pair" : "row", pictures);
        }
    }

    private void element(String tag, String text) {
        page.append('<')
                .append(tag)
                .append('>')
                .append(Svg.escape(text))
                .append("</")
                .append(tag)
                .append(">\n");
    }

    private void pictures(String style, List<Picture> pictures) {
        page.append("<div class=\"").append(style).append("\">\n");
        pictures.forEach(picture -> page.append(Svg.of(picture)));
        page.append("</div>\n");
    }

    private void table(String title, TextTable table) {
        element("h2", title);
        page.append("<div class=\"scroll\"><table>\n");
        String tag = "th";
        for (List<String> row : table.rows()) {
            page.append("<tr>");
            for (int c = 0; c < row.size(); c++) {
                page.append("<" + tag + (table.right(c) ? " class=\"r\">" : ">") + Svg.escape(row.get(c)) + "</" + tag
                        + ">");
            }
            page.append("</tr>\n");
            tag = "td";
        }
        page.append("</table></div>\n");
    }
}
