package org.archimax.internal.fit.scoring;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.fit.HeldOutScore;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/** The held-out scores of a fitted model and of some others, and in words who is ahead. */
public final class HeldOutScores {
    public static final String BEST_ARCHIMAX = "best Archimax copula";

    /** A third of a shorter table says nothing. */
    public static final int MIN_ROWS = 40;

    private static final String OWN = "fitted model";

    /** Scores are shown to three decimals, and a smaller lead does not count. */
    private static final double LAST_DIGIT = 1e-3;

    /** The scores of the fitted model and then of the others. There are none if it has no score for pairs. */
    public final List<HeldOutScore> scores = new ArrayList<>();

    public final List<String> lines = new ArrayList<>();

    /** The model is compared in words with the best of the others, and with each rival that the user has named. */
    public HeldOutScores(Validated own, Map<String, Validated> others, Map<String, Validated> rivals) {
        Map<String, Validated> all = new LinkedHashMap<>(Map.of(OWN, own));
        all.putAll(others);
        all.putAll(rivals);
        boolean exact = Iterables.all(all.values(), model -> model.pairs().isPresent());
        Function<Validated, Optional<double[]>> pairs = exact ? Validated::pairs : Validated::binnedPairs;
        if (pairs.apply(own).isEmpty()) {
            lines.add("It has no held-out score, because it has neither an exact density of pairs nor a sampler.");
            return;
        }
        all.values().removeIf(model -> pairs.apply(model).isEmpty());
        PseudoObservations rows = own.folds.scored();
        all.forEach((name, model) -> scores.add(new HeldOutScore(
                name,
                rows.mean(pairs.apply(model).orElseThrow()),
                model.wholeRows().map(rows::mean),
                name.equals(OWN) ? Optional.empty() : Optional.of(lead(own, model, pairs)))));
        compare(
                own,
                Maps.filterEntries(
                        all, other -> !rivals.containsKey(other.getKey()) && !isSameFamily(other.getValue(), own)),
                pairs);
        rivals.forEach((name, rival) -> {
            if (all.containsKey(name)) {
                compare(own, Map.of("template " + name, rival), pairs);
            } else {
                lines.add("The template " + name
                        + " has no held-out score, because it has neither an exact density of pairs nor a sampler.");
            }
        });
        if (!exact) {
            lines.add("The scores of pairs are those of binned values, because some pairs have no exact density.");
        }
    }

    private static Estimate lead(Validated own, Validated other, Function<Validated, Optional<double[]>> pairs) {
        Function<Validated, Optional<double[]>> score =
                own.wholeRows().isPresent() && other.wholeRows().isPresent() ? Validated::wholeRows : pairs;
        return own.folds
                .scored()
                .mean(MathArrays.ebeSubtract(
                        score.apply(own).orElseThrow(), score.apply(other).orElseThrow()));
    }

    /**
     * Whether two models are one, or both have no frailty and the same blocks, as a t copula with and without a tree.
     */
    private static boolean isSameFamily(Validated one, Validated other) {
        Function<Validated, Model> model =
                validated -> validated.first().template().describe();
        return one.equals(other)
                || (model.apply(one).frailty().isEmpty()
                        && model.apply(other).frailty().isEmpty()
                        && model.apply(one)
                                .stdf()
                                .flatMap(Node::family)
                                .equals(model.apply(other).stdf().flatMap(Node::family)));
    }

    /** Compares the fitted model with the best of some rivals, by whole rows if all have that score. */
    private void compare(Validated own, Map<String, Validated> rivals, Function<Validated, Optional<double[]>> pairs) {
        boolean whole = own.wholeRows().isPresent()
                && Iterables.all(rivals.values(), rival -> rival.wholeRows().isPresent());
        Function<Validated, double[]> score = (whole
                        ? (Function<Validated, Optional<double[]>>) Validated::wholeRows
                        : pairs)
                .andThen(Optional::orElseThrow);
        PseudoObservations rows = own.folds.scored();
        rivals.entrySet().stream()
                .max(Comparator.comparingDouble(rival -> rows.weights.sum(score.apply(rival.getValue()))))
                .ifPresent(best -> {
                    Estimate lead = rows.mean(MathArrays.ebeSubtract(score.apply(own), score.apply(best.getValue())));
                    lines.add("On held-out " + (whole ? "rows" : "pairs") + ", " + inWords(lead, best.getKey()));
                });
    }

    private static String inWords(Estimate lead, String rival) {
        if (Math.abs(lead.value()) <= Math.max(LAST_DIGIT, Tuning.SIGNIFICANT_Z * lead.standardError())) {
            return "the model and the " + rival + " do not differ clearly.";
        }
        return "the model is " + (lead.value() > 0 ? "ahead of" : "behind") + " the " + rival + " by "
                + Decimal.rounded(Math.abs(lead.value()), 2) + " +- " + Decimal.rounded(lead.standardError(), 1) + ".";
    }
}
