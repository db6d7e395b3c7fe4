package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.archimax.fit.Cell;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.MissingMethod;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Matrices;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits to counts, zeros, censored cells, gaps, weights and small tables, on seeded draws from known models. */
class CoarseDataFitTest {
    private static final String TREE =
            "variables: 3, frailty: {family: %s, theta: 1.5, children: [{theta: 3, variables: [u1, u2]}]}";

    private static FitOptions template(String yaml) {
        return FitOptions.defaults().withMargins("uniform").withTemplate(Model.parse("{" + yaml + "}"));
    }

    private static Observations draw(String model, int rows, long seed) {
        Copula copula = Fixtures.copula(model);
        return Observations.ofColumns(copula.variables(), Fixtures.columns(copula, rows, seed));
    }

    private static Observations mapped(Observations table, DoubleFunction<Cell> cell) {
        Observations result = table;
        for (String name : table.names()) {
            result = result.withCells(
                    name, Arrays.stream(table.column(name)).mapToObj(cell).toArray(Cell[]::new));
        }
        return result;
    }

    private static Observations coarsened(String kind, Observations uniform, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return switch (kind) {
            case "binary" -> mapped(uniform, u -> Cell.of(u > 0.6 ? 1 : 0));
            case "counts" -> mapped(uniform, u -> Cell.of(Math.floor(-1.5 * Math.log(1 - u))));
            case "zeros" -> mapped(uniform, u -> Cell.of(Math.max(0, u - 0.6)));
            case "right" ->
                mapped(uniform, u -> {
                    double limit = random.nextDouble(1.6);
                    return u > limit ? Cell.above(limit) : Cell.of(u);
                });
            case "left" ->
                mapped(uniform, u -> {
                    double limit = random.nextInt(3) / 5.0;
                    return u <= limit ? Cell.atMost(limit) : Cell.of(u);
                });
            case "classes" ->
                mapped(uniform, u -> {
                    int classes = 4 + random.nextInt(2);
                    return Cell.between(Math.floor(classes * u) / classes, Math.ceil(classes * u) / classes);
                });
            case "gaps" -> mapped(uniform, u -> random.nextDouble() < 0.3 ? Cell.missing() : Cell.of(u));
            default ->
                uniform.withWeights(random.doubles(uniform.rows(), 0.1, 3).toArray());
        };
    }

    @ParameterizedTest
    @CsvSource({
        "binary, clayton, LIKELIHOOD",
        "counts, gumbel, LIKELIHOOD",
        "zeros, gumbel, LIKELIHOOD",
        "right, clayton, LIKELIHOOD",
        "left, joe, LIKELIHOOD",
        "classes, frank, LIKELIHOOD",
        "gaps, clayton, LIKELIHOOD",
        "weights, gumbel, LIKELIHOOD",
        "counts, clayton, PAIRWISE",
        "right, gumbel, PAIRWISE"
    })
    @Tag("long-fits")
    void estimatesRecoverTheTruthAndTheirErrorsCover(String kind, String family, FitMethod method) {
        FitOptions options = template(TREE.formatted(family).replaceAll("theta: [\\d.]+, ", ""))
                .withMethod(method)
                .withTies(TieMethod.INTERVALS)
                .withMissing(MissingMethod.USE);
        List<Double> scores = new ArrayList<>();
        for (int seed = 0; seed < 30; seed++) {
            List<FittedParameter> fitted = Fixtures.ARCHIMAX
                    .fit(coarsened(kind, draw(TREE.formatted(family), 700, seed), seed), options)
                    .parameters();
            scores.add((fitted.get(0).estimate() - 1.5)
                    / fitted.get(0).standardError().orElseThrow());
            scores.add((fitted.get(1).estimate() - 3)
                    / fitted.get(1).standardError().orElseThrow());
        }
        Coverage.require(scores);
        assertThat(scores.stream().mapToDouble(z -> z).average().orElseThrow())
                .as("mean score")
                .isCloseTo(0, within(0.5));
    }

    @Test
    @Tag("long-fits")
    void aCrossedModelIsFittedToCensoredCellsByMoments() {
        String model =
                "variables: 3, frailty: {family: clayton, theta: 0.5, children: [{theta: 2, variables: [u1, u2]}]}, stdf: {family: logistic, alpha: 0.7}";
        FitResult result = Fixtures.ARCHIMAX.fit(
                coarsened("right", draw(model, 1000, 1), 1), template(model.replace("theta: 2, ", "")));
        assertThat(result.method()).isEqualTo(FitMethod.MOMENTS);
        FittedParameter theta = result.parameters().get(0);
        assertThat(theta.standardError().orElseThrow()).isLessThan(0.4);
        assertThat(theta.estimate())
                .isCloseTo(2, within(4 * theta.standardError().orElseThrow()));
    }

    @Test
    void wholeWeightsAreRepeatedRows() {
        Observations table = coarsened("counts", draw(TREE.formatted("gumbel"), 200, 1), 1);
        int[] counts = new SplittableRandom(1).ints(200, 0, 4).toArray();
        int[] rows = IntStream.range(0, 200)
                .flatMap(i -> IntStream.generate(() -> i).limit(counts[i]))
                .toArray();
        FitOptions options = template("frailty: {family: gumbel}").withMargins("negative-binomial");
        FitResult weighted = Fixtures.ARCHIMAX.fit(
                table.withWeights(Arrays.stream(counts).asDoubleStream().toArray()), options);
        FitResult repeated = Fixtures.ARCHIMAX.fit(
                Observations.ofColumns(
                        table.names(),
                        table.names().stream()
                                .map(name -> ArrayPicks.of(table.column(name), rows))
                                .toArray(double[][]::new)),
                options);
        assertThat(weighted.logLikelihood().orElseThrow())
                .isCloseTo(repeated.logLikelihood().orElseThrow(), within(1e-4));
        for (Function<FitResult, FittedParameter> first : List.<Function<FitResult, FittedParameter>>of(
                fit -> fit.parameters().get(0), fit -> fit.marginParameters().get(0))) {
            assertThat(first.apply(weighted).estimate())
                    .isCloseTo(first.apply(repeated).estimate(), withinPercentage(0.05));
            assertThat(first.apply(weighted).standardError().orElseThrow())
                    .isCloseTo(first.apply(repeated).standardError().orElseThrow(), withinPercentage(1));
        }
    }

    /**
     * The 21 remission times under 6-mercaptopurine (Freireich et al. 1963), whose product-limit estimate is a textbook
     * example.
     */
    @Test
    void aCensoredMarginIsThatOfKaplanAndMeier() {
        double[] weeks = {6, 6, 6, 7, 10, 13, 16, 22, 23, 6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35};
        boolean[] censored = new boolean[21];
        Arrays.fill(censored, 9, 21, true);
        Observations table = Observations.ofColumns(List.of("t", "x"), new double[][] {
                    weeks, new SplittableRandom(1).doubles(21).toArray()
                })
                .withCensoring("t", censored);
        FitResult result =
                Fixtures.ARCHIMAX.fit(table, template("variables: [t, x]").withMargins("empirical"));
        Distribution fitted =
                Fixtures.ARCHIMAX.copula(result.model()).marginal(List.of("t")).inDataUnits();
        assertThat(fitted.survival(6).value()).isCloseTo(18.0 / 21, within(1e-12));
        // A value that occurs once is placed at the middle of its step.
        assertThat(fitted.survival(23).value()).isBetween(0.448, 0.538);
        assertThat(fitted.survival(34).value()).isBetween(0.448, 0.46);
        assertThat(result.warnings()).anyMatch(warning -> warning.contains("45% on 35"));
        FittedParameter rate = Fixtures.ARCHIMAX
                .fit(table, template("variables: [t, x]").withMargins("exponential"))
                .marginParameters()
                .get(0);
        // Six events lie in intervals of one week, and the three at the repeated minimum anywhere up to 6.5.
        double exposure = Arrays.stream(weeks).sum();
        UnivariateFunction score = x -> 3 * 6.5 / Math.expm1(6.5 * x) + 3 / Math.tanh(x / 2) - (exposure - 3 * 6);
        assertThat(rate.estimate())
                .isCloseTo(new BrentSolver(1e-12).solve(100, score, 0.01, 0.1), withinPercentage(1e-3))
                .isCloseTo(9 / exposure, within(0.1 * rate.standardError().orElseThrow()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "bernoulli, p: 0.2",
                "poisson, mean: 3.5",
                "poisson, mean: 3e9",
                "negative-binomial, mean: 4, size: 1.5",
                "beta, alpha: 0.7, beta: 2",
                "beta, alpha: 2, beta: 3, minimum: 10, maximum: 30",
                "lognormal, mu: 1, sigma: 1, maximum: 6",
                "normal, mean: 1, sd: 2, minimum: 0, atom: 0.3"
            })
    void recoversDiscreteAndBoundedMargins(String margin) {
        String model = "variables: [a, b], margins: {a: {family: %s}}";
        Margin truth =
                Model.parse("{" + model.formatted(margin) + "}").margins().get("a");
        FitResult result = Fixtures.ARCHIMAX.fit(
                draw(model.formatted(margin), 2000, 1),
                template(model.formatted(margin.replaceAll(", (?!minimum|maximum)\\w+: [\\d.e]+", ""))));
        assertThat(result.marginParameters())
                .isNotEmpty()
                .allSatisfy(p -> assertThat(p.estimate())
                        .isCloseTo(
                                truth.parameters().get(p.name().substring("margins.a.".length())),
                                within(4 * p.standardError().orElseThrow())));
        assertThat(Model.parse(result.model().toYaml())).isEqualTo(result.model());
    }

    @ParameterizedTest
    @CsvSource({"20, 2, 100", "50, 5, 60", "30, 60, 30"})
    @Tag("long-fits")
    void independentDataGetIndependence(int rows, int columns, int seeds) {
        FitOptions options = FitOptions.defaults().withMargins("uniform");
        long chosen = IntStream.range(0, seeds)
                .filter(seed -> Fixtures.ARCHIMAX
                        .fit(draw("variables: " + columns, rows, seed), options)
                        .parameters()
                        .isEmpty())
                .count();
        assertThat(chosen / (double) seeds).isGreaterThanOrEqualTo(0.9);
    }

    @Test
    @Tag("long-fits")
    void theErrorsOfAShortWideTableCoverItsBias() {
        for (int seed = 0; seed < 8; seed++) {
            FittedParameter theta = Fixtures.ARCHIMAX
                    .fit(draw("variables: 40", 30, seed), template("frailty: {family: gumbel}"))
                    .parameters()
                    .get(0);
            assertThat(theta.estimate())
                    .isCloseTo(1, within(2.5 * theta.standardError().orElse(1e-3)));
        }
    }

    @Test
    void equalRanksMakeNoSpikeUnlessTheDataAreSingular() {
        FitOptions options = template("stdf: {family: extremal-t}");
        for (int seed = 0; seed < 6; seed++) {
            FitResult result =
                    Fixtures.ARCHIMAX.fit(draw("variables: 2, frailty: {family: frank, tau: 0.2}", 120, seed), options);
            assertThat(result.parameters().get(0).estimate()).isGreaterThan(0.05);
        }
        FitResult singular = Fixtures.ARCHIMAX.fit(
                draw("variables: 2, stdf: {family: extremal-t, nu: 1e-6, correlation: 0.9}", 200, 1), options);
        assertThat(singular.parameters().get(0).estimate()).isLessThan(0.3);
    }

    @Test
    void warnsOfTrendsSerialDependenceAndMisfitOnlyWhereTheyAre() {
        Observations table = draw(
                "variables: 3, frailty: {family: clayton, tau: 0.2, children: [{tau: 0.6, variables: [u1, u2]}]}",
                500,
                1);
        Function<Observations, String> warnings = data -> String.join(
                "\n",
                Fixtures.ARCHIMAX
                        .fit(data, template("frailty: {family: clayton, children: [{variables: [u1, u2]}]}"))
                        .warnings());
        assertThat(warnings.apply(table)).isEmpty();
        double[] u = table.column("u3");
        assertThat(warnings.apply(table.withCells(
                        "u3",
                        IntStream.range(0, 500)
                                .mapToObj(i -> Cell.of(u[i] + i / 1000.0))
                                .toArray(Cell[]::new))))
                .contains("a trend along the rows in u3");
        assertThat(warnings.apply(table.withCells(
                        "u3",
                        IntStream.range(0, 500)
                                .mapToObj(i -> Cell.of(u[i] + 0.5 * u[(i + 1) % 500]))
                                .toArray(Cell[]::new))))
                .contains("serial dependence in u3");
        assertThat(Fixtures.ARCHIMAX
                        .fit(table, template("frailty: {family: clayton}"))
                        .warnings())
                .anyMatch(warning -> warning.contains("more than chance: u1 and u2 have tau 0."));
    }

    @Test
    @Tag("long-fits")
    void theBootstrapsSpreadIsTheErrorOfTheFit() {
        Observations table = draw(
                "variables: [a, b], frailty: {family: gumbel, theta: 2}, margins: {a: &m {family: normal, mean: 5, sd: 2}, b: *m}",
                400,
                1);
        FitResult fit = Fixtures.ARCHIMAX.fit(
                table, template("frailty: {family: gumbel}").withMargins("normal"));
        List<Model> models = Fixtures.ARCHIMAX.bootstrap(fit.model(), table, FitOptions.defaults(), 150);
        ToDoubleFunction<ToDoubleFunction<Model>> spread = figure -> Math.sqrt(
                Matrices.covariance(
                        new double[][] {models.stream().mapToDouble(figure).toArray()})[0][0]);
        assertThat(spread.applyAsDouble(
                        model -> model.margins().get("a").parameters().get("mean")))
                .isCloseTo(2 / Math.sqrt(400), withinPercentage(20));
        assertThat(spread.applyAsDouble(
                        model -> model.frailty().orElseThrow().parameters().get("theta")))
                .isCloseTo(fit.parameters().get(0).standardError().orElseThrow(), withinPercentage(25));
    }
}
