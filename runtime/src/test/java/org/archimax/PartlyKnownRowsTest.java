package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.dfp.Dfp;
import org.apache.commons.math3.dfp.DfpField;
import org.apache.commons.math3.dfp.DfpMath;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.archimax.fit.Cell;
import org.archimax.model.Model;
import org.archimax.result.Estimate;
import org.archimax.risk.Threshold;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The likelihood of rows with intervals and gaps, against inclusion–exclusion at a hundred digits, and against
 * identities.
 */
class PartlyKnownRowsTest {
    private static final DfpField DIGITS = new DfpField(100);

    private static Dfp root(Dfp x, int order) {
        return x.isZero() ? x : DfpMath.exp(DfpMath.log(x).divide(order));
    }

    private static Dfp minusLog(double u) {
        return DfpMath.log(DIGITS.newDfp(new BigDecimal(u).toPlainString())).negate();
    }

    /** Σ ± term(counts) over how many of each group's equal cells are taken at their lower end. */
    private static Dfp alternating(int[] sizes, int[] counts, int group, Function<int[], Dfp> term) {
        if (group == sizes.length) {
            return term.apply(counts);
        }
        Dfp sum = DIGITS.getZero();
        for (counts[group] = 0; counts[group] <= sizes[group]; counts[group]++) {
            long ways =
                    CombinatoricsUtils.binomialCoefficient(sizes[group], counts[group]) * (1 - 2 * (counts[group] % 2));
            sum = sum.add(alternating(sizes, counts, group + 1, term).multiply(DIGITS.newDfp(ways)));
        }
        return sum;
    }

    /** Under Gumbel's θ = 2 with values near 1, neither differences nor the series can do this. */
    @ParameterizedTest
    @CsvSource({"25, 0.4", "25, 0.97", "2, 0.9", "0, 0.5"})
    void manyCellsCensoredOnTheCostlySideAreExact(int values, double u) {
        double[] levels = {0.15, 0.8};
        int[] sizes = {12, 13};
        Dfp[] t = {DfpMath.pow(minusLog(levels[0]), 2), DfpMath.pow(minusLog(levels[1]), 2)};
        Dfp own = minusLog(u);
        Dfp truth = alternating(
                sizes,
                new int[2],
                0,
                counts -> gumbelDerivative(
                        values,
                        own.multiply(own)
                                .multiply(values)
                                .add(t[0].multiply(counts[0]))
                                .add(t[1].multiply(counts[1]))));
        double expected = DfpMath.log(truth).toDouble() + values * Math.log(-2 * Math.log(u) / u);
        Cell[] row = IntStream.range(0, 25 + values)
                .mapToObj(j -> j < 25 ? Cell.above(levels[j < 12 ? 0 : 1]) : Cell.of(u))
                .toArray(Cell[]::new);
        for (String model : List.of("frailty: {family: gumbel, theta: 2}", "stdf: {family: logistic, alpha: 0.5}")) {
            Estimate result =
                    Fixtures.copula("variables: " + row.length + ", " + model).logLikelihood(row);
            assertThat(result.standardError()).isZero();
            assertThat(result.value()).isCloseTo(expected, within(1e-9));
        }
    }

    /** |ψ⁽ⁿ⁾(s)| for ψ(s) = exp(−√s), by the recurrence of its coefficients. */
    private static Dfp gumbelDerivative(int order, Dfp s) {
        Dfp[] a = {DIGITS.getOne()};
        for (int n = 0; n < order; n++) {
            Dfp[] next = new Dfp[n + 2];
            for (int k = 0; k <= n + 1; k++) {
                next[k] = (k <= n ? a[k].multiply(2 * n - k) : DIGITS.getZero())
                        .add(k > 0 ? a[k - 1] : DIGITS.getZero())
                        .divide(2);
            }
            a = next;
        }
        Dfp sum = DIGITS.getZero();
        for (int k = order; k >= 0; k--) {
            sum = sum.multiply(s.sqrt()).add(a[k]);
        }
        return sum.multiply(DfpMath.exp(s.sqrt().negate())).divide(DfpMath.pow(s, order));
    }

    @Test
    void theSurvivalOfANestedModelInThirtyVariablesIsExact() {
        Dfp first = DfpMath.pow(minusLog(0.9), 4);
        Dfp second = DfpMath.pow(minusLog(0.6), 6);
        List<Dfp> firstRoots = IntStream.rangeClosed(0, 10)
                .mapToObj(k -> root(first.multiply(k), 2))
                .toList();
        List<Dfp> secondRoots = IntStream.rangeClosed(0, 10)
                .mapToObj(k -> root(second.multiply(k), 3))
                .toList();
        Dfp truth = alternating(
                new int[] {10, 10, 10},
                new int[3],
                0,
                counts -> DfpMath.exp(firstRoots
                        .get(counts[0])
                        .add(secondRoots.get(counts[1]))
                        .add(secondRoots.get(counts[2]))
                        .sqrt()
                        .negate()));
        List<String> names = Model.builder().variables(30).build().variables();
        Estimate survival = Fixtures.copula(
                        "variables: 30, frailty: {family: gumbel, theta: 2, children: [{theta: 4, variables: "
                                + names.subList(0, 10) + "}, {theta: 6, variables: " + names.subList(10, 20)
                                + "}, {theta: 6, variables: " + names.subList(20, 30) + "}]}")
                .survival(IntStream.range(0, 30)
                        .mapToDouble(j -> j < 10 ? 0.9 : 0.6)
                        .toArray());
        assertThat(survival.standardError()).isZero();
        assertThat(survival.value()).isCloseTo(truth.toDouble(), withinPercentage(1e-7));
    }

    /**
     * Asserts that the likelihoods of the three pieces of one cell add up to that of the row with that cell missing.
     */
    private static List<Estimate> assertPiecesAddUp(Copula copula, Cell[] row, int j) {
        List<Estimate> logs = copula.logLikelihood(
                Stream.of(Cell.missing(), Cell.atMost(0.3), Cell.between(0.3, 0.7), Cell.above(0.7))
                        .map(piece -> {
                            Cell[] copy = row.clone();
                            copy[j] = piece;
                            return copy;
                        })
                        .toList());
        double sum = 0;
        double error = logs.get(0).standardError();
        for (Estimate piece : logs.subList(1, 4)) {
            double share = Math.exp(piece.value() - logs.get(0).value());
            sum += share;
            error += share * piece.standardError();
        }
        assertThat(error).as("%s", logs).isLessThan(0.1);
        assertThat(sum).as("%s", logs).isCloseTo(1, within(5 * error + 5e-9));
        return logs;
    }

    private static Cell[] mixedRow(int d, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return random.doubles(d, 0.05, 0.9)
                .mapToObj(u -> switch (random.nextInt(8)) {
                    case 0 -> Cell.between(u, u + 0.08);
                    case 1 -> Cell.between(u, u + 1e-9);
                    case 2, 3, 4 -> Cell.above(u);
                    case 5 -> Cell.atMost(u);
                    default -> Cell.of(u);
                })
                .toArray(Cell[]::new);
    }

    @ParameterizedTest
    @ValueSource(strings = {"clayton", "gumbel", "frank", "joe", "amh"})
    void piecesAddUpExactlyOnTreesOfFortyVariables(String family) {
        List<String> names = Model.builder().variables(40).build().variables();
        Copula copula = Fixtures.copula(
                ("variables: 40, flip: [u3, u25], frailty: {family: %s, tau: 0.1, children: [{tau: 0.3, variables: %s}, {tau: 0.2, variables: %s}]},"
                                + " stdf: {family: independence, children: [{family: logistic, alpha: 0.7, variables: %s}]}")
                        .formatted(family, names.subList(0, 16), names.subList(16, 34), names.subList(16, 26)));
        assertThat(assertPiecesAddUp(copula, mixedRow(40, family.hashCode()), 17))
                .allMatch(Estimate::isExact);
    }

    @ParameterizedTest
    @MethodSource("org.archimax.Fixtures#paperModels")
    @Tag("long-fits")
    void piecesAddUpWithinTheErrorOnThePapersModels(Path file) {
        Cell[] row = {Cell.of(0.4), Cell.above(0.3), Cell.missing(), Cell.between(0.4, 0.4001), Cell.atMost(0.8)};
        assertPiecesAddUp(Fixtures.ARCHIMAX.copula(Model.read(file)).withAccuracy(0.02), row, 2);
    }

    /** The third cell contradicts the fourth, so a few draws carry the simulation, and its error must show that. */
    @Test
    @Tag("long-fits")
    void aRarePieceOfACrossedLogisticModelAddsUpWithinItsError() {
        Copula copula = Fixtures.ARCHIMAX
                .copula(Model.read(Fixtures.ROOT.resolve("examples/models/nested-clayton-logistic.yaml")))
                .withAccuracy(0.02);
        List<Estimate> parts = copula.likelihood(Stream.of(Cell.missing(), Cell.above(0.3), Cell.atMost(0.3))
                .map(piece ->
                        new Cell[] {Cell.of(0.4), Cell.above(0.3), piece, Cell.between(0.5, 0.5001), Cell.atMost(0.8)})
                .toList());
        Fixtures.assertWithinError(
                parts.get(2),
                parts.get(0).value() - parts.get(1).value(),
                5 * Math.hypot(parts.get(0).standardError(), parts.get(1).standardError()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "frailty: {family: joe, theta: 3}",
                "frailty: {family: clayton, theta: 1}, stdf: {family: husler-reiss, variogram: 1}"
            })
    void narrowIntervalsGiveTheDensityTimesTheirWidths(String model) {
        Copula copula = Fixtures.copula("variables: 3, flip: [u2], " + model);
        double width = 0x1p-44;
        Estimate box = copula.logLikelihood(
                Cell.between(0.3125, 0.3125 + width), Cell.between(0.75, 0.75 + width), Cell.between(0.5, 0.5 + width));
        assertThat(box.value())
                .isCloseTo(copula.logDensity(0.3125, 0.75, 0.5).value() + 3 * Math.log(width), within(1e-10));
    }

    @Test
    void atomsCountWithTheirProbabilities() {
        Copula copula = Fixtures.copula(
                "variables: [n, x], frailty: {family: clayton, theta: 2}, margins: {n: {family: poisson, mean: 2}, x: {family: exponential, rate: 1, maximum: 1.5}}");
        Distribution data = copula.inDataUnits();
        double atCap = IntStream.range(0, 30)
                .mapToDouble(n -> data.density(n, 1.5).value())
                .sum();
        assertThat(atCap).isCloseTo(Math.exp(-1.5), within(1e-12));
        assertThat(IntStream.range(0, 30)
                        .mapToDouble(n -> data.density(n, 0.7).value())
                        .sum())
                .isCloseTo(Math.exp(-0.7), within(1e-12));
        assertThat(data.density(0.5, 0.7).value() + data.density(1, 1.6).value())
                .isZero();
        assertThat(data.logLikelihood(Cell.between(1, 2), Cell.missing()).value())
                .isCloseTo(Math.log(4) - 2, within(1e-12));
        assertThat(data.cdf(1, 1.5).value()).isCloseTo(3 * Math.exp(-2), within(1e-12));
        assertThat(copula.probabilityOfAll(List.of(Threshold.below("n", 1))).value())
                .isCloseTo(Math.exp(-2), within(1e-12));
        assertThat(copula.probabilityOfAny(List.of(Threshold.above("x", 1.5))).value())
                .isZero();
    }

    @Test
    void badCellsAreRefused() {
        assertThatThrownBy(() -> Cell.between(5, 3)).hasMessageContaining("5..3");
        assertThatThrownBy(() -> Fixtures.copula("variables: 2").logLikelihood(Cell.above(1.5), Cell.of(0.5)))
                .hasMessageContaining("not in [0, 1]");
        Copula singular = Fixtures.copula("variables: 2, stdf: {family: comonotone}");
        assertThat(singular.logLikelihood(Cell.between(0.2, 0.6), Cell.above(0.5))
                        .value())
                .isCloseTo(Math.log(0.1), within(1e-12));
        assertThatThrownBy(() -> singular.logLikelihood(Cell.of(0.2), Cell.above(0.5)))
                .hasMessageContaining("no density");
    }
}
