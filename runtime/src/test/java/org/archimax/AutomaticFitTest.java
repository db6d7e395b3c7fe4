package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.HeldOutScore;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The automatic fit gives back the model that made the data. */
class AutomaticFitTest {
    private static final FitOptions PLAIN = FitOptions.defaults().withMargins("uniform");

    private static FitResult fit(String model, int rows, FitOptions options) {
        Copula truth = Fixtures.copula(model);
        return Fixtures.ARCHIMAX.fit(
                Observations.ofColumns(truth.variables(), Fixtures.columns(truth, rows, 3)), options);
    }

    private static String chosen(FitResult fit) {
        return fit.candidates().get(0).description();
    }

    @Test
    void independentClustersGetGeneratorsOfTheirOwn() {
        String clusters = "variables: 6, frailty: {family: independence, children: [{family: clayton, tau: 0.5,"
                + " variables: [u1, u2, u3]}, {family: frank, tau: 0.5, variables: [u4, u5, u6]}]}";
        FitResult fit = fit(clusters, 1000, PLAIN.withFamilies(List.of("archimax")));
        assertThat(chosen(fit)).isEqualTo("clayton and frank");
        assertThat(fit.verdict()).noneMatch(line -> line.contains("left out"));
    }

    @Test
    @Tag("long-fits")
    void blocksAcrossSectorsAreFound() {
        FitResult fit = fit(
                "variables: 5, frailty: {family: clayton, tau: 0.2, children: [{tau: 0.5, variables: [u1, u2]},"
                        + " {tau: 0.4, variables: [u3, u4, u5]}]}, stdf: {family: logistic, tau: 0.4}",
                2000,
                PLAIN);
        assertThat(chosen(fit)).startsWith("nested clayton crossed with");
        assertThat(fit.model().frailty().orElseThrow().children())
                .extracting(Node::variables)
                .containsExactly(List.of("u1", "u2"), List.of("u3", "u4", "u5"));
    }

    @Test
    @Tag("long-fits")
    void extremalTIsFound() {
        assertThat(chosen(fit("variables: 5, stdf: {family: extremal-t, nu: 2, correlation: 0.5}", 2000, PLAIN)))
                .isEqualTo("extremal-t stdf");
    }

    @Test
    @Tag("long-fits")
    void aTCopulaComesBackAsItselfAndDoesNotTieWithItself() {
        String model = "variables: 4, stdf: {family: t, nu: 3, sites: [1, 2, 3, 4], range: 2, smoothness: 1}";
        FitResult fit = fit(model, 900, PLAIN);
        assertThat(chosen(fit)).isEqualTo("free t matrix");
        assertThat(fit.heldOut())
                .extracting(HeldOutScore::model)
                .containsExactly("fitted model", "Gaussian copula", "t copula", "best Archimax copula");
        assertThat(fit.heldOut().get(0).joint())
                .isPresent()
                .isEqualTo(fit.heldOut().get(2).joint());
        assertThat(fit.verdict()).anyMatch(line -> line.contains("the model is ahead of"));
    }

    @Test
    void theFamiliesArchimaxKeepOutOtherBlocks() {
        FitResult fit = fit(
                "variables: 3, stdf: {family: t, nu: 4, correlation: 0.5}",
                400,
                PLAIN.withFamilies(List.of("archimax")));
        assertThat(fit.candidates())
                .extracting(Candidate::description)
                .anyMatch(name -> name.contains("husler-reiss"))
                .noneMatch(name -> name.contains("block") || name.contains("matrix"));
    }

    @Test
    void withManyVariablesTheVerdictSaysWhatWasLeftOut() {
        FitResult fit = fit(
                "variables: 13, frailty: {family: clayton, tau: 0.4}", 200, PLAIN.withFamilies(List.of("archimax")));
        assertThat(chosen(fit)).isEqualTo("clayton");
        assertThat(fit.verdict())
                .anyMatch(line -> line.contains("left out crossed trees") && line.contains("extremal-t"));
    }

    @Test
    void theTailsOfTheDataAreShownOnlyWithEnoughRows() {
        FitOptions template = PLAIN.withTemplate(Model.parse("frailty: {family: gumbel}"));
        String model = "variables: 2, frailty: {family: gumbel, tau: 0.5}";
        assertThat(fit(model, 33, template).verdict()).noneMatch(line -> line.contains("(data"));
        assertThat(fit(model, 500, template).verdict()).anyMatch(line -> line.contains("(data"));
    }
}
