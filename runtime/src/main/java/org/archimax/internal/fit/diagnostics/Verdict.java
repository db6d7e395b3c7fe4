package org.archimax.internal.fit.diagnostics;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fit.FitOptions;
import org.archimax.fit.HeldOutScore;
import org.archimax.fit.PairFit;
import org.archimax.internal.fit.scoring.HeldOut;
import org.archimax.internal.fit.scoring.Yardsticks;
import org.archimax.internal.text.Names;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/** Says in a few sentences what a fitted model is, and how well it fits. */
public final class Verdict {
    /** A lead counts from so many standard errors on. */
    private static final double CLEAR = 2;
    /** Tail figures that differ by less than this are called alike. */
    private static final double ALIKE = 0.03;

    public final List<String> lines = new ArrayList<>();
    public final List<HeldOutScore> scores = new ArrayList<>();

    /** Describes a model, its tails, and where it misses the data. */
    public Verdict(Model model, List<String> remarks, PairComparison.Result comparison, FitOptions options) {
        lines.add(inWords(model));
        lines.addAll(remarks);
        options.tail()
                .ifPresent(p -> lines.add("It was fitted to the " + (options.lowerTail() ? "lowest " : "highest ")
                        + Decimal.rounded(100 * (1 - p), 6) + "% of each column, and says nothing about the rest."));
        if (model.frailty().isPresent() || model.stdf().isPresent()) {
            lines.add(tails(comparison.pairs(), options));
        }
        lines.addAll(
                comparison.misses().isEmpty()
                        ? List.of("No pair's tau or 5% tails differ from the data's by more than chance.")
                        : comparison.misses());
    }

    private static String inWords(Model model) {
        if (model.frailty().isEmpty() && model.stdf().isEmpty()) {
            return "The model takes the variables as independent.";
        }
        String kind = model.stdf().isEmpty()
                ? "an Archimedean"
                : model.frailty().isEmpty() ? "an extreme-value" : "an Archimax";
        return "The model is " + kind + " copula: "
                + Stream.concat(
                                model.frailty().stream().map(root -> inWords(root, "generator")),
                                model.stdf().stream().map(root -> inWords(root, "stdf")))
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

    /**
     * The mean over the pairs of the chance that one variable is extreme given that the other is. Pairs with negative
     * dependence are left out, unless there are no others.
     */
    private static String tails(List<PairFit> all, FitOptions options) {
        List<PairFit> positive =
                all.stream().filter(pair -> pair.fittedTau().value() > 0).toList();
        if (positive.isEmpty()) {
            return "No two variables tend to be high together, or low together.";
        }
        ToDoubleFunction<ToDoubleFunction<PairFit>> mean =
                figure -> positive.stream().mapToDouble(figure).average().orElseThrow();
        double upper = mean.applyAsDouble(pair -> pair.fittedUpper().value());
        double lower = mean.applyAsDouble(pair -> pair.fittedLower().value());
        String top = PairComparison.twoDecimals(upper) + " for the top 5% (data "
                + PairComparison.twoDecimals(mean.applyAsDouble(PairFit::empiricalUpper)) + ")";
        String bottom = PairComparison.twoDecimals(lower) + " for the bottom 5% (data "
                + PairComparison.twoDecimals(mean.applyAsDouble(PairFit::empiricalLower)) + ")";
        String chance = "one variable is extreme, another is too with a mean chance of ";
        return options.tail().isPresent()
                ? "If " + chance + (options.lowerTail() ? bottom : top) + "."
                : "It binds "
                        + (Math.abs(upper - lower) < ALIKE
                                ? "both tails alike"
                                : upper > lower ? "the upper tail more" : "the lower tail more")
                        + ": if " + chance + top + " and " + bottom + ".";
    }

    /** Adds the model's held-out scores beside those of the yardsticks. */
    public void addScores(HeldOut split, HeldOut.Scores own) {
        Yardsticks yardsticks = new Yardsticks();
        List<HeldOut.Scores> others = split.scoreAll(rows -> yardsticks.fittedTo(rows.columns(split.columns)));
        BiConsumer<String, HeldOut.Scores> add = (name, found) -> scores.add(new HeldOutScore(
                name, split.data.mean(found.pairs()), found.joint().map(split.data::mean)));
        add.accept("fitted model", own);
        IntStream.range(0, others.size()).forEach(k -> add.accept(Yardsticks.NAMES.get(k), others.get(k)));
        String part =
                split.columns.length < split.data.dimension ? " of " + split.columns.length + " of the variables" : "";
        lines.add("On held-out pairs" + part + " it scores "
                + beside(
                        split,
                        own.pairs(),
                        others.stream().map(HeldOut.Scores::pairs).toList()));
        own.joint()
                .filter(any -> split.columns.length > 2)
                .ifPresent(joint -> lines.add("On whole held-out rows" + part + " it scores "
                        + beside(
                                split,
                                joint,
                                others.stream()
                                        .map(other -> other.joint().orElseThrow())
                                        .toList())));
    }

    private static String beside(HeldOut split, double[] own, List<double[]> others) {
        int best = split.lead(others.get(0), others.get(1)).value() > 0 ? 0 : 1;
        Estimate lead = split.lead(own, others.get(best));
        return figure(split.data.mean(own).value()) + ", a Gaussian copula "
                + figure(split.data.mean(others.get(0)).value()) + " and a t copula "
                + figure(split.data.mean(others.get(1)).value()) + ": "
                + (Math.abs(lead.value()) < CLEAR * lead.standardError()
                        ? "no clear winner."
                        : (lead.value() > 0 ? "the model" : "the " + Yardsticks.NAMES.get(best)) + " wins, by "
                                + margin(lead) + ".");
    }

    /** Adds what a model without an affordable density would gain, if that is clear. */
    public void addRival(HeldOut split, HeldOut.Scores own, String description, HeldOut.Scores rival) {
        Estimate lead = split.lead(rival.pairs(), own.pairs());
        if (lead.value() > CLEAR * lead.standardError()) {
            lines.add("'" + description + "' would gain " + margin(lead)
                    + " on the pairs, but has no affordable density. --method pairwise considers it.");
        }
    }

    private static String figure(double value) {
        return String.format(Locale.ROOT, "%.3f", Math.rint(1000 * value) / 1000 + 0);
    }

    private static String margin(Estimate lead) {
        return Decimal.rounded(Math.abs(lead.value()), 2) + " +- " + Decimal.rounded(lead.standardError(), 1);
    }
}
