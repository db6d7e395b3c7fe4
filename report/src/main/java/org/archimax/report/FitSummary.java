package org.archimax.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.MarginFit;
import org.archimax.fit.PairFit;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/** What {@code fit} says about its result. */
final class FitSummary implements Summary {
    private static final int SHOWN_CANDIDATES = 8;
    private static final int SHOWN_PAIRS = 10;

    /** A free matrix has thousands of entries, which the model file and the JSON hold. */
    static final int SHOWN_PARAMETERS = 60;

    /** This many parameters of the copula, and as many of the margins, fit on the first screen. */
    private static final int FIRST_PARAMETERS = 12;

    private final FitResult result;
    private final boolean verbose;

    FitSummary(FitResult result, boolean verbose) {
        this.result = result;
        this.verbose = verbose;
    }

    /** The headline facts, one sentence each. */
    static List<String> headline(FitResult result) {
        List<String> lines = new ArrayList<>();
        if (result.model().variables().size() == 1) {
            return List.of("Fitted 1 variable to " + result.observations() + " observations.");
        }
        lines.add("Fitted " + result.model().variables().size() + " variables to " + result.observations()
                + " observations by " + result.method().description()
                + (result.converged() ? "." : "; the search did not converge."));
        result.logLikelihood()
                .ifPresent(value -> lines.add(
                        result.aic().isPresent()
                                ? "Log-likelihood " + TextTable.fixed(value, 2) + ", AIC "
                                        + TextTable.fixed(result.aic().getAsDouble(), 2) + "."
                                : "Pairwise log-likelihood " + TextTable.fixed(value, 2)
                                        + ", which cannot be compared with a full one."));
        result.independence()
                .ifPresent(p -> lines.add(
                        result.model().frailty().isEmpty()
                                        && result.model().stdf().isEmpty()
                                ? "The data do not show any dependence: a permutation test gives the p-value "
                                        + Decimal.rounded(p.value(), 2) + "."
                                : "A permutation test rejects independence, with a p-value of at most "
                                        + Decimal.rounded(p.value(), 2) + "."));
        result.goodnessOfFit()
                .ifPresent(test -> lines.add("Goodness of fit: statistic " + Decimal.rounded(test.statistic(), 4)
                        + ", p-value " + TextTable.withError(test.pValue()) + " from " + test.replicates()
                        + " bootstrap replicates."));
        return lines;
    }

    /** The finalists, and then the models of each search, under their titles. */
    static Map<String, TextTable> candidates(FitResult result, int most) {
        Map<String, List<Candidate>> lists = result.candidates().stream()
                .collect(Collectors.groupingBy(FitSummary::title, LinkedHashMap::new, Collectors.toList()));
        Map<String, TextTable> tables = new LinkedHashMap<>();
        lists.forEach((title, all) -> {
            TextTable table = new TextTable("lrrrl").add("model", "parameters", "log-likelihood", "score", "");
            all.stream()
                    .sorted(Comparator.comparingDouble(Candidate::score))
                    .limit(most)
                    .forEach(candidate -> table.add(
                            candidate.description(),
                            Integer.toString(candidate.parameters()),
                            TextTable.fixed(candidate.logLikelihood(), 1),
                            TextTable.fixed(candidate.score(), 1),
                            candidate.chosen() ? "chosen" : candidate.refined() ? "" : "stopped early"));
            tables.put(title + (all.size() > most ? ", the best " + most + " of " + all.size() : ""), table);
        });
        return tables;
    }

    /** Candidates with the same title may be compared. */
    private static String title(Candidate candidate) {
        return (candidate.heldOut() ? "Finalists by " : "Candidates by ")
                + switch (candidate.method()) {
                    case LIKELIHOOD -> "full";
                    case MOMENTS -> "simulated";
                    default -> "pairwise";
                }
                + " likelihood of "
                + candidate.rows() + (candidate.heldOut() ? " held-out rows" : " rows");
    }

    static final String HELD_OUT_TITLE = "Log-likelihood for each held-out row (higher is better)";

    static TextTable heldOut(FitResult result) {
        TextTable table = new TextTable("lrr").add("", "all variables", "mean over pairs");
        result.heldOut()
                .forEach(score -> table.add(
                        score.model(),
                        score.joint()
                                .map(joint -> TextTable.fixed(joint.value(), 3))
                                .orElse(""),
                        TextTable.fixed(score.pairs().value(), 3)));
        return table;
    }

    /** The first parameters of the copula, and the first of the margins. */
    static TextTable parameters(FitResult result, int most) {
        TextTable table =
                new TextTable("lrrrl").add("parameter", "estimate", "std. error", "95% interval", "variables");
        for (FittedParameter parameter : Stream.of(result.parameters(), result.marginParameters())
                .flatMap(some -> some.stream().limit(most))
                .toList()) {
            table.add(
                    parameter.name(),
                    Decimal.rounded(parameter.estimate(), 5),
                    parameter.standardError().isPresent()
                            ? Decimal.rounded(parameter.standardError().getAsDouble(), 2)
                            : parameter.atBoundary() ? "boundary" : "unknown",
                    interval(parameter),
                    NodeText.names(variables(result.model(), parameter), 50));
        }
        return table;
    }

    private static String interval(FittedParameter parameter) {
        String lower = Decimal.rounded(parameter.lower(), 4);
        String upper = Decimal.rounded(parameter.upper(), 4);
        if (Double.isFinite(parameter.lower())) {
            return Double.isFinite(parameter.upper()) ? lower + " to " + upper : lower + " or more";
        }
        return Double.isFinite(parameter.upper()) ? upper + " or less" : "unknown";
    }

    /** The margins that have a Pareto tail or were chosen automatically. */
    static Optional<TextTable> margins(FitResult result) {
        TextTable table = new TextTable("l").add("variable", "family", "");
        for (MarginFit margin : result.margins()) {
            Stream<String> choice = margin.runnerUp().stream()
                    .map(other -> margin.lead().isPresent()
                            ? other + " is behind by "
                                    + TextTable.fixed(margin.lead().getAsDouble(), 1) + " in BIC"
                            : "no family fits, and " + other + " comes nearest");
            Stream<String> tails = margin.tails().stream()
                    .map(tail -> tail.exceedances() + " exceedances " + (tail.upper() ? "above" : "below")
                            + " the threshold " + Decimal.rounded(tail.threshold(), 6));
            String remarks = Stream.concat(choice, tails).collect(Collectors.joining("; "));
            if (!remarks.isEmpty()) {
                table.add(margin.variable(), margin.family(), remarks);
            }
        }
        return Optional.of(table).filter(any -> table.rows().size() > 1);
    }

    static final String CHECKS_TITLE = "Sums and joint extremes, data against model";

    static TextTable checks(FitResult result) {
        TextTable table = new TextTable("lrrrl").add("", "data", "model", "range by chance", "");
        result.checks()
                .forEach(check -> table.add(
                        check.figure().replaceFirst("^the (number of )?", ""),
                        Decimal.rounded(check.observed(), 4),
                        Decimal.rounded(check.expected(), 3),
                        Decimal.rounded(check.low(), 3) + " to " + Decimal.rounded(check.high(), 3),
                        check.missed() ? "missed" : ""));
        return table;
    }

    static String parametersTitle(FitResult result, int most) {
        int all = result.parameters().size() + result.marginParameters().size();
        int shown = parameters(result, most).rows().size() - 1;
        return "Parameters" + (shown < all ? ", " + shown + " of " + all + " (Summary.json has all)" : "");
    }

    /**
     * The variables below the node that a name such as frailty.2.theta leads to. An entry of a list or a matrix names
     * its own.
     */
    private static List<String> variables(Model model, FittedParameter parameter) {
        List<String> path = List.of(parameter.name().split("\\.", -1));
        if (path.get(0).equals("margins")) {
            return List.of();
        }
        Node node = (path.get(0).equals("frailty") ? model.frailty() : model.stdf()).orElseThrow();
        int k = 1;
        for (; path.get(k).matches("\\d+"); k++) {
            node = node.children().get(Integer.parseInt(path.get(k)) - 1);
        }
        if (k < path.size() - 1) {
            return List.of();
        }
        return model.variables().stream()
                .filter(Set.copyOf(node.allVariables())::contains)
                .toList();
    }

    /** The pairs whose taus differ most, or all of them in order if they are few. */
    static TextTable pairs(FitResult result, int most) {
        Stream<PairFit> pairs = result.pairs().stream();
        if (result.pairs().size() > most) {
            pairs = pairs.sorted(Comparator.comparingDouble(pair ->
                            -Math.abs(pair.empiricalTau() - pair.fittedTau().value())))
                    .limit(most);
        }
        TextTable table = new TextTable("lr").add("pair", "tau", "fitted", "lower 5%", "fitted", "upper 5%", "fitted");
        pairs.forEach(pair -> table.add(
                pair.first() + ", " + pair.second(),
                TextTable.fixed(pair.empiricalTau(), 3),
                fitted(pair.fittedTau()),
                TextTable.fixed(pair.empiricalLower(), 3),
                fitted(pair.fittedLower()),
                TextTable.fixed(pair.empiricalUpper(), 3),
                fitted(pair.fittedUpper())));
        return table;
    }

    static String pairsTitle(FitResult result, int most) {
        long all =
                result.model().variables().size() * (result.model().variables().size() - 1L) / 2;
        int compared = result.pairs().size();
        return "Data against model"
                + (compared > most ? ", for the " + most + " of " + compared + " pairs whose taus differ most" : "")
                + (compared < all ? " (" + compared + " of all " + all + " pairs were compared)" : "");
    }

    private static String fitted(Estimate estimate) {
        return (estimate.isExact() ? "" : "~") + TextTable.fixed(estimate.value(), 3);
    }

    @Override
    public String text() {
        StringBuilder text = new StringBuilder();
        result.verdict().stream().limit(1).forEach(line -> text.append(line).append('\n'));
        headline(result).forEach(line -> text.append(line).append('\n'));
        boolean hasCopula = result.model().variables().size() > 1;
        text.append(hasCopula ? "\n" + NodeText.trees(result.model()) : "");
        int most = verbose ? SHOWN_PARAMETERS : FIRST_PARAMETERS;
        if (result.parameters().size() + result.marginParameters().size() > 0) {
            text.append(section(parametersTitle(result, most), parameters(result, most)));
        }
        if (!result.heldOut().isEmpty()) {
            text.append(section(HELD_OUT_TITLE, heldOut(result)));
        }
        text.append(result.verdict().size() > 1 ? "\n" : "");
        result.verdict().stream().skip(1).forEach(line -> text.append(line).append('\n'));
        margins(result).ifPresent(table -> text.append(section("Margins", table)));
        if (verbose && hasCopula) {
            candidates(result, SHOWN_CANDIDATES).forEach((title, table) -> text.append(section(title, table)));
            text.append(result.checks().isEmpty() ? "" : section(CHECKS_TITLE, checks(result)));
            text.append(section(pairsTitle(result, SHOWN_PAIRS), pairs(result, SHOWN_PAIRS)));
        }
        return text.toString();
    }

    private static String section(String title, TextTable table) {
        return "\n" + title + "\n" + table;
    }

    @Override
    public String json() {
        Function<FittedParameter, Json> parameter = fitted -> new Json()
                .put("name", fitted.name())
                .put("estimate", fitted.estimate())
                .put("std_error", fitted.standardError())
                .put("at_boundary", fitted.atBoundary())
                .put("lower", fitted.lower())
                .put("upper", fitted.upper());
        return new Json()
                .put("observations", result.observations())
                .put("dropped_rows", result.droppedRows())
                .put("variables", result.model().variables())
                .put("method", result.method())
                .put("ties", result.ties())
                .put("independence_p_value", result.independence().map(Estimate::value))
                .put("converged", result.converged())
                .put("log_likelihood", result.logLikelihood())
                .put("aic", result.aic())
                .put("parameters", result.parameters().stream().map(parameter).toList())
                .put("covariance", result.covariance())
                .put(
                        "margin_parameters",
                        result.marginParameters().stream().map(parameter).toList())
                .put(
                        "candidates",
                        result.candidates().stream().map(FitSummary::json).toList())
                .put("pairs", result.pairs().stream().map(FitSummary::json).toList())
                .put(
                        "goodness_of_fit",
                        result.goodnessOfFit()
                                .map(test -> new Json()
                                        .put("statistic", test.statistic())
                                        .putEstimate("p_value", test.pValue())
                                        .put("replicates", test.replicates())))
                .put("verdict", result.verdict())
                .put(
                        "held_out",
                        result.heldOut().stream()
                                .map(score -> new Json()
                                        .put("model", score.model())
                                        .putEstimate("pairs", score.pairs())
                                        .put("joint", score.joint().map(Estimate::value))
                                        .put("joint_std_error", score.joint().map(Estimate::standardError))
                                        .put("lead", score.lead().map(Estimate::value))
                                        .put("lead_std_error", score.lead().map(Estimate::standardError)))
                                .toList())
                .put("margins", result.margins().stream().map(FitSummary::json).toList())
                .put(
                        "checks",
                        result.checks().stream()
                                .map(check -> new Json()
                                        .put("figure", check.figure())
                                        .put("data", check.observed())
                                        .put("model", check.expected())
                                        .put("low", check.low())
                                        .put("high", check.high())
                                        .put("missed", check.missed()))
                                .toList())
                .put("warnings", result.warnings())
                .toString();
    }

    private static Json json(Candidate candidate) {
        return new Json()
                .put("description", candidate.description())
                .put("method", candidate.method())
                .put("parameters", candidate.parameters())
                .put("rows", candidate.rows())
                .put("log_likelihood", candidate.logLikelihood())
                .put("score", candidate.score())
                .put("refined", candidate.refined())
                .put("chosen", candidate.chosen())
                .put("held_out", candidate.heldOut());
    }

    private static Json json(PairFit pair) {
        return new Json()
                .put("first", pair.first())
                .put("second", pair.second())
                .put("empirical_tau", pair.empiricalTau())
                .putEstimate("fitted_tau", pair.fittedTau())
                .put("empirical_lower", pair.empiricalLower())
                .putEstimate("fitted_lower", pair.fittedLower())
                .put("empirical_upper", pair.empiricalUpper())
                .putEstimate("fitted_upper", pair.fittedUpper());
    }

    private static Json json(MarginFit margin) {
        return new Json()
                .put("variable", margin.variable())
                .put("family", margin.family())
                .put("runner_up", margin.runnerUp())
                .put("bic_lead", margin.lead())
                .put(
                        "tails",
                        margin.tails().stream()
                                .map(tail -> new Json()
                                        .put("tail", tail.upper() ? "upper" : "lower")
                                        .put("threshold", tail.threshold())
                                        .put("exceedances", tail.exceedances()))
                                .toList());
    }
}
