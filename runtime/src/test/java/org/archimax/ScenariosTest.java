package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.model.Model;
import org.archimax.numerics.Ranks;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Prediction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds conditional and quasi-random samples against plain samples and exact probabilities. */
class ScenariosTest {
    private static final String MIXED =
            "variables: [a, n, c], frailty: {family: gumbel, theta: 2}, flip: [c], margins: {a: {family: lognormal, mu: 0, sigma: 1}, n: {family: poisson, mean: 3}, c: {family: normal, mean: 0, sd: 1}}";

    private static Copula example(String name) {
        return Fixtures.ARCHIMAX.copula(Model.read(Fixtures.ROOT.resolve("examples/models/" + name + ".yaml")));
    }

    private static double[][] columns(Scenarios scenarios, int rows, long seed) {
        double[][] columns = new double[scenarios.copula().variables().size()][rows];
        scenarios.sampleInto(columns, 0, seed);
        return columns;
    }
    /**
     * Asserts that the conditional rows have the means and the products of neighbours of the plain rows that pass a
     * filter.
     */
    private static void assertLikeFiltered(Scenarios scenarios, Predicate<double[]> filter) {
        double[][] plain = Arrays.stream(scenarios.copula().sample(200_000, 1))
                .filter(filter)
                .toArray(double[][]::new);
        double[][] given = scenarios.sample(4000, 2);
        assertThat(plain.length).isGreaterThan(1000);
        assertThat(Arrays.stream(given).allMatch(filter)).isTrue();
        int d = given[0].length;
        for (int j = 0; j < d; j++) {
            int k = j;
            for (ToDoubleFunction<double[]> figure : List.<ToDoubleFunction<double[]>>of(
                    row -> Math.atan(row[k]), row -> Math.atan(Math.abs(row[k] - row[(k + 1) % d])))) {
                Estimate first =
                        Replicates.mean(Arrays.stream(plain).mapToDouble(figure).toArray());
                Fixtures.assertWithinError(
                        Replicates.mean(Arrays.stream(given).mapToDouble(figure).toArray()),
                        first.value(),
                        3 * first.standardError() + 1e-9);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "nested-clayton-nested-logistic-crossed",
                "nested-clayton-nested-t-crossed",
                "nested-clayton-t",
                "extremal-t"
            })
    void thePapersModelsMatchFilteredSamples(String name) {
        Copula copula = example(name);
        assertLikeFiltered(
                copula.given("u1>0.8", "u4=0.3..0.7"), row -> row[0] > 0.8 && row[3] >= 0.3 && row[3] <= 0.7);
        Scenarios atValue = copula.given("u3=0.3");
        assertThat(atValue.method().kind()).isEqualTo(Method.Kind.EXACT);
        assertLikeFiltered(atValue, row -> Math.abs(row[2] - 0.3) < 0.005);
    }

    @Test
    void flipsAndAtomsMatchFilteredSamples() {
        Copula copula = Fixtures.copula(MIXED);
        assertLikeFiltered(copula.given("n=5", "c<-0.5"), row -> row[1] == 5 && row[2] <= -0.5);
        assertLikeFiltered(copula.given("n>4", "n<7", "a>50%"), row -> row[1] > 4 && row[1] <= 7 && row[0] > 1);
        assertThat(copula.given("n=0").probabilityOfConditions().orElseThrow().value())
                .isCloseTo(Math.exp(-3), within(1e-12));
        assertThat(copula.given("a=1").probabilityOfConditions()).isEmpty();
    }

    @Test
    void aSingularModelTakesIntervalsOnly() {
        Copula copula =
                Fixtures.copula("variables: 3, frailty: {family: clayton, theta: 1}, stdf: {family: comonotone}");
        assertLikeFiltered(copula.given("u1>0.7", "u2<0.9"), row -> row[0] > 0.7 && row[1] <= 0.9);
        assertThatThrownBy(() -> copula.given("u1=0.7", "u2=0.8")).isInstanceOf(InputException.class);
        assertThatThrownBy(() -> copula.rosenblatt(new double[][] {{0.1, 0.2, 0.3}}, 1))
                .hasMessageContaining("needs a density");
    }

    @ParameterizedTest
    @ValueSource(strings = {"clayton", "gumbel", "frank", "joe", "amh"})
    void rareConditionsAreDrawnExactly(String family) {
        Copula copula = Fixtures.copula(
                "variables: 5, frailty: {family: " + family
                        + ", tau: 0.15, variables: [u5], children: [{tau: 0.3, variables: [u1, u2]}, {tau: 0.25, variables: [u3, u4]}]}");
        for (List<String> given : List.of(
                List.of("u1>0.999999999"),
                List.of("u1<1e-9"),
                List.of("u1=0.9999", "u3=0.01..0.02"),
                List.of("u5>0.9999", "u1>0.999"))) {
            Scenarios scenarios = copula.given(given.toArray(String[]::new));
            assertThat(scenarios.method().description()).contains("posterior").doesNotContain("rejection");
            double[][] columns = columns(scenarios, 10_000, 3);
            for (int rank : new int[] {2000, 7000}) {
                double[] point = {
                    1,
                    Arrays.stream(columns[1]).sorted().toArray()[rank],
                    1,
                    Arrays.stream(columns[3]).sorted().toArray()[rank],
                    1
                };
                Fixtures.assertShare(
                        columns,
                        point,
                        false,
                        scenarios.cdf(new double[][] {point}).get(0));
            }
        }
    }

    @Test
    void twoValuesInOneBlockOfACrossedModelSayHowNearTheyAre() {
        Copula crossed = example("nested-clayton-nested-t-crossed");
        Scenarios oneNode = crossed.given("u1=0.3", "u2=0.4");
        assertThat(oneNode.method().kind()).isEqualTo(Method.Kind.EXACT);
        assertLikeFiltered(oneNode, row -> Math.abs(row[0] - 0.3) < 0.03 && Math.abs(row[1] - 0.4) < 0.03);
        Scenarios scenarios = crossed.withAccuracy(0.05).given("u1=0.3", "u4=0.4");
        assertThat(scenarios.method().kind()).isEqualTo(Method.Kind.APPROXIMATE);
        assertThat(scenarios.warnings()).singleElement().asString().contains("off by a factor");
    }

    @Test
    void rowsDependOnTheSeedAlone() {
        Model model = Fixtures.copula(MIXED).model();
        try (Archimax single = Archimax.builder().threads(1).build()) {
            for (UnaryOperator<Scenarios> kind : List.<UnaryOperator<Scenarios>>of(plain -> plain, Scenarios::quasi)) {
                double[][] longer = kind.apply(Fixtures.ARCHIMAX.copula(model).given("a>99%", "n=4"))
                        .sample(9000, 5);
                assertThat(kind.apply(single.copula(model).given("a>99%", "n=4"))
                                .sample(5001, 5))
                        .isDeepEqualTo(Arrays.copyOf(longer, 5001));
            }
        }
    }

    @Test
    void quasiRandomRowsHaveATwentiethOfTheVariance() {
        Scenarios plain = example("clayton-logistic").scenarios();
        Function<Scenarios, Estimate> mean = scenarios -> Replicates.mean(IntStream.range(0, 40)
                .mapToDouble(seed -> Arrays.stream(scenarios.sample(1 << 14, seed))
                        .mapToDouble(row -> Arrays.stream(row).reduce(1, (a, b) -> a * b))
                        .average()
                        .orElseThrow())
                .toArray());
        Estimate usual = mean.apply(plain);
        Estimate quasi = mean.apply(plain.quasi());
        assertThat(Math.pow(usual.standardError() / quasi.standardError(), 2)).isGreaterThan(20);
        Fixtures.assertWithinError(usual, quasi.value(), 0);
        assertThat(example("extremal-t").scenarios().quasi().warnings())
                .singleElement()
                .asString()
                .contains("gain nothing");
    }

    @ParameterizedTest
    @ValueSource(strings = {"clayton", "gumbel", "frank", "joe", "amh"})
    void quasiRandomRowsHaveTheModelsLaw(String family) {
        Copula copula = Fixtures.copula("variables: 3, frailty: {family: " + family
                + ", tau: 0.2, variables: [u3], children: [{tau: 0.3, variables: [u1, u2]}]}");
        double[][] columns = columns(copula.scenarios().quasi(), 1 << 15, 1);
        Arrays.stream(columns).forEach(Fixtures::assertUniform);
        double[] point = {0.3, 0.4, 0.6};
        Fixtures.assertShare(columns, point, false, copula.cdf(point));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "b>1|c>0|'b'",
                "a>5|a<2|contradict",
                "a=-1|c>0|outside",
                "n=2.5|c>0|outside",
                "a<0|c>0|probability 0",
                "a|c>0|NAME=X",
                "a>120%|c>0|quantile"
            })
    void badConditionsAreExplained(String first, String second, String fragment) {
        assertThatThrownBy(() -> Fixtures.copula(MIXED).given(first, second))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(fragment);
    }

    @Test
    void predictionsCover() {
        Copula copula = Fixtures.copula(MIXED);
        int n = 1500;
        double[][] truth = Fixtures.columns(copula, n, 4);
        Observations data = Observations.ofColumns(copula.variables(), truth)
                .withCells(
                        "a",
                        Arrays.stream(truth[0])
                                .mapToObj(x -> x > 1 ? Cell.above(1) : Cell.of(x))
                                .toArray(Cell[]::new))
                .withCells(
                        "c",
                        IntStream.range(0, n)
                                .mapToObj(i -> i % 2 == 0 ? Cell.missing() : Cell.of(truth[2][i]))
                                .toArray(Cell[]::new));
        double[] levels = {0.05, 0.5, 0.95};
        Map<String, List<Prediction>> predictions =
                copula.predict(data, levels).stream().collect(Collectors.groupingBy(Prediction::variable));
        assertThat(predictions).containsOnlyKeys("a", "c");
        predictions.forEach((name, cells) -> {
            for (int k = 0; k < levels.length; k++) {
                int level = k;
                double share = (double) cells.stream()
                                .filter(cell -> truth[copula.variables().indexOf(name)][cell.row()]
                                        <= cell.quantiles().get(level))
                                .count()
                        / cells.size();
                assertThat(share)
                        .isCloseTo(levels[k], within(4 * Math.sqrt(levels[k] * (1 - levels[k]) / cells.size())));
            }
        });
    }

    @Test
    void residualsAreUniformAndIndependentEvenAtAtoms() {
        Copula copula = Fixtures.copula(MIXED);
        double[][] rows = copula.sample(4000, 6);
        double[][] residuals = copula.inDataUnits().rosenblatt(rows, 1).rows();
        Observations table = Observations.ofRows(copula.variables(), residuals);
        double[][] columns = copula.variables().stream().map(table::column).toArray(double[][]::new);
        Arrays.stream(columns).forEach(Fixtures::assertUniform);
        Fixtures.assertShare(columns, Fixtures.filled(3, 0.5), false, Estimate.exact(0.125));
        double[][] back = copula.inDataUnits().inverseRosenblatt(residuals).rows();
        IntStream.range(0, rows.length).forEach(i -> assertThat(back[i]).containsExactly(rows[i], within(1e-6)));
    }

    @Test
    void reorderingKeepsTheValuesAndTakesTheDependence() {
        Copula copula = Fixtures.copula("variables: [a, b], frailty: {family: clayton, tau: 0.6}");
        RandomGenerator random = new SplittableRandom(1);
        double[][] apart = {
            random.doubles(5000, -3, 9).toArray(),
            random.doubles(5000).map(Math::log).toArray()
        };
        Observations joined = copula.reorder(Observations.ofColumns(List.of("b", "a"), apart), 1);
        assertThat(joined.names()).containsExactly("b", "a");
        assertThat(Arrays.stream(joined.column("b")).sorted().toArray())
                .isEqualTo(Arrays.stream(apart[0]).sorted().toArray());
        assertThat(new Ranks(joined.column("a")).kendallTau(new Ranks(joined.column("b"))))
                .isCloseTo(0.6, within(0.03));
        assertThatThrownBy(() -> copula.reorder(Observations.ofColumns(List.of("a", "x"), apart), 1))
                .hasMessageContaining("no column");
    }
}
