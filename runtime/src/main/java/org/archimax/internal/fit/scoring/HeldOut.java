package org.archimax.internal.fit.scoring;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.fit.FitMethod;
import org.archimax.fit.HeldOutScore;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/** The rows in two parts. A model that has been chosen and fitted on the first is scored on the second, beside the yardsticks. */
public record HeldOut(PseudoObservations training, PseudoObservations scored) {
    /** A third of a shorter table says nothing. */
    private static final int MIN_ROWS = 40;

    /** Scores are shown to three decimals, and a smaller lead does not count. */
    private static final double LAST_DIGIT = 1e-3;

    private static final String OWN = "fitted model";

    /** The split of some data, unless they have too few rows. */
    public static Optional<HeldOut> of(PseudoObservations weighted) {
        PseudoObservations all = weighted.weights.counts ? weighted.expanded() : weighted;
        int first = all.rows - (int) Math.min(Tuning.HELD_OUT_ROWS, Tuning.HELD_OUT_SHARE * all.rows);
        HeldOut split = new HeldOut(all.head(first), all.select(Vectors.where(all.rows, i -> i >= first)));
        return Optional.of(split).filter(any -> all.effectiveRows() >= MIN_ROWS);
    }

    /** The scores of a model and then of the yardsticks, by pairs and by whole rows where that is affordable. It also says in words who wins. */
    public List<HeldOutScore> scores(
            FitState own, Map<String, FitState> yardsticks, List<String> lines, Workers workers) {
        if (MethodChoice.obstacle(own.by(FitMethod.PAIRWISE), scored).isPresent()) {
            lines.add("It has no held-out score, because some pairs have no exact density.");
            return List.of();
        }
        Map<String, FitState> models = new LinkedHashMap<>(Map.of(OWN, own));
        models.putAll(yardsticks);
        Map<String, double[]> pairs = new LinkedHashMap<>();
        Map<String, double[]> joint = new LinkedHashMap<>();
        models.forEach((name, state) -> {
            pairs.put(name, state.logLikelihoods(scored, true, workers));
            if (MethodChoice.isQuick(state.start()) && MethodChoice.likelihoodCost(state, scored) < Costs.SECOND) {
                joint.put(name, state.logLikelihoods(scored, false, workers));
            }
        });
        joint.values().removeIf(logs -> !Double.isFinite(scored.weights.sum(logs)));
        lines.add("On held-out pairs it scores " + inWords(pairs));
        if (scored.dimension > 2 && joint.size() == pairs.size()) {
            lines.add("On whole held-out rows it scores " + inWords(joint));
        }
        List<HeldOutScore> scores = new ArrayList<>();
        pairs.forEach((name, logs) -> scores.add(new HeldOutScore(
                name, scored.mean(logs), Optional.ofNullable(joint.get(name)).map(scored::mean))));
        return scores;
    }

    /** The scores of some models, of which the first is the fitted one, and whether it or the best of the others wins. */
    private String inWords(Map<String, double[]> logs) {
        List<String> names = List.copyOf(logs.keySet());
        List<double[]> rows = List.copyOf(logs.values());
        double[] means = Vectors.of(rows.size(), k -> scored.mean(rows.get(k)).value());
        IntFunction<String> figure = k -> String.format(Locale.ROOT, "%.3f", Math.rint(1000 * means[k]) / 1000 + 0);
        String all = String.join(
                ", a ", Vectors.list(means.length, k -> (k == 0 ? "" : names.get(k) + " ") + figure.apply(k)));
        if (means.length == 1) {
            return all + ".";
        }
        int best = Doubles.lastIndexOf(means, StatUtils.max(means, 1, means.length - 1));
        Estimate lead = scored.mean(MathArrays.ebeSubtract(rows.get(0), rows.get(best)));
        return Math.abs(lead.value()) <= Math.max(LAST_DIGIT, Tuning.CLEAR * lead.standardError())
                ? all + ": no clear winner."
                : all + ": the " + (lead.value() > 0 ? "model" : names.get(best)) + " wins, by "
                        + Decimal.rounded(Math.abs(lead.value()), 2) + " +- " + Decimal.rounded(lead.standardError(), 1)
                        + ".";
    }
}
