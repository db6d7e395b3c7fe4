package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.model.Model;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits of free Gaussian and t matrices, whose true correlations fall with the distance between random places. */
class FreeCorrelationTest {
    private static final FitOptions AUTOMATIC =
            FitOptions.defaults().withMargins("uniform").withHeldOutScores(false);

    private static double[][] correlations(int d) {
        SplittableRandom random = new SplittableRandom(d);
        double[][] places =
                Stream.generate(() -> random.doubles(2).toArray()).limit(d).toArray(double[][]::new);
        return Arrays.stream(places)
                .map(a -> Arrays.stream(places)
                        .mapToDouble(b -> Math.hypot(a[0] - b[0], a[1] - b[1]))
                        .map(h -> h == 0 ? 1 : 0.25 + 0.6 * Math.exp(-2 * h))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The copula of a model in which {@code %s} stands for the matrix. */
    private static Copula copula(String model, int d) {
        return Fixtures.copula("variables: " + d + ", " + model.replace("%s", Arrays.deepToString(correlations(d))));
    }

    private static Observations sample(Copula copula, int rows, long seed) {
        return Observations.ofColumns(copula.variables(), Fixtures.columns(copula, rows, seed));
    }

    private static FitOptions template(String yaml) {
        return AUTOMATIC.withTemplate(Model.parse("{" + yaml + "}"));
    }

    private static double meanExcessOfTau(FitResult fit) {
        return fit.pairs().stream()
                .mapToDouble(pair -> pair.fittedTau().value() - pair.empiricalTau())
                .average()
                .orElseThrow();
    }

    private static double score(FittedParameter found, double truth) {
        return (found.estimate() - truth) / found.standardError().orElseThrow();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            4 | 5   | stdf: {family: t, nu: 5, correlation: %s} | stdf: {family: t, correlation: free}
            6 | 5   | stdf: {family: t, nu: 5, correlation: %s} | stdf: {family: t, correlation: free}
            4 | 0.8 | frailty: {family: clayton, theta: 0.8}, stdf: {family: gaussian, correlation: %s} | frailty: {family: clayton}, stdf: {family: gaussian, correlation: free}
            """)
    @Tag("long-fits")
    void errorsCover(int d, double shared, String model, String template) {
        Copula copula = copula(model, d);
        double[][] truth = correlations(d);
        List<Double> ofShared = new ArrayList<>();
        List<Double> ofEntries = new ArrayList<>();
        for (int seed = 0; seed < 60 * Coverage.SCALE; seed++) {
            FitResult fit = Fixtures.ARCHIMAX.fit(sample(copula, 500, seed), template(template));
            assertThat(fit.method()).isEqualTo(FitMethod.LIKELIHOOD);
            FittedParameter first = fit.parameters().get(0);
            // The estimate of ν is skewed, so its interval is that of 1 / ν, whose error is that of ν over ν².
            ofShared.add(score(first, shared) * (first.name().endsWith("nu") ? first.estimate() / shared : 1));
            int other = 1 + seed % (d - 1);
            fit.parameters().stream()
                    .filter(entry -> entry.name().endsWith(".u1.u" + (other + 1)))
                    .forEach(entry -> ofEntries.add(score(entry, truth[0][other])));
        }
        Coverage.require("shared parameter", ofShared, 0.97);
        Coverage.require("entries", ofEntries, 0.97);
    }

    @ParameterizedTest
    @CsvSource({"gaussian, '', 60, 40", "gaussian, '', 30, 60", "t, 'nu: 6,', 60, 40"})
    void aShortWideTableKeepsItsMeanDependence(String family, String shared, int d, int rows) {
        FitResult fit = Fixtures.ARCHIMAX.fit(
                sample(copula("stdf: {family: " + family + ", " + shared + " correlation: %s}", d), rows, 1),
                template("stdf: {family: " + family + ", correlation: free}"));
        assertThat(meanExcessOfTau(fit)).isCloseTo(0, within(0.04));
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    @Tag("long-fits")
    void aFrailtyOverCorrelationsOfBothSignsIsFound(long seed) {
        Copula truth = Fixtures.copula("variables: 4, frailty: {family: clayton, theta: 0.8}, stdf: {family: gaussian,"
                + " correlation: [[1, 0.6, -0.2, 0.1], [0.6, 1, 0, 0.3], [-0.2, 0, 1, 0.4], [0.1, 0.3, 0.4, 1]]}");
        Model found = Fixtures.ARCHIMAX
                .fit(sample(truth, 1000, seed), AUTOMATIC.withSeed(seed))
                .model();
        assertThat(found.frailty()).isPresent();
        assertThat(found.stdf().orElseThrow().parameters().matrix("correlation")[0][2])
                .isCloseTo(-0.2, within(0.15));
    }

    @ParameterizedTest
    @CsvSource({"gumbel, 1.3, 5", "frank, 3, 4"})
    @Tag("long-fits")
    void aFrailtyOverABlockIsFoundWhicheverTailItBinds(String family, double theta, int d) {
        Copula truth = Fixtures.copula("variables: " + d + ", frailty: {family: " + family + ", theta: " + theta
                + "}, stdf: {family: gaussian, correlation: 0.4}");
        Model found = Fixtures.ARCHIMAX.fit(sample(truth, 1500, 1), AUTOMATIC).model();
        assertThat(found.frailty().orElseThrow().family()).hasValue(family);
        assertThat(found.stdf().orElseThrow().family().orElseThrow()).isIn("gaussian", "t");
    }

    /** Four gauges with a t copula, each of which is dry on 70% of the days. */
    private static Observations dryDays(long seed) {
        Copula truth = Fixtures.copula("variables: 4, stdf: {family: t, nu: 6, correlation: 0.6, children:"
                + " [{correlation: 0.7, variables: [u3], children: [{correlation: 0.8, variables: [u1, u2]}]}]}");
        double[][] columns = Fixtures.columns(truth, 4500, seed);
        for (double[] column : columns) {
            Arrays.setAll(column, i -> Math.max(0, column[i] - 0.7));
        }
        return Observations.ofColumns(truth.variables(), columns);
    }

    @Test
    @Tag("long-fits")
    void aTCopulaIsFoundThoughMostValuesAreTied() {
        FitResult fit = Fixtures.ARCHIMAX.fit(dryDays(1), AUTOMATIC);
        assertThat(fit.model().stdf().orElseThrow().family()).hasValue("t");
        assertThat(Fixtures.ARCHIMAX
                        .copula(fit.model())
                        .dependence("u1", "u2")
                        .kendallTau()
                        .value())
                .isCloseTo(2 / Math.PI * Math.asin(0.8), within(0.03));
    }

    @Test
    @Tag("long-fits")
    void wholeRowsDecideAmongModelsThatPairsCannotTellApart() {
        FitResult fit = Fixtures.ARCHIMAX.fit(dryDays(4), AUTOMATIC.withFamilies(List.of("bb1")));
        assertThat(fit.candidates().get(0).description()).isEqualTo("nested bb1, flipped");
        assertThat(fit.candidates())
                .filteredOn(candidate -> candidate.method() == FitMethod.PAIRWISE)
                .first()
                .matches(best -> best.description().equals("nested bb1"), "the other orientation is ahead by pairs");
    }

    @Test
    @Tag("long-fits")
    void aMatrixCanWinWithFewerRowsThanColumns() {
        FitResult fit = Fixtures.ARCHIMAX.fit(
                sample(copula("stdf: {family: t, nu: 6, correlation: %s}", 60), 45, 1), AUTOMATIC);
        assertThat(fit.model().stdf().orElseThrow().parameters().isMatrix("correlation"))
                .isTrue();
    }

    @Test
    @Tag("long-fits")
    void twoMatricesWithIntervalsAreNotCalledApproximate() {
        Copula copula = copula("stdf: {family: gaussian, correlation: %s}", 18);
        double[][] columns = Fixtures.columns(copula, 60, 1);
        Arrays.setAll(columns[0], i -> Math.max(0.15, columns[0][i]));
        String block = "{family: gaussian, correlation: free, variables: [%s]}";
        List<String> names = copula.variables();
        FitOptions two = template("stdf: {family: independence, children: ["
                + block.formatted(String.join(", ", names.subList(0, 9))) + ", "
                + block.formatted(String.join(", ", names.subList(9, 18))) + "]}");

        FitResult fit = Fixtures.ARCHIMAX.fit(
                Observations.ofColumns(names, columns),
                two.withTies(TieMethod.INTERVALS).withMethod(FitMethod.LIKELIHOOD));

        assertThat(fit.method()).isEqualTo(FitMethod.LIKELIHOOD);
        assertThat(fit.warnings()).noneMatch(warning -> warning.contains("its middle"));
    }

    @Test
    @Tag("long-fits")
    void aLargeMatrixWithIntervalsIsFittedByPairsOrSaysThatItIsRough() {
        Copula copula = copula("stdf: {family: gaussian, correlation: %s}", 40);
        double[][] columns = Fixtures.columns(copula, 120, 1);
        Arrays.setAll(columns[0], i -> Math.max(0.15, columns[0][i]));
        Observations data = Observations.ofColumns(copula.variables(), columns);
        FitOptions free = template("stdf: {family: gaussian, correlation: free}");

        FitResult byPairs = Fixtures.ARCHIMAX.fit(data, free.withTies(TieMethod.INTERVALS));
        assertThat(byPairs.method()).isEqualTo(FitMethod.PAIRWISE);
        FitResult rough =
                Fixtures.ARCHIMAX.fit(data, free.withTies(TieMethod.INTERVALS).withMethod(FitMethod.LIKELIHOOD));
        assertThat(rough.warnings()).anyMatch(warning -> warning.contains("approximate"));
        FitResult ofValues = Fixtures.ARCHIMAX.fit(data, free);
        assertThat(ofValues.warnings()).noneMatch(warning -> warning.contains("approximate"));
        FitResult chosen = Fixtures.ARCHIMAX.fit(data, AUTOMATIC);
        assertThat(chosen.ties()).isEqualTo(TieMethod.INTERVALS);
        assertThat(List.of(byPairs, rough, ofValues, chosen))
                .allSatisfy(fit -> assertThat(meanExcessOfTau(fit)).isCloseTo(0, within(0.04)));
    }
}
