package org.archimax.internal.fit.selection;

import static org.archimax.internal.fit.selection.Specifications.ARCHIMAX;
import static org.archimax.internal.fit.selection.Specifications.CATALOG;
import static org.archimax.internal.fit.selection.Specifications.CLAYTON;
import static org.archimax.internal.fit.selection.Specifications.GUMBEL;
import static org.archimax.internal.fit.selection.Specifications.LOGISTIC;
import static org.archimax.internal.fit.selection.Specifications.forest;
import static org.archimax.internal.fit.selection.Specifications.group;
import static org.archimax.internal.fit.selection.Specifications.model;
import static org.archimax.internal.fit.selection.Specifications.space;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.pairs.BinnedPairs;
import org.archimax.internal.fit.pairs.PairTables;
import org.archimax.internal.fit.trees.TauTree;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.junit.jupiter.api.Test;

/** The criterion and the search, on 500 rows of a nested Clayton copula. */
class StepwiseSearchTest {
    private static final int ROWS = 500;
    private static final List<String> NAMES = List.of("a", "b", "c", "d");
    private static final Workers WORKERS = Workers.ONE_THREAD;
    private static final Specification FLAT = model(forest(CLAYTON, "abcd"), Forest.EMPTY);
    private static final Specification TRUTH = model(forest(CLAYTON, "abcd", "ac"), Forest.EMPTY);

    private final PseudoObservations data = sample();
    private final Templates templates =
            new Templates(CATALOG, new TauTree(data, NAMES, true, WORKERS), Optional.empty());
    private final Likelihood wholeRows = new ExactLikelihood(data, FitMethod.LIKELIHOOD, 1, WORKERS);
    private final Likelihood binned = new BinnedLikelihood(new BinnedPairs(data, 6), new PairTables(1), WORKERS);

    private static PseudoObservations sample() {
        double[][] u = new double[4][ROWS];
        ARCHIMAX.copula(
                        Model.parse(
                                "{variables: 4, frailty: {family: clayton, theta: 1, children: [{theta: 4, variables: [u1, u3]}]}}"))
                .sampleInto(u, 0, 1);
        return PseudoObservations.of(u, false);
    }

    private double penalty(Likelihood likelihood, Specification model) {
        return new Criterion(likelihood, SearchSettings.STANDARD)
                .penalty(model, templates.start(model, Optional.empty(), data));
    }

    @Test
    void thePenaltyIsThatOfTheExtendedBic() {
        assertThat(penalty(wholeRows, FLAT)).isCloseTo(Math.log(ROWS) + 4, within(1e-9));
        assertThat(penalty(wholeRows, TRUTH)).isCloseTo(2 * Math.log(ROWS) + 4 + 2 + 2 * Math.log(6), within(1e-9));
    }

    @Test
    void aPairwiseLikelihoodChargesANodeOnceForEachPartnerOfAVariable() {
        assertThat(penalty(binned, TRUTH)).isCloseTo((3 + 1) * Math.log(ROWS) + 2 * Math.log(6), within(1e-9));
    }

    @Test
    void ofTwoNamesForOneModelTheGeneratorAloneHasTheLowerPenalty() {
        assertThat(penalty(wholeRows, model(forest(GUMBEL, "abcd"), Forest.EMPTY)))
                .isLessThan(penalty(wholeRows, model(Forest.EMPTY, forest(LOGISTIC, "abcd"))));
    }

    private StepwiseSearch search(Likelihood likelihood, double work) {
        SearchSettings settings = SearchSettings.STANDARD;
        Candidates candidates = new Candidates(templates, FitOptions.defaults(), settings, new HashSet<>());
        StepwiseSearch search = new StepwiseSearch(
                Move.ALL, space("abcd", true, "ab", "ac"), new Criterion(likelihood, settings), candidates, WORKERS);
        search.run(
                List.of(model(forest(GUMBEL, "abcd", "ab"), Forest.EMPTY).mirrored(group("abcd"))),
                Optional.empty(),
                work);
        return search;
    }

    @Test
    void bothLikelihoodsLeadFromAWrongStartToTheTruth() {
        for (Likelihood likelihood : List.of(wholeRows, binned)) {
            StepwiseSearch search = search(likelihood, 10 * Costs.SECOND);
            assertThat(search.best(any -> true).orElseThrow().specification()).isEqualTo(TRUTH);
            assertThat(search.incomplete).isEmpty();
        }
    }

    @Test
    void aSearchWithoutWorkKeepsItsStartAndSaysWhatItLeftOut() {
        StepwiseSearch search = search(wholeRows, 0);
        assertThat(search.candidates()).hasSize(1);
        assertThat(search.incomplete).contains(new AddGroup(), new Flip());
    }
}
