package org.archimax.internal.fit.diagnostics;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.fit.FitOptions;
import org.archimax.fit.HeldOutScore;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.scoring.HeldOut;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.text.Names;
import org.archimax.model.Fitted;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/** Says in a few sentences what a fitted model is, and how well it fits. */
public final class Verdict {

    /** Scores are shown to three decimals, and a smaller lead does not count. */
    private static final double LAST_DIGIT = 1e-3;

    /** Tail figures that differ by less than this are called alike. */
    private static final double ALIKE = 0.03;

    public final List<String> lines = new ArrayList<>();
    public final List<HeldOutScore> scores = new ArrayList<>();
    private final List<Fitted.Miss> misses;
    private final FitOptions options;

    /** Describes a model, its tails, and where it misses the data. */
    public Verdict(
            FitState state,
            List<String> remarks,
            PairComparison.Result comparison,
            List<Fitted.Miss> ofFigures,
            FitOptions options) {
        Model model = state.model().describe();
        misses = Stream.concat(ofFigures.stream(), comparison.misses().stream()).toList();
        this.options = options;
        ofFigures.forEach(miss -> lines.add("The model " + miss.text() + "."));
        lines.add(inWords(model, state.start().copulaBlocks.isEmpty()));
        state.shrinkages()
                .forEach(shrinkage -> lines.add("Each pair has a value of its own, pulled "
                        + Math.round(100 * shrinkage.share()) + "% of the way towards a tree."));
        lines.addAll(remarks);
        options.tail()
                .ifPresent(p -> lines.add("It was fitted to the " + (options.lowerTail() ? "lowest " : "highest ")
                        + Decimal.rounded(100 * (1 - p), 6) + "% of each column, and says nothing about the rest."));
        if (model.frailty().isPresent() || model.stdf().isPresent()) {
            lines.add(tails(comparison, options));
        }
        lines.addAll(
                comparison.misses().isEmpty()
                        ? List.of("No pair's tau or 5% tails differ from the data's by more than chance.")
                        : comparison.misses().stream()
                                .map(miss -> "It " + miss.text() + ".")
                                .toList());
    }

    /** A model that remembers its fit to some rows. */
    public Model noteIn(Model model, long rows) {
        Model.Builder builder = model.toBuilder()
                .fitted(new Fitted(
                        rows,
                        options.tail().isEmpty()
                                ? Fitted.Side.ALL
                                : options.lowerTail() ? Fitted.Side.LOWER : Fitted.Side.UPPER,
                        options.tail().orElse(0),
                        misses));
        options.perYear().ifPresent(builder::perYear);
        return builder.build();
    }

    private static String inWords(Model model, boolean maxStable) {
        if (model.frailty().isEmpty() && model.stdf().isEmpty()) {
            return "The model takes the variables as independent.";
        }
        String kind = model.stdf().isEmpty()
                ? "an Archimedean copula: "
                : maxStable
                        ? (model.frailty().isEmpty() ? "an extreme-value copula: " : "an Archimax copula: ")
                        : model.frailty().isEmpty() ? "" : "a frailty mixture: ";
        String blocks = maxStable ? "stdf" : "copula";
        return "The model is " + kind
                + Stream.concat(
                                model.frailty().stream().map(root -> inWords(root, "generator")),
                                model.stdf().stream().map(root -> inWords(root, blocks)))
                        .collect(Collectors.joining(", over "))
                + (model.flip().isEmpty()
                        ? ""
                        : model.flip().size() == model.variables().size()
                                ? ", with all variables flipped"
                                : ", with " + Names.list(model.flip()) + " flipped")
                + ".";
    }

    private static String inWords(Node root, String what) {
        List<Node> nodes = new ArrayList<>(List.of(root));
        for (int k = 0; k < nodes.size(); k++) {
            nodes.addAll(nodes.get(k).children());
        }
        List<String> families = nodes.stream()
                .filter(node -> !node.parameters().names().isEmpty())
                .flatMap(node -> node.family().stream())
                .distinct()
                .toList();
        return "the " + (families.isEmpty() ? root.family().orElse("custom") : String.join(" and ", families)) + " "
                + what
                + (nodes.size() == 1 ? "" : " with " + (nodes.size() - 1) + (nodes.size() == 2 ? " group" : " groups"));
    }

    private static String tails(PairComparison.Result comparison, FitOptions options) {
        if (comparison.pairs().stream().allMatch(pair -> pair.fittedTau().value() <= 0)) {
            return "No two variables tend to be high together, or low together.";
        }
        Estimate upper = comparison.upper().model();
        Estimate lower = comparison.lower().model();
        double lead = upper.value() - lower.value();
        String top = inWords(comparison.upper(), "top");
        String bottom = inWords(comparison.lower(), "bottom");
        String chance = "one variable is extreme, another is too with a mean chance of ";
        return options.tail().isPresent()
                ? "If " + chance + (options.lowerTail() ? bottom : top) + "."
                : "It binds "
                        + (Math.abs(lead)
                                        < Math.max(
                                                ALIKE,
                                                Tuning.CLEAR * Math.hypot(upper.standardError(), lower.standardError()))
                                ? "both tails alike"
                                : lead > 0 ? "the upper tail more" : "the lower tail more")
                        + ": if " + chance + top + " and " + bottom + ".";
    }

    private static String inWords(PairComparison.Tail tail, String end) {
        return PairComparison.twoDecimals(tail.model().value()) + " for the " + end + " 5% ("
                + (tail.data().isPresent()
                        ? "data " + PairComparison.twoDecimals(tail.data().getAsDouble())
                        : "ties or censoring hide it in the data")
                + ")";
    }

    /** Adds the model's scores on some held-out rows, beside those of the yardsticks. */
    public void addScores(PseudoObservations rows, HeldOut.Scores own, Map<String, HeldOut.Scores> yardsticks) {
        BiConsumer<String, HeldOut.Scores> add = (name, found) -> scores.add(
                new HeldOutScore(name, rows.mean(found.pairs()), found.joint().map(rows::mean)));
        add.accept("fitted model", own);
        yardsticks.forEach(add);
        lines.add("On held-out pairs it scores "
                + beside(rows, own.pairs(), Maps.transformValues(yardsticks, HeldOut.Scores::pairs)));
        own.joint()
                .filter(any -> rows.dimension > 2
                        && yardsticks.values().stream()
                                .allMatch(other -> other.joint().isPresent()))
                .ifPresent(joint -> lines.add("On whole held-out rows it scores "
                        + beside(
                                rows,
                                joint,
                                Maps.transformValues(
                                        yardsticks, other -> other.joint().orElseThrow()))));
    }

    private static String beside(PseudoObservations rows, double[] own, Map<String, double[]> others) {
        String all = figure(rows.mean(own).value())
                + others.entrySet().stream()
                        .map(other -> ", a " + other.getKey() + " "
                                + figure(rows.mean(other.getValue()).value()))
                        .collect(Collectors.joining());
        return all
                + others.entrySet().stream()
                        .max(Comparator.comparingDouble(
                                other -> rows.mean(other.getValue()).value()))
                        .map(best -> {
                            Estimate lead = rows.mean(MathArrays.ebeSubtract(own, best.getValue()));
                            return Math.abs(lead.value()) <= Math.max(LAST_DIGIT, Tuning.CLEAR * lead.standardError())
                                    ? ": no clear winner."
                                    : ": the " + (lead.value() > 0 ? "model" : best.getKey()) + " wins, by "
                                            + margin(lead) + ".";
                        })
                        .orElse(".");
    }

    private static String figure(double value) {
        return String.format(Locale.ROOT, "%.3f", Math.rint(1000 * value) / 1000 + 0);
    }

    private static String margin(Estimate lead) {
        return Decimal.rounded(Math.abs(lead.value()), 2) + " +- " + Decimal.rounded(lead.standardError(), 1);
    }
}
