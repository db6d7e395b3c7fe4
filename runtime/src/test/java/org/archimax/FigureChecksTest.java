package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.archimax.fit.FigureCheck;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.fit.diagnostics.FigureChecks;
import org.archimax.internal.fit.diagnostics.RowChecks;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.risk.RiskOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The checks of a fit find a wrong tail and spare a right one, and the model remembers them. */
class FigureChecksTest {
    private static final Copula GUMBEL = Fixtures.copula(
            "variables: [a, b, c], frailty: {family: gumbel, theta: 1.6}, margins: {a: {family: lognormal, mu: 0, sigma: 1}, b: {family: poisson, mean: 1}, c: {family: gamma, shape: 2, scale: 1}}");

    private static FitResult fit(String family, long seed, FitOptions options) {
        return Fixtures.ARCHIMAX.fit(
                Observations.ofRows(GUMBEL.variables(), GUMBEL.sample(1000, seed)),
                options.withTemplate(Model.parse("frailty: {family: " + family + "}")));
    }

    @Test
    void falseAlarmsAreRareEvenWithoutAFit() {
        CompiledModel truth = GUMBEL.compiled;
        long alarms = LongStream.range(0, 200)
                .filter(seed -> !new FigureChecks(
                                truth,
                                Observations.ofRows(GUMBEL.variables(), GUMBEL.sample(1000, 1000 + seed)),
                                FitOptions.defaults().withSeed(seed),
                                Workers.ONE_THREAD)
                        .misses.isEmpty())
                .count();
        assertThat(alarms).isLessThanOrEqualTo(10);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void aWrongTailIsNamedAndARightOneIsQuiet(long seed) {
        FitResult wrong = fit("clayton", seed, FitOptions.defaults());
        assertThat(wrong.verdict())
                .anyMatch(line -> line.startsWith("The model misses") && line.contains("withUpperTail(0.9) may"));
        assertThat(Model.parse(wrong.model().toYaml()))
                .isEqualTo(Model.parse(wrong.model().toJson()))
                .isEqualTo(wrong.model());
        Copula saved = Fixtures.ARCHIMAX.copula(wrong.model());
        assertThat(saved.risk(RiskOptions.of(20_000, 1)).warnings())
                .anyMatch(warning -> warning.contains("1000 rows") && warning.contains("quantile of the sum"));
        assertThat(saved.marginal(List.of("a")).warnings()).isEmpty();
        FitResult right = fit("gumbel", seed, FitOptions.defaults().withTies(TieMethod.INTERVALS));
        assertThat(right.checks()).isNotEmpty().noneMatch(FigureCheck::missed);
        assertThat(Fixtures.ARCHIMAX.copula(right.model()).scenarios().warnings())
                .isEmpty();
    }

    @Test
    void aFitToATailWarnsOfAnswersAboutTheRest() {
        Copula tail = Fixtures.ARCHIMAX.copula(
                fit("gumbel", 1, FitOptions.defaults().withUpperTail(0.9).withMargins("empirical-gpd"))
                        .model());
        Predicate<String> ofTheRest = warning -> warning.contains("highest 10%");
        assertThat(tail.scenarios().warnings()).anyMatch(ofTheRest);
        assertThat(tail.risk(RiskOptions.of(20_000, 1)).warnings()).noneMatch(ofTheRest);
        assertThat(tail.risk(RiskOptions.of(20_000, 1).withLevels(0.8)).warnings())
                .anyMatch(ofTheRest);
        assertThat(tail.risk(RiskOptions.of(20_000, 1).withLowerTail()).warnings())
                .anyMatch(ofTheRest);
    }

    private static List<String> rowWarnings(double[]... columns) {
        return new RowChecks(
                        Observations.ofColumns(List.of("a", "b", "c", "d").subList(0, columns.length), columns),
                        Workers.ONE_THREAD)
                .warnings;
    }

    @Test
    void onlyARandomWalkGetsAdviceAboutPrices() {
        DoubleFunction<double[]> series = memory -> {
            RandomGenerator random = new SplittableRandom(1);
            return DoubleStream.iterate(0, x -> memory * x + 0.05 * random.nextGaussian())
                    .limit(3000)
                    .map(Math::exp)
                    .toArray();
        };
        assertThat(rowWarnings(series.apply(1))).singleElement().asString().contains("prices");
        assertThat(rowWarnings(series.apply(0.95)))
                .singleElement()
                .asString()
                .contains("each event")
                .doesNotContain("prices");
    }

    @Test
    void aColumnOfTotalsIsNamed() {
        double[][] x = Fixtures.columns(GUMBEL, 300, 1);
        assertThat(rowWarnings(x)).isEmpty();
        assertThat(rowWarnings(
                        x[0],
                        x[1],
                        x[2],
                        IntStream.range(0, 300)
                                .mapToDouble(i -> Math.rint(1e3 * (x[0][i] + x[2][i])) / 1e3)
                                .toArray()))
                .singleElement()
                .asString()
                .contains("'d' is the sum of a, c");
    }
}
