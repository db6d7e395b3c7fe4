package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.archimax.fit.FitMethod;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.scoring.BinnedForecast;
import org.archimax.internal.fit.scoring.HeldOut;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MatrixFit;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.work.Workers;
import org.archimax.model.Node;
import org.archimax.numerics.Columns;
import org.archimax.result.Estimate;

/**
 * A frailty tree and an stdf tree that group the variables in different ways. Under a generator that binds the lower
 * tail, that tail shows the first tree and the upper tail the second.
 *
 * @param low the tree of the lower tail, once the columns are turned in the plain way
 * @param high that of the upper tail
 */
record CrossedTrees(Node low, Node high) {
    /** A crossed model is fitted by simulation, whose time grows with its classes of pairs. */
    private static final int MAX_VARIABLES = 12;
    /** A tail's tree is learnt from the values beyond this level. */
    private static final double TAIL = 0.8;
    /** A crossed model must lead by so many standard errors, as it has no affordable density. */
    private static final double CLEAR = 2;

    /** The trees of the two tails, if some group of one overlaps a group of the other in part. */
    static Optional<CrossedTrees> in(PseudoObservations data, boolean[] flips, List<String> names, Workers workers) {
        if (names.size() > MAX_VARIABLES || data.hasIntervals()) {
            return Optional.empty();
        }
        Function<Boolean, Node> learnt = lower -> TreeLearner.learn(
                new TauMatrix(data.flipped(flips).inTail(TAIL, lower), workers),
                new boolean[flips.length],
                names,
                workers);
        return Optional.of(new CrossedTrees(learnt.apply(true), learnt.apply(false)))
                .filter(trees -> groups(trees.low)
                        .anyMatch(first -> groups(trees.high)
                                .anyMatch(second -> !Collections.disjoint(first, second)
                                        && !first.containsAll(second)
                                        && !second.containsAll(first))));
    }

    private static Stream<List<String>> groups(Node node) {
        return Stream.concat(
                Stream.of(node.allVariables()), node.children().stream().flatMap(CrossedTrees::groups));
    }

    /**
     * The crossed model, if it predicts the pairs of one half of the rows clearly better than another model does, when
     * both are fitted to the other half.
     */
    Optional<CandidateRanking.Entry> beating(
            FitState other, CandidateRanking ranker, CandidateModels models, Orientations orientations, HeldOut split) {
        PseudoObservations training = split.half(0);
        PseudoObservations scored = split.half(1);
        List<CandidateRanking.Entry> entries = new ArrayList<>();
        // Both orientations take the first one-parameter generator that nests and has lower tail dependence.
        models.generators.stream()
                .filter(family -> CandidateModels.isSimple(family) && Capabilities.nests(family))
                .filter(family -> Double.isFinite(
                        family.create(family.typical(1)).lowerTailIndex().orElse(Double.NaN)))
                .findFirst()
                .ifPresent(generator ->
                        models.logistic.ifPresent(stdf -> orientations.both().forEach(flips -> {
                            boolean plain = Arrays.equals(flips, orientations.plain);
                            CandidateModels.CandidateModel model = models.shape(
                                    "nested " + generator.name() + " crossed with nested " + stdf.name() + " stdf"
                                            + orientations.suffix(flips),
                                    (plain ? low : high).withFamily(generator.name()),
                                    (plain ? high : low).withFamily(stdf.name()));
                            entries.add(CandidateRanking.Entry.untried(
                                    model.description(), ranker.start(model.model(), flips, FitMethod.MOMENTS)));
                        })));
        double[] baseline = new BinnedForecast(
                        MatrixFit.refitted(
                                ranker.catalog, other, training, columns -> models.tree, ranker.seed, ranker.workers),
                        ranker.seed)
                .ofPairs(scored, ranker.workers);
        return ranker
                .trying("trying crossed trees", entries, entry -> {
                    FitState fitted = entry.state().refitted(training, ranker.seed, ranker.workers);
                    double[] gain = new BinnedForecast(fitted, ranker.seed).ofPairs(scored, ranker.workers);
                    Columns.subtract(gain, baseline, gain, gain.length);
                    Estimate lead = scored.mean(gain);
                    return Optional.of(new CandidateRanking.Entry(
                                    entry.description(), fitted, lead.value(), -lead.value(), true))
                            .filter(any -> lead.value() > CLEAR * lead.standardError());
                })
                .stream()
                .min(Comparator.comparingDouble(CandidateRanking.Entry::score));
    }
}
