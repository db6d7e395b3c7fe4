package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.ToDoubleFunction;
import org.archimax.api.Derivatives;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.data.TieRule;
import org.archimax.internal.fit.data.TupleCells;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Objective;
import org.archimax.internal.fit.search.QuasiNewtonSearch;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.selection.ModelSelection;
import org.archimax.internal.fit.selection.SearchSettings;
import org.archimax.internal.fit.trees.TauTree;
import org.archimax.model.Model;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each stage of the fit alone. */
class FitStagesTest {
    private static final Settings SETTINGS = Fixtures.copula("variables: 1").settings;
    private static final String GROUPS =
            "variables: 6, frailty: {family: clayton, theta: 0.5, children: [{theta: 3, variables: [u1, u3, u5]}]}";

    private static Observations table(String model, int rows) {
        Copula truth = Fixtures.copula(model);
        return Observations.ofColumns(truth.variables(), Fixtures.columns(truth, rows, 1));
    }

    private static PseudoObservations ranks(Observations table) {
        return new PreparedData(table, RowWeights.of(table), TieRule.NONE, FitOptions.defaults(), SETTINGS.workers())
                .ranks;
    }

    private static FitState start(String template, Observations table) {
        Model model = Model.parse("{" + template + "}").toBuilder()
                .variables(table.names())
                .build();
        return FitState.of(
                new CompiledTemplate(model, SETTINGS.catalog()),
                new boolean[table.names().size()],
                Optional.empty(),
                ranks(table));
    }

    /** −(x − 2)² − 10 (y − x)², which cannot be computed beyond some x. */
    private record Valley(double reach) implements Objective {
        @Override
        public double value(double[] z) {
            if (z[0] > reach) {
                throw new ArithmeticException("out of reach");
            }
            return -Math.pow(z[0] - 2, 2) - 10 * Math.pow(z[1] - z[0], 2);
        }

        @Override
        public Derivatives derivatives(double[] z) {
            return new Derivatives(
                    new double[] {4 - 2 * z[0] + 20 * (z[1] - z[0]), -20 * (z[1] - z[0])},
                    new double[][] {{1, 0}, {0, 1}});
        }

        @Override
        public Optional<double[][]> covariance(double[] z, int[] free) {
            return Optional.empty();
        }
    }

    @Test
    void theSearchFindsAMaximumInsideTheBoxOrOnItsFaceAndStepsBack() {
        for (double top : new double[] {9, 1}) {
            QuasiNewtonSearch search = new QuasiNewtonSearch(
                    new Valley(2.1), new double[] {-9, -9}, new double[] {9, top}, new double[] {1.2, -3});
            assertThat(search.climb(1e-10, 100, SETTINGS.workers())).isTrue();
            assertThat(search.z)
                    .containsExactly(top > 2 ? new double[] {2, 2} : new double[] {12.0 / 11, 1}, within(1e-3));
        }
    }

    @ParameterizedTest
    @CsvSource({"frank, 7", "joe, 4", "amh, 0.8"})
    void theStartIsNearTheTruthAndTheSearchEndsAtIt(String family, double theta) {
        Observations table = table("variables: 4, frailty: {family: " + family + ", theta: " + theta + "}", 1000);
        FitState start = start("frailty: {family: " + family + "}", table);
        assertThat(start.template().values(start.z())[0]).isCloseTo(theta, withinPercentage(15));
        Fit fit = Fit.of(start, ranks(table), Tuning.FINAL, 1, SETTINGS.workers());
        FittedParameter found = fit.parameters().get(0);
        assertThat(found.estimate())
                .isCloseTo(theta, within(3 * found.standardError().orElseThrow()));
        assertThat(fit.state().capped()).isFalse();
    }

    @Test
    void equalRowsAreEvaluatedOnceAndKeepTheirPlaces() {
        RankedColumn first = new RankedColumn(new double[] {0, 0.7, 0, 0}, new double[] {0.5, 0.7, 0.5, 0.5});
        RankedColumn second = new RankedColumn(new double[] {0, 0.8, 0.5, 0}, new double[] {0.5, 0.8, 1, 0.5});
        TupleCells cells = new PseudoObservations(List.of(first, second), RowWeights.equal(4)).allCells();
        Copula clayton = Fixtures.copula("variables: 2, frailty: {family: clayton, theta: 1}");
        // C(u, v) = u v / (u + v − u v), whose density is 2 u v / (u + v − u v)³.
        double both = Math.log(1 / 3.0 / 0.25);
        double[] expected = {both, Math.log(2 * 0.56 / Math.pow(0.94, 3)), Math.log((0.5 - 1 / 3.0) / 0.25), both};
        assertThat(cells.distinct).isEqualTo(3);
        assertThat(cells.logLikelihoods(new RowLikelihood(clayton.compiled), SETTINGS.workers()))
                .containsExactly(expected, within(1e-12));
    }

    @Test
    void aSearchOnMoreRowsGainsFromWhatItHasLearntOnFew() {
        Observations table = table("variables: 3, stdf: {family: t, nu: 3, correlation: 0.5}", 2000);
        PseudoObservations all = ranks(table);
        FitState start = start("frailty: {family: bb7}", table);
        FitState learnt = Fit.of(start, all.head(500), Tuning.CAREFUL, 1, SETTINGS.workers())
                .state();
        FitState forgetful = FitState.at(learnt.template(), learnt.flips(), learnt.method(), learnt.z());
        ToDoubleFunction<FitState> afterOneStep =
                from -> Fit.of(from, all, new Tuning.Effort(0, 0, 1), 1, SETTINGS.workers())
                        .value();
        double best = Fit.of(start, all, Tuning.FINAL, 1, SETTINGS.workers()).value();
        assertThat(best - afterOneStep.applyAsDouble(learnt))
                .isLessThan((best - afterOneStep.applyAsDouble(forgetful)) / 2);
    }

    @Test
    void aMatrixIsShrunkOnlyTowardsATreeThatIsTrue() {
        ToDoubleFunction<String> share = block -> start(
                        "stdf: {family: gaussian, correlation: free}",
                        table("variables: 8, stdf: {family: gaussian, " + block + "}", 300))
                .shrinkages()
                .get(0)
                .share();
        assertThat(share.applyAsDouble("correlation: 0.5")).isGreaterThan(0.5);
        assertThat(share.applyAsDouble("sites: [1, 2, 3, 4, 5, 6, 7, 8], range: 3, smoothness: 1"))
                .isLessThan(0.1);
    }

    @Test
    void kendallsTauGivesTheGroupsAndTheFlips() {
        Observations table = table(GROUPS + ", flip: [u2]", 1000);
        TauTree tau = new TauTree(ranks(table), table.names(), true, SETTINGS.workers());
        assertThat(tau.negative).containsExactly("u2");
        assertThat(tau.clear).containsExactly(Set.of("u1", "u3", "u5"));
        assertThat(new TauTree(ranks(table), table.names(), false, SETTINGS.workers()).negative)
                .isEmpty();
    }

    private static ModelSelection choice(Observations table, FitOptions options) {
        return new ModelSelection(
                SETTINGS.catalog(), table.names(), ranks(table), options, SearchSettings.STANDARD, SETTINGS.workers());
    }

    @Test
    void independentColumnsGiveIndependenceWithoutASearch() {
        assertThat(choice(table("variables: 4", 300), FitOptions.defaults()).candidates())
                .singleElement()
                .extracting(Candidate::description)
                .isEqualTo("independence");
    }

    @Test
    @Tag("long-fits")
    void theMethodTauGetsOnlyCandidatesThatItCanFit() {
        Observations table =
                table("variables: 4, frailty: {family: clayton, theta: 1}, stdf: {family: logistic, alpha: 0.6}", 500);
        FitOptions options = FitOptions.defaults().withMargins("uniform");
        assertThat(Fixtures.ARCHIMAX.fit(table, options).parameters()).hasSize(2);
        FitResult byTau = Fixtures.ARCHIMAX.fit(table, options.withMethod(FitMethod.TAU));
        assertThat(byTau.parameters()).hasSize(1);
        assertThat(byTau.heldOut()).hasSize(3);
    }

    @Test
    void theListKeepsToTheFamiliesAndFlipsAskedFor() {
        Observations table = table(GROUPS, 300);
        FitOptions gumbel = FitOptions.defaults().withFamilies(List.of("gumbel"));
        assertThat(choice(table, gumbel).candidates().get(0).description()).isEqualTo("nested gumbel, flipped");
        assertThat(choice(table, gumbel.withFlips(false)).candidates())
                .extracting(Candidate::description)
                .containsOnly("nested gumbel", "gumbel", "independence");
    }

    @Test
    void anInterruptWhileATreeIsLearntIsACancellation() {
        Observations table = table(GROUPS, 300);
        FitOptions options = FitOptions.defaults().withTemplate(Model.parse("stdf: {family: t, correlation: free}"));
        try (Archimax interrupting = Archimax.builder()
                .threads(1)
                .progress((task, done, total) -> Thread.currentThread().interrupt())
                .build()) {
            assertThatThrownBy(() -> interrupting.fit(table, options)).isInstanceOf(CancellationException.class);
        } finally {
            Thread.interrupted();
        }
    }
}
