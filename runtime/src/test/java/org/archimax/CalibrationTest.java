package org.archimax;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.pairs.PairMeasures;
import org.archimax.internal.evaluation.rows.Points;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.numerics.Student;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.risk.Importance;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.TailRisk;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each kind of estimate that is printed has an error that is true, over many seeds or points and against independent
 * truth.
 */
@Tag("long-fits")
class CalibrationTest {
    private static final String NORMALS =
            "variables: [a, b], stdf: {family: comonotone}, margins: {a: {family: normal, mean: 1, sd: 1}, b: {family: normal, mean: 2, sd: 2}}";

    /** The 99% quantile and shortfall of the standard normal law. */
    private static final double QUANTILE = 2.3263478740408408;

    private static final double SHORTFALL = 2.665214220345806;

    /** Makes trials on both cores, each of which gives some scores. */
    private static <T> List<T> trials(int count, IntFunction<Stream<T>> trial) {
        return IntStream.range(0, count * Coverage.SCALE)
                .parallel()
                .boxed()
                .flatMap(trial::apply)
                .toList();
    }

    /** Each estimate gets draws of its own, so that the errors are independent. */
    private static Precision precision(Copula copula, double accuracy, int seed) {
        return new Precision(accuracy, copula.settings.workers(), 1000L * seed);
    }

    private static Stream<Double> scores(Copula estimated, Copula exact, double accuracy, int seed) {
        double[] u = new RandomModels(seed).point(exact.variables().size());
        Points point = new Points(estimated.compiled, new double[][] {u}, Points.Domain.CUBE);
        return Stream.of(
                Coverage.score(
                        estimated
                                .evaluator
                                .probabilities(point, false, precision(estimated, accuracy, 3 * seed))
                                .get(0),
                        exact.cdf(u).value()),
                Coverage.score(
                        estimated
                                .evaluator
                                .probabilities(point, true, precision(estimated, accuracy, 3 * seed + 1))
                                .get(0),
                        exact.survival(u).value()),
                Coverage.score(
                        estimated
                                .evaluator
                                .logDensities(point, precision(estimated, accuracy, 3 * seed + 2))
                                .get(0),
                        exact.logDensity(u).value()));
    }

    /** A child a hair above its parent has no closed form, but the values of the flat model, which has one. */
    private static List<Copula> crossedAndFlat(int seed) {
        double theta = 1.5 + seed % 40 / 20.0;
        String common = "variables: " + (3 + seed % 4) + ", stdf: {family: logistic, alpha: 0.6}, frailty: {family: "
                + List.of("clayton", "gumbel", "frank").get(seed % 3) + ", theta: " + theta;
        return List.of(
                Fixtures.copula(common + ", children: [{theta: " + (theta + 1e-9) + ", variables: [u1, u2]}]}"),
                Fixtures.copula(common + "}"));
    }

    @Test
    void simulationOfFrailties() {
        Coverage.require(
                "cdf, survival and density by simulation of frailties",
                trials(90, seed -> {
                    List<Copula> both = crossedAndFlat(seed);
                    return scores(both.get(0), both.get(1), 0.01, seed);
                }),
                0.97);
    }

    /** With α a hair below 1, a crossed model has the values of the nested Archimedean copula. */
    @Test
    void quadratureOverFrailties() {
        Coverage.require(
                "the same by quadrature over frailties",
                trials(20, seed -> {
                    String frailty = "variables: 4, frailty: {family: " + (seed % 2 == 0 ? "clayton" : "gumbel")
                            + ", theta: 1.2, children: [{theta: " + (1.6 + seed % 20 / 8.0)
                            + ", variables: [u1, u2]}]}";
                    return scores(
                            Fixtures.copula(frailty + ", stdf: {family: logistic, alpha: 0.9999999999999}"),
                            Fixtures.copula(frailty),
                            Double.NaN,
                            seed);
                }),
                1);
    }

    /** A matrix with equal entries is estimated, and the same model as one number has a quadrature. */
    private static List<Copula> matrixAndScalar(int d, double variogram) {
        String matrix = IntStream.range(0, d)
                .mapToObj(i -> IntStream.range(0, d)
                        .mapToObj(j -> i == j ? 0 : variogram)
                        .toList())
                .toList()
                .toString();
        return Stream.of(matrix, "" + variogram)
                .map(value ->
                        Fixtures.copula("variables: " + d + ", stdf: {family: husler-reiss, variogram: " + value + "}"))
                .toList();
    }

    @Test
    void gaussianMatrices() {
        Coverage.require(
                "cdf, survival and density of Gaussian matrices",
                trials(30, seed -> {
                    List<Copula> both = matrixAndScalar(4 + seed % 2, 0.5 + seed % 30 / 6.0);
                    return scores(both.get(0), both.get(1), 0.01, seed);
                }),
                0.97);
        Coverage.require(
                "their stdf, in 4 to 33 variables",
                trials(90, seed -> {
                    List<Copula> both = matrixAndScalar(4 + seed % 30, 0.5 + seed % 17 / 4.0);
                    Copula matrix = both.get(0);
                    double[] x = new RandomModels(seed).point(matrix.variables().size());
                    return Stream.of(Coverage.score(
                            matrix.evaluator
                                    .stdf(
                                            new Points(matrix.compiled, new double[][] {x}, Points.Domain.NOT_NEGATIVE),
                                            precision(matrix, 0.01, seed))
                                    .get(0),
                            both.get(1).stdf(x).value()));
                }),
                0.97);
    }

    @Test
    void measuresOfCrossedPairs() {
        Coverage.require(
                "τ, ρ and tail coefficients of crossed pairs",
                trials(9, seed -> {
                    List<Copula> both = crossedAndFlat(seed);
                    Dependence estimated = new PairMeasures(both.get(0).compiled.submodel(0, 2))
                            .all(precision(both.get(0), Double.NaN, seed), 1000);
                    Dependence exact = both.get(1).dependence("u1", "u3");
                    return Stream.<Function<Dependence, Estimate>>of(
                                    Dependence::kendallTau,
                                    Dependence::spearmanRho,
                                    Dependence::lowerTail,
                                    Dependence::upperTail)
                            .filter(measure -> measure.apply(estimated).standardError() > 0)
                            .map(measure -> Coverage.score(
                                    measure.apply(estimated),
                                    measure.apply(exact).value()));
                }),
                1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void risk(boolean quasi) {
        Scenarios plain = Fixtures.copula(quasi ? NORMALS.replace("stdf: {family: comonotone}, ", "") : NORMALS)
                .scenarios();
        double sd = quasi ? Math.sqrt(5) : 3;
        Coverage.require(
                "value at risk, shortfall and contributions" + (quasi ? ", quasi-random" : ""),
                trials(quasi ? 20 : 80, seed -> {
                    TailRisk tail = (quasi ? plain.quasi() : plain)
                            .risk(RiskOptions.of(quasi ? 1 << 17 : 20_000, seed))
                            .levels()
                            .get(0);
                    return Stream.of(
                            Coverage.score(tail.valueAtRisk(), 3 + sd * QUANTILE),
                            Coverage.score(tail.expectedShortfall(), 3 + sd * SHORTFALL),
                            Coverage.score(tail.variables().get(0).shortfall(), 1 + SHORTFALL / (quasi ? sd : 1)));
                }),
                // A quasi-random error includes a bound on the bias, so it covers more often.
                quasi ? 0.99 : 0.97);
    }

    /** The sum of ten independent or equicorrelated standard normal variables, whose parts are equal. */
    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.5})
    void riskByImportanceSampling(double correlation) {
        Model.Builder model =
                Model.parse("{variables: 10, stdf: {family: gaussian, correlation: " + correlation + "}}").toBuilder();
        IntStream.rangeClosed(1, 10)
                .forEach(j -> model.margin(
                        "u" + j, Margin.of("normal").with("mean", 0).with("sd", 1)));
        Copula copula = Fixtures.ARCHIMAX.copula(model.build());
        double sd = Math.sqrt(10 + 90 * correlation);
        double quantile = sd * Student.normalQuantile(0.9999);
        double shortfall = sd * Math.exp(-Math.pow(quantile / sd, 2) / 2) / Math.sqrt(2 * Math.PI) / 1e-4;
        Coverage.require(
                "figures and both contributions at 99.99% by importance sampling, correlation " + correlation,
                trials(60, seed -> {
                    TailRisk tail = copula.risk(RiskOptions.of(30_000, seed)
                                    .withLevels(0.9999)
                                    .withImportance(Importance.YES))
                            .levels()
                            .get(0);
                    return Stream.of(
                            Coverage.score(tail.valueAtRisk(), quantile),
                            Coverage.score(tail.expectedShortfall(), shortfall),
                            Coverage.score(tail.variables().get(0).shortfall(), shortfall / 10),
                            Coverage.score(tail.variables().get(1).valueAtRisk(), quantile / 10));
                }),
                0.97);
    }

    /**
     * Each row has the true model, the template, the rows of a table, and the true values in the order of the
     * estimates.
     */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        weak dependence, 60 rows | variables: 3, frailty: {family: clayton, theta: 0.3} | frailty: {family: clayton} | 60 | 0.3
        ν of a t copula | variables: 3, stdf: {family: t, nu: 15, correlation: 0.5} | stdf: {family: t} | 500 | 15
        a correlation of 0.95, 60 rows | variables: 2, stdf: {family: gaussian, correlation: 0.95} | stdf: {family: gaussian} | 60 | 0.95
        a parameter on its boundary | variables: 3, frailty: {family: gumbel, theta: 1} | frailty: {family: gumbel} | 300 | 1
        a GEV margin, 50 rows | variables: [a], margins: {a: {family: gev, location: 9, scale: 2, shape: 0.1}} | margins: {a: {family: gev}} | 50 | 9 2 0.1
        """)
    void intervals(String kind, String model, String template, int rows, String values) {
        Copula truth = Fixtures.copula(model);
        FitOptions options =
                FitOptions.defaults().withMargins("uniform").withTemplate(Model.parse("{" + template + "}"));
        double[] expected = Pattern.compile(" ")
                .splitAsStream(values)
                .mapToDouble(Double::parseDouble)
                .toArray();
        Coverage.requireCovering("intervals of " + kind, trials(40, seed -> {
            FitResult fit = Fixtures.ARCHIMAX.fit(drawn(truth, rows, seed), options.withSeed(seed));
            List<FittedParameter> found = fit.parameters().isEmpty() ? fit.marginParameters() : fit.parameters();
            return IntStream.range(0, expected.length)
                    .mapToObj(k -> found.get(k).lower() <= expected[k]
                            && expected[k] <= found.get(k).upper());
        }));
    }

    @Test
    void aTrueClaytonIsRarelyRejectedInsideBb7() {
        Copula truth = Fixtures.copula("variables: 4, frailty: {family: clayton, tau: 0.5}");
        FitOptions options = FitOptions.defaults()
                .withMargins("uniform")
                .withTemplate(Model.parse("frailty: {family: clayton}"))
                .withRival("bb7", Model.parse("frailty: {family: bb7}"));
        Coverage.requireCovering(
                "a true Clayton not behind BB7 by 1.645 errors",
                trials(
                        30,
                        seed -> Fixtures.ARCHIMAX.fit(drawn(truth, 300, seed), options).heldOut().stream()
                                .filter(score -> score.model().equals("bb7"))
                                .map(score -> score.lead().orElseThrow())
                                .map(lead -> lead.value() >= -1.645 * lead.standardError())));
    }

    private static Observations drawn(Copula truth, int rows, int seed) {
        return Observations.ofRows(truth.variables(), truth.sample(rows, seed));
    }

    private static Stream<Double> scores(List<FittedParameter> parameters, double... truth) {
        return IntStream.range(0, truth.length)
                .filter(k -> parameters.get(k).standardError().isPresent())
                .mapToObj(k -> (parameters.get(k).estimate() - truth[k])
                        / parameters.get(k).standardError().getAsDouble());
    }

    @ParameterizedTest
    @EnumSource(
            value = FitMethod.class,
            names = {"LIKELIHOOD", "PAIRWISE", "TAU"})
    void parametersOfCopulas(FitMethod method) {
        Copula truth = Fixtures.copula(
                "variables: 4, frailty: {family: gumbel, theta: 1.5, children: [{theta: 2.5, variables: [u1, u2]}]}");
        FitOptions options = FitOptions.defaults()
                .withMargins("uniform")
                .withMethod(method)
                .withTemplate(Model.parse("{frailty: {family: gumbel, children: [{variables: [u1, u2]}]}}"));
        Coverage.require(
                "parameters by " + method.description(),
                trials(
                        50,
                        seed -> scores(
                                Fixtures.ARCHIMAX
                                        .fit(drawn(truth, 300, seed), options)
                                        .parameters(),
                                1.5,
                                2.5)),
                0.97);
    }

    @Test
    void parametersByMoments() {
        Copula truth = Fixtures.ARCHIMAX.copula(Fixtures.resource("crossed-clayton.yaml"));
        FitOptions options = FitOptions.defaults()
                .withMargins("uniform")
                .withMethod(FitMethod.MOMENTS)
                .withTemplate(Fixtures.resource("crossed-clayton-template.yaml"));
        List<Double> scores = trials(
                20,
                seed -> scores(
                        Fixtures.ARCHIMAX
                                .fit(drawn(truth, 300, seed), options.withSeed(seed))
                                .parameters(),
                        0.7,
                        2.5,
                        0.5));
        Coverage.require("parameters by " + FitMethod.MOMENTS.description(), scores, 0.97);
        Coverage.require(
                "of these, the root's θ",
                IntStream.range(0, scores.size() / 3)
                        .mapToObj(k -> scores.get(3 * k))
                        .toList(),
                0.97);
    }

    @Test
    void parametersOfMargins() {
        Copula truth = Fixtures.copula(
                "variables: [a, b], margins: {a: {family: gev, location: 0, scale: 1, shape: 0.3}, b: {family: gamma, shape: 2, scale: 3}}");
        FitOptions options =
                FitOptions.defaults().withTemplate(Model.parse("{margins: {a: {family: gev}, b: {family: gamma}}}"));
        Coverage.require(
                "parameters of margins",
                trials(
                        30,
                        seed -> scores(
                                Fixtures.ARCHIMAX
                                        .fit(drawn(truth, 300, seed), options)
                                        .marginParameters(),
                                0,
                                1,
                                0.3,
                                2,
                                3)),
                0.97);
    }

    @Test
    void figuresOverRefits() {
        Copula truth = Fixtures.copula("variables: 2, frailty: {family: gumbel, theta: 2}");
        FitOptions options =
                FitOptions.defaults().withMargins("uniform").withTemplate(Model.parse("{frailty: {family: gumbel}}"));
        ToDoubleFunction<Model> figure =
                model -> Fixtures.ARCHIMAX.copula(model).survival(0.99, 0.99).value();
        Coverage.require(
                "a probability with the uncertainty of its fit",
                trials(30, seed -> {
                    Observations data = drawn(truth, 300, seed);
                    Model fitted = Fixtures.ARCHIMAX.fit(data, options).model();
                    Estimate mean = Replicates.mean(
                            Fixtures.ARCHIMAX.bootstrap(fitted, data, options.withSeed(seed), 50).stream()
                                    .mapToDouble(figure)
                                    .toArray());
                    return Stream.of((figure.applyAsDouble(fitted) - figure.applyAsDouble(truth.model()))
                            / mean.standardError()
                            / Math.sqrt(50));
                }),
                0.97);
    }
}
