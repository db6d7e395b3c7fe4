package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleValueChecker;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.MarginFit;
import org.archimax.fit.Observations;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.data.TieRule;
import org.archimax.internal.fit.margins.FittedMargins;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.work.Workers;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every parametric margin against every kind of cell. */
class MarginFitTest {
    private static final int ROWS = 400;
    private static final int TABLES = 4 * Coverage.SCALE;
    private static final List<String> CONTINUOUS = List.of(
            "normal, mean: 5000, sd: 20",
            "lognormal, mu: 7, sigma: 1.5",
            "t, location: -3, scale: 0.01, nu: 3",
            "gamma, shape: 0.7, scale: 30",
            "exponential, rate: 1e-4",
            "weibull, shape: 1.6, scale: 9",
            "pareto, scale: 100, shape: 1.5",
            "gev, location: 50, scale: 7, shape: 0.2",
            "gpd, location: 1, scale: 2, shape: 0.3",
            "beta, alpha: 2, beta: 5",
            "log-logistic, shape: 2.5, scale: 40",
            "burr, shape1: 0.8, shape2: 3, scale: 2",
            "pearson3, mean: 300, sd: 80, skew: -0.7");
    private static final List<String> COUNTS = List.of("poisson, mean: 12", "negative-binomial, mean: 15, size: 3");

    private enum Kind {
        VALUES,
        CENSORED,
        NONDETECTS,
        BANDS,
        WEIGHTS,
        CAPPED,
        TRUNCATED,
        TRUNCATED_BY_ROW
    }

    private static Margin margin(String text) {
        return Model.parse("{variables: [a], margins: {a: {family: " + text + "}}}")
                .margins()
                .get("a");
    }

    private static Copula law(Margin margin) {
        return Fixtures.ARCHIMAX.copula(
                Model.builder().variables("a").margin("a", margin).build());
    }

    private static Observations table(Cell[] cells) {
        double[] other = new SplittableRandom(1).doubles(cells.length).toArray();
        return Observations.ofColumns(List.of("a", "b"), new double[][] {other, other})
                .withCells("a", cells);
    }

    private static Observations table(DoubleStream values) {
        return table(values.mapToObj(Cell::of).toArray(Cell[]::new));
    }

    private static FittedMargins fit(Observations data, Margin template) {
        FitOptions options = FitOptions.defaults().withMargins("uniform").withMargin("a", template);
        return new FittedMargins(
                new PreparedData(data, RowWeights.of(data), TieRule.NONE, options, Workers.ONE_THREAD),
                Map.of(),
                Fixtures.copula("variables: 1").settings.catalog(),
                options,
                Workers.ONE_THREAD);
    }

    private static Observations draw(Copula law, Kind kind, RandomGenerator random) {
        DoubleUnaryOperator quantile = p -> law.quantile("a", p);
        double[] bands = DoubleStream.of(0, 0.1, 0.25, 0.45, 0.65, 0.8, 0.9, 0.97, 1)
                .map(quantile)
                .toArray();
        double[] limits = new double[ROWS];
        Cell[] cells = new Cell[ROWS];
        for (int i = 0; i < ROWS; i++) {
            limits[i] = kind == Kind.TRUNCATED
                    ? bands[1]
                    : kind == Kind.TRUNCATED_BY_ROW ? bands[1 + i % 3] : Double.NEGATIVE_INFINITY;
            double limit = limits[i];
            double x = random.doubles()
                    .map(quantile)
                    .filter(value -> value > limit)
                    .findFirst()
                    .orElseThrow();
            double end = bands[4 + i % 4];
            int band = (int) Arrays.stream(bands, 1, bands.length)
                    .filter(edge -> edge < x)
                    .count();
            cells[i] = switch (kind) {
                case CENSORED -> x > end ? Cell.above(end) : Cell.of(x);
                case NONDETECTS -> x <= bands[2] ? Cell.atMost(bands[2]) : Cell.of(x);
                case BANDS ->
                    band == 0
                            ? Cell.atMost(bands[1])
                            : band == 7
                                    ? Cell.above(bands[7])
                                    : Cell.between(Math.nextUp(bands[band]), bands[band + 1]);
                case CAPPED -> Cell.of(Math.min(x, bands[6]));
                default -> Cell.of(x);
            };
        }
        return kind == Kind.WEIGHTS
                ? table(cells).withWeights(random.doubles(ROWS, 0.5, 2).toArray())
                : Double.isFinite(limits[0]) ? table(cells).withTruncation("a", limits) : table(cells);
    }

    /**
     * The log-likelihood of each cell on its own, with none of the search. The least value stands for its rounding
     * interval.
     */
    private static double logLikelihood(Margin margin, Observations data) {
        MarginDistribution whole;
        try {
            whole = MarginFamily.of("a", margin, List.of()).create(margin.parameters());
        } catch (InputException outOfRange) {
            return Double.NEGATIVE_INFINITY;
        }
        double[] weights = RowWeights.of(data).values;
        Optional<double[]> limits = data.truncation("a");
        double[] values = Arrays.stream(data.column("a"))
                .filter(Double::isFinite)
                .distinct()
                .sorted()
                .toArray();
        double width = IntStream.range(1, values.length)
                .mapToDouble(k -> values[k] - values[k - 1])
                .min()
                .orElse(1);
        IntToDoubleFunction log = i -> {
            Cell cell = data.cell(i, 0);
            double plain = Levels.of(cell, whole).logWeight();
            boolean rounded =
                    cell.isValue() && cell.lower() == values[0] && whole.mass(values[0]) == 0 && Double.isFinite(plain);
            double floor = limits.map(all -> Math.nextUp(all[i])).orElse(Double.NEGATIVE_INFINITY);
            if (rounded && whole.quantile(0) == values[0]) {
                // A support that starts at the smallest value is the classical estimate, which maximises the density.
                return plain + Math.log(width);
            }
            return rounded
                    ? Levels.of(Cell.between(Math.max(floor, values[0] - width / 2), values[0] + width / 2), whole)
                            .logWeight()
                    : plain;
        };
        return IntStream.range(0, ROWS)
                .mapToDouble(i -> weights[i]
                        * (log.applyAsDouble(i)
                                - limits.map(all -> Math.log(whole.survival(all[i])))
                                        .orElse(0.0)))
                .sum();
    }

    /** What a simplex gains from the estimates, in units of their errors. */
    private static double gainOfDirectSearch(Margin fitted, List<FittedParameter> estimates, Observations data) {
        MultivariateFunction value = z -> {
            Margin moved = fitted;
            for (int k = 0; k < z.length; k++) {
                FittedParameter one = estimates.get(k);
                moved = moved.with(
                        one.name().replace("margins.a.", ""),
                        one.estimate() + z[k] * one.standardError().orElse(0));
            }
            double log = logLikelihood(moved, data);
            return Double.isFinite(log) ? log : -1e300;
        };
        double[] start = new double[estimates.size()];
        return new SimplexOptimizer(new SimpleValueChecker(0, 1e-5, 60))
                        .optimize(
                                MaxEval.unlimited(),
                                new ObjectiveFunction(value),
                                GoalType.MAXIMIZE,
                                new InitialGuess(start),
                                new NelderMeadSimplex(start.length, 0.3))
                        .getValue()
                - value.value(start);
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    @Tag("long-fits")
    void estimatesAreMaximaAndTheirErrorsCover(Kind kind) {
        List<Double> scores = new ArrayList<>();
        RandomGenerator random = new SplittableRandom(kind.name().hashCode());
        for (String text : Iterables.concat(CONTINUOUS, COUNTS)) {
            Margin truth = margin(text);
            Copula law = law(truth);
            Margin template = Margin.of(truth.family());
            if (kind == Kind.CAPPED && truth.family().equals("beta")) {
                continue;
            } else if (kind == Kind.CAPPED) {
                template = template.with("maximum", law.quantile("a", 0.9));
            } else if (kind.name().startsWith("TRUNCATED")
                    && Set.of("pareto", "gpd").contains(truth.family())) {
                // Data above a deductible say nothing of where these laws start.
                String start = truth.family().equals("gpd") ? "location" : "scale";
                template = template.with(start, truth.parameters().get(start));
            }
            for (int table = 0; table < TABLES; table++) {
                Observations data = draw(law, kind, random);
                FittedMargins fitted = fit(data, template);
                Margin found = fitted.byName.get("a");
                assertThat(logLikelihood(found, data))
                        .as(text)
                        .isGreaterThan(logLikelihood(
                                template.parameters().has("maximum")
                                        ? truth.with("maximum", law.quantile("a", 0.9))
                                        : truth,
                                data));
                if (fitted.parameters().stream().noneMatch(FittedParameter::atBoundary)) {
                    assertThat(gainOfDirectSearch(found, fitted.parameters(), data))
                            .as("%s: %s", text, found)
                            .isLessThan(1e-3);
                    for (FittedParameter one : fitted.parameters()) {
                        assertThat(one.standardError())
                                .as("%s: %s", text, found)
                                .isPresent();
                        scores.add((one.estimate()
                                        - truth.parameters().get(one.name().replace("margins.a.", "")))
                                / one.standardError().getAsDouble());
                    }
                }
            }
        }
        assertThat(scores.size()).isGreaterThan(25 * TABLES);
        Coverage.require("margins from " + kind, scores, 0.97);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        burr, shape1: 2, shape2: 3, scale: 5       | 5 | 0.75
        log-logistic, shape: 2, scale: 4           | 8 | 0.8
        pearson3, mean: 1, sd: 1, skew: 2          | 1 | 0.6321205588285577
        pearson3, mean: -1, sd: 1, skew: -2        | -1 | 0.36787944117144233
        pearson3, mean: 0, sd: 1, skew: 0          | 1 | 0.8413447460685429
        exponential, rate: 1, truncation: 50       | 51 | 0.6321205588285577
        poisson, mean: 1, truncation: 0            | 1 | 0.5819767068693265
        """)
    void lawsHaveTheirKnownProbabilities(String text, double x, double p) {
        Copula law = law(margin(text));
        assertThat(law.inDataUnits().cdf(x).value()).isCloseTo(p, within(1e-12));
        assertThat(law.quantile("a", p - 1e-13)).isCloseTo(x, within(1e-9));
        assertThat(Arrays.stream(Fixtures.columns(law, 40_000, 1)[0])
                                .filter(value -> value <= x)
                                .count()
                        / 4e4)
                .isCloseTo(p, within(0.01));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "normal, mean: 0, sd: 20",
                "lognormal, mu: 7, sigma: 1.5",
                "t, location: -3, scale: 1, nu: 3",
                "exponential, rate: 2",
                "pareto, scale: 100, shape: 1.5",
                "burr, shape1: 0.4, shape2: 4, scale: 2",
                "poisson, mean: 2",
                "negative-binomial, mean: 15, size: 3",
                "bernoulli, p: 0.3"
            })
    void theAutomaticChoiceFindsTheFamily(String text) {
        Margin truth = margin(text);
        MarginFit choice = fit(table(Arrays.stream(Fixtures.columns(law(truth), 2000, 1)[0])), Margin.of("auto"))
                .choices
                .get(0);
        assertThat(choice.family()).isEqualTo(truth.family());
        assertThat(choice.lead().orElseThrow()).isPositive();
    }

    @Test
    void twoHumpsFallBackOnAnEmpiricalMargin() {
        RandomGenerator random = new SplittableRandom(1);
        MarginFit choice = fit(
                        table(IntStream.range(0, 500).mapToDouble(i -> 6 * (i % 2) + random.nextGaussian())),
                        Margin.of("auto"))
                .choices
                .get(0);
        assertThat(choice.family()).isEqualTo("empirical-gpd");
        assertThat(choice.lead()).isEmpty();
    }

    @Test
    void aLowerTailIsFittedUnlessTheDataPressAgainstAFloor() {
        Function<String, Boolean> hasLowerTail = text -> fit(
                        table(Arrays.stream(Fixtures.columns(law(margin(text)), 1000, 1)[0])),
                        Margin.of("empirical-gpd"))
                .byName
                .get("a")
                .parameters()
                .has("lower-scale");
        assertThat(List.of("normal, mean: 280, sd: 8", "normal, mean: 0, sd: 8", "t, location: 1000, scale: 5, nu: 4"))
                .allMatch(hasLowerTail::apply);
        assertThat(List.of(
                        "lognormal, mu: 0, sigma: 1",
                        "gamma, shape: 3, scale: 1",
                        "exponential, rate: 1",
                        "normal, mean: 280, sd: 8, minimum: 275"))
                .noneMatch(hasLowerTail::apply);
    }

    @Test
    void gapsAmongWholeNumbersGetAChanceUnlessTheyAreReal() {
        ToDoubleFunction<int[]> chanceOfSeven = values -> law(fit(
                                table(IntStream.range(0, 60).mapToDouble(i -> values[i % values.length])),
                                Margin.of("empirical"))
                        .byName
                        .get("a"))
                .inDataUnits()
                .density(7)
                .value();
        assertThat(chanceOfSeven.applyAsDouble(
                        IntStream.range(0, 31).filter(k -> k != 7).toArray()))
                .isBetween(0.005, 0.02);
        assertThat(chanceOfSeven.applyAsDouble(new int[] {0, 1, 12})).isZero();
        assertThat(chanceOfSeven.applyAsDouble(
                        IntStream.range(0, 30).map(k -> 5 * k).toArray()))
                .isZero();
    }
}
