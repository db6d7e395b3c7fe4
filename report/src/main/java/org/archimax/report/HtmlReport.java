package org.archimax.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.fit.PairFit;
import org.archimax.numerics.Ranks;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/** The report of a fit: one HTML page with its pictures inline, and no scripts or links. */
public final class HtmlReport {
    private static final int SCATTER_VARIABLES = 6;
    private static final int POINTS = 600;
    private static final int CURVES = 6;
    private static final int MAX_MARGINS = 60;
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
    private final long seed;
    private final StringBuilder page = new StringBuilder();

    private HtmlReport(String source, FitResult result, Observations data, Archimax archimax, long seed) {
        this.archimax = archimax;
        this.source = source;
        this.result = result;
        this.all = data;
        this.data = data.complete();
        this.copula = archimax.copula(result.model());
        this.seed = seed;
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
        return new HtmlReport(dataName, fit, data.select(fit.model().variables()), archimax, seed).html();
    }

    private String html() {
        String title = "Archimax fit to " + source;
        page.append("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")
                .append("<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">");
        element("title", title);
        page.append("<style>").append(STYLE).append("</style></head><body>\n");
        element("h1", title);
        page.append("<ul>\n");
        result.verdict().forEach(line -> element("li", line));
        page.append("</ul>\n");
        element("p", String.join(" ", FitSummary.headline(result)));
        result.warnings()
                .forEach(warning -> page.append("<p class=\"warning\">")
                        .append(Svg.escape(warning))
                        .append("</p>\n"));

        element("h2", "Trees");
        pictures("row", List.of(TreeDiagram.draw("", copula.model())));
        table(FitSummary.parametersTitle(result), FitSummary.parameters(result));
        FitSummary.candidates(result, 12).forEach(this::table);
        if (data.rows() >= 2) {
            dependence();
        }
        margins();
        return page.append("</body></html>\n").toString();
    }

    private void dependence() {
        PlotData observed = PlotData.of(data, copula.model());
        PlotData simulated = PlotData.of(copula, POINTS, seed).withTiesOf(observed);
        element("h2", "Data beside simulation");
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
        element("h2", "Empirical against fitted tau");
        pictures(
                "row",
                List.of(Chart.against(
                        "Kendall's tau of " + result.pairs().size()
                                + (result.pairs().size() == 1 ? " pair" : " pairs"),
                        "fitted",
                        "empirical",
                        result.pairs().stream()
                                .mapToDouble(pair -> pair.fittedTau().value())
                                .toArray(),
                        result.pairs().stream()
                                .mapToDouble(PairFit::empiricalTau)
                                .toArray(),
                        380)));
        table(FitSummary.pairsTitle(result, SHOWN_PAIRS), FitSummary.pairs(result, SHOWN_PAIRS));
        element("h2", "Tail concentration");
        element(
                "p",
                "The chance that one variable lies beyond its q-quantile given that the other does: below it on the left, and above it"
                        + " on the right. Points are the data, and the line is the model, simulated. The pairs run from the most to the least dependent.");
        List<PairFit> ranked = result.pairs().stream()
                .sorted(Comparator.comparingDouble(pair -> -pair.empiricalTau()))
                .toList();
        int curves = Math.min(CURVES, ranked.size());
        pictures(
                "row",
                IntStream.range(0, curves)
                        .mapToObj(k -> ranked.get(k * (ranked.size() - 1) / Math.max(1, curves - 1)))
                        .map(pair -> concentration(pair.first(), pair.second()))
                        .toList());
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

    private Picture concentration(String first, String second) {
        double[][] simulated = new double[2][100_000];
        double[][] observed = {PlotData.levels(data, first), PlotData.levels(data, second)};
        copula.marginal(List.of(first, second)).uniform().sampleInto(simulated, 0, seed);
        Arrays.setAll(simulated, k -> PlotData.withTies(simulated[k], observed[k]));
        // Ties can leave a tail empty, and then it has no concentration.
        DoublePredicate reached = q -> Arrays.stream(observed)
                .allMatch(u -> Arrays.stream(u).anyMatch(level -> q > 0.5 ? level > q : level <= q));
        double[] line = IntStream.rangeClosed(1, 99)
                .mapToDouble(k -> k / 100.0)
                .filter(reached)
                .toArray();
        double[] dots = IntStream.rangeClosed(1, 39)
                .mapToDouble(k -> k / 40.0)
                .filter(q -> Math.min(q, 1 - q) * data.rows() >= 3)
                .filter(reached)
                .toArray();
        return new Chart(first + ", " + second, "q", "concentration", 0, 1, 0, 1)
                .line(line, concentrations(simulated[0], simulated[1], line))
                .dots(dots, concentrations(observed[0], observed[1], dots))
                .draw(360, 260);
    }

    private static double[] concentrations(double[] u, double[] v, double[] levels) {
        return Arrays.stream(levels)
                .map(q -> Ranks.tailConcentration(u, v, Math.min(q, 1 - q), q > 0.5))
                .toArray();
    }

    private void margins() {
        List<String> names = copula.variables().stream()
                .filter(copula.model().margins()::containsKey)
                .limit(MAX_MARGINS)
                .toList();
        if (names.isEmpty()) {
            return;
        }
        element("h2", "Margins");
        element(
                "p",
                "Points are the data. In each quantile plot they should follow the diagonal. Beside it, the line is the level that the margin passes once in so many rows, up to ten times the record's length. An empirical margin follows the data by construction. Censored columns are not drawn."
                        + (names.size() < copula.model().margins().size()
                                ? " The first " + MAX_MARGINS + " are shown."
                                : ""));
        pictures(
                "row",
                names.stream()
                        .map(name -> MarginPlots.of(copula, all, name))
                        .flatMap(Optional::stream)
                        .toList());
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
