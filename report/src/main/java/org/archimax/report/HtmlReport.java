package org.archimax.report;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.model.Fitted;
import org.archimax.numerics.Decimal;

/** The report of a fit: one HTML page with its pictures inline, and no scripts or links. */
public final class HtmlReport {

    private static final int SHOWN_PAIRS = 15;
    private static final String STYLE = """
            body{font:15px/1.45 system-ui,sans-serif;color:#1c2330;max-width:1180px;margin:2em auto;padding:0 1em}
            h1{font-size:1.6em;overflow-wrap:anywhere}h2{font-size:1.2em;margin-top:2em;border-bottom:1px solid #d5d9e0}
            table{border-collapse:collapse;font-variant-numeric:tabular-nums}th{border-bottom:1px solid #8a93a3}
            td,th{padding:.15em .7em;text-align:left}.r{text-align:right}tr:nth-child(even){background:#f4f6f9}
            .row{display:flex;flex-wrap:wrap;gap:.6em}.scroll{overflow-x:auto}svg{max-width:100%;height:auto}
            .pair svg{flex:1 1 380px;max-width:580px}.warning{background:#fff5dd;border-left:4px solid #e69f00;padding:.4em .8em}
            """;

    private final String source;
    private final FitResult result;
    private final FitPictures figures;
    private final Copula copula;
    private final StringBuilder page = new StringBuilder();

    private HtmlReport(String source, FitResult result, FitPictures figures) {
        this.source = source;
        this.result = result;
        this.figures = figures;
        this.copula = figures.copula;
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
        return new HtmlReport(dataName, fit, new FitPictures(archimax, fit, data, options)).html();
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
        List<Picture> levels = panels(FitPictures.Kind.RETURN_LEVELS);
        section(
                "Return levels",
                "The level that each variable passes once in each period, up to ten times the record's length, with a 95% bootstrap interval. The margins that fit their extremes worst come first. Censored columns are not drawn.",
                levels.stream().limit(FitPictures.PANELS).toList());
        section(
                "Tail curves",
                "The probability that one variable lies beyond a quantile given that the other does. The pairs run from the most to the least dependent.",
                panels(FitPictures.Kind.TAILS));
        section(
                "Dependence against distance",
                "The probability that one site is extreme given that another is. The model should run through the means of the data.",
                figures.distances());
        section(
                "Data and model together",
                "The complete rows, without weights, and as many from the model. Of a long table, the extremes and an even share of the rest are drawn. A censored cell is drawn at its known end.",
                panels(FitPictures.Kind.PAIRS));
        model();
        dependence();
        section(
                "Quantiles of the margins",
                "The points should follow the diagonal. An empirical margin does so by construction."
                        + (copula.model().margins().size() > FitPictures.MAX_MARGINS
                                ? " The " + FitPictures.MAX_MARGINS + " that fit worst are shown."
                                : ""),
                panels(FitPictures.Kind.QUANTILES));
        section(
                "Return levels of the other variables",
                "",
                levels.stream().skip(FitPictures.PANELS).toList());
        return page.append("</body></html>\n").toString();
    }

    private List<Picture> panels(FitPictures.Kind kind) {
        return figures.panels(kind, FitPictures.MAX_MARGINS);
    }

    private void model() {
        element("h2", "The model");
        list(result.verdict());
        element("p", String.join(" ", FitSummary.headline(result)));
        result.warnings()
                .forEach(warning -> page.append("<p class=\"warning\">")
                        .append(Svg.escape(warning))
                        .append("</p>\n"));
        pictures("row", panels(FitPictures.Kind.TREES));
        table(
                FitSummary.parametersTitle(result, FitSummary.SHOWN_PARAMETERS),
                FitSummary.parameters(result, FitSummary.SHOWN_PARAMETERS));
        if (!result.heldOut().isEmpty()) {
            table(FitSummary.HELD_OUT_TITLE, FitSummary.heldOut(result));
        }
        FitSummary.margins(result).ifPresent(table -> table("Margins", table));
        FitSummary.candidates(result, 12).forEach(this::table);
    }

    private void dependence() {
        section(
                "Ranks of the data beside the model",
                "The pictures show the complete rows, without weights. Tied values share their average rank, a censored cell is drawn at its known end, and the model's points are given the same ties.",
                panels(FitPictures.Kind.RANKS));
        section(
                "Rosenblatt residuals",
                "Each of these variables is replaced by its conditional cdf given those before it. If the model is right, the points on the left fill their squares evenly, and those on the right follow the line. A tied value gets a random place within its step.",
                panels(FitPictures.Kind.RESIDUALS));
        section("Empirical against fitted tau", "", panels(FitPictures.Kind.TAU));
        if (hasCopula()) {
            table(FitSummary.pairsTitle(result, SHOWN_PAIRS), FitSummary.pairs(result, SHOWN_PAIRS));
        }
    }

    private boolean hasCopula() {
        return copula.variables().size() > 1;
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
