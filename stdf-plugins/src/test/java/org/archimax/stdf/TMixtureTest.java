package org.archimax.stdf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockEstimator;
import org.archimax.api.DNormTree;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Stdf;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The t-mixture block against the t block, against its definition, and against data of a known law. */
class TMixtureTest {
    private static final int[] NONE = {};
    private static final int[] BOTH = {0, 1};

    private static Parameters component(int d, double weight, double location, double scale, double correlation) {
        return Parameters.of("weight", weight)
                .withVector("location", Vectors.of(d, j -> j % 2 == 0 ? location : -location / 2))
                .withVector("scale", Vectors.of(d, j -> Math.pow(scale, 1 - 0.5 * j)))
                .with("correlation", correlation);
    }

    private static DNormTree mixture(int d, double nu, Parameters... components) {
        return DNormTree.flat(Parameters.of("nu", nu).withComponents("components", List.of(components)), d);
    }

    static DNormTree twoComponents(int d, double nu) {
        return mixture(d, nu, component(d, 3, 0, 1, 0.7), component(d, 1, 2, 0.8, -0.2));
    }

    private static double logLikelihood(
            BlockCopula copula, int[] values, int[] intervals, double first, double second) {
        double[][] ends = {{Math.log(first)}, {Math.log(second)}};
        double[][] low = Vectors.columns(
                2, j -> Arrays.binarySearch(values, j) >= 0 ? ends[j] : new double[] {Double.NEGATIVE_INFINITY});
        double[] out = new double[1];
        copula.likelihood(values, intervals)
                .logAt(
                        new BlockCopula.Rows(low, ends, 1),
                        1e-9,
                        new MixtureLikelihood.Points(1, new RandomStream(1, 0)),
                        out,
                        new double[1]);
        return out[0];
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 4.5, 1e6})
    void equalComponentsGiveTheTCopulaAlsoFarInTheTails(double nu) {
        BlockCopula t =
                new StudentT().copula(DNormTree.flat(Parameters.of("nu", nu).with("correlation", 0.6), 2));
        BlockCopula same =
                new TMixture().copula(mixture(2, nu, component(2, 1, 5, 3, 0.6), component(2, 2, 5, 3, 0.6)));
        for (double[] e : new double[][] {{0.3, 2}, {1e-200, 1e-190}, {500, 1e-3}, {40, 41}}) {
            for (int[][] kinds : new int[][][] {{BOTH, NONE}, {NONE, BOTH}, {{0}, {1}}}) {
                assertThat(logLikelihood(same, kinds[0], kinds[1], e[0], e[1]))
                        .isCloseTo(logLikelihood(t, kinds[0], kinds[1], e[0], e[1]), within(2e-8));
            }
        }
    }

    /** With ν = 2, the t cdf is 1/2 + z / (2 √(2 + z²)), and the density of a pair is elementary too. */
    @Test
    void theDensityIsThatOfTheMixtureOverThoseOfItsMargins() {
        DNormTree tree = twoComponents(2, 2);
        for (double[] x : new double[][] {{0, 0}, {2.1, -0.9}, {-30, 4}, {300, 250}}) {
            double joint = 0;
            double[] cdf = new double[2];
            double[] density = new double[2];
            for (Parameters one : tree.parameters().components("components")) {
                double weight = one.get("weight") / 4;
                double rho = one.get("correlation");
                double[] s = one.vector("scale");
                double[] z = Vectors.of(2, j -> (x[j] - one.vector("location")[j]) / s[j]);
                double q = (z[0] * z[0] - 2 * rho * z[0] * z[1] + z[1] * z[1]) / (1 - rho * rho);
                joint += weight / (2 * Math.PI * s[0] * s[1] * Math.sqrt(1 - rho * rho) * Math.pow(1 + q / 2, 2));
                for (int j = 0; j < 2; j++) {
                    cdf[j] += weight * (0.5 + z[j] / (2 * Math.sqrt(2 + z[j] * z[j])));
                    density[j] += weight / s[j] / Math.pow(2 + z[j] * z[j], 1.5);
                }
            }
            assertThat(logLikelihood(new TMixture().copula(tree), BOTH, NONE, -Math.log(cdf[0]), -Math.log(cdf[1])))
                    .isCloseTo(Math.log(joint * cdf[0] * cdf[1] / density[0] / density[1]), within(1e-9));
        }
    }

    @Test
    void theLimitAndTheTailCoefficientsAreThoseOfTheFarTails() {
        DNormTree tree = twoComponents(2, 3);
        BlockCopula copula = new TMixture().copula(tree);
        double far = 1e-60;
        double limit = ((Stdf) new TMixture().create(tree))
                .value(new double[] {1, 0.3}, new MixtureLikelihood.Points(1, new RandomStream(1, 0)));
        assertThat(1.3 - limit)
                .isCloseTo(Math.exp(logLikelihood(copula, NONE, BOTH, far, 0.3 * far)) / far, within(1e-8));
        assertThat(copula.tailCoefficient(true, true).orElseThrow())
                .isCloseTo(Math.exp(logLikelihood(copula, NONE, BOTH, far, far)) / far, within(1e-8));
    }

    /** The levels of a sample, as columns. */
    private static double[][] levels(DNormTree tree, int n, long seed) {
        double[][] e = new double[tree.dimension()][n];
        new TMixture().copula(tree).sample(new RandomStream(seed, 0), e, n);
        return Vectors.columns(e.length, j -> Vectors.map(e[j], value -> Math.exp(-value)));
    }

    private static BlockEstimator.Sample sample(double[][] lower, double[][] upper) {
        return new BlockEstimator.Sample(lower, upper, Vectors.of(lower[0].length, i -> 1));
    }

    /** The Kullback–Leibler divergence of an estimate from the truth, on new rows. */
    private static double divergence(DNormTree truth, BlockEstimator.Result estimate) {
        int n = 5000;
        double[][] u = levels(truth, n, 2);
        MixtureScore score = new MixtureScore(sample(u, u), 1);
        return (score.of(Mixture.of(truth))
                        - score.of(Mixture.of(DNormTree.flat(estimate.parameters(), truth.dimension()))))
                / n;
    }

    @Test
    void theEstimatorFindsAMixtureThatOneComponentMisses() {
        DNormTree truth = twoComponents(3, 8);
        double[][] u = levels(truth, 1500, 1);
        BlockEstimator.Result free = new TMixture().estimate(Parameters.none(), sample(u, u), 1);
        BlockEstimator.Result one =
                new TMixture().estimate(Parameters.of("components", 1).with("nu", 8), sample(u, u), 1);
        assertThat(divergence(truth, free)).isLessThan(0.04);
        assertThat(divergence(truth, one)).isGreaterThan(0.1);
        assertThat(one.parameters().components("components")).hasSize(1);
        assertThat(one.parameters().get("nu")).isEqualTo(8);
        assertThat(one.effectiveNumber()).isBetween(2.5, 3.0);
        assertThat(free.refit().estimate(Parameters.none(), sample(u, u), 1).parameters())
                .isEqualTo(free.parameters());
    }

    /** One variable has five values, one is censored below its 60% quantile, and a fifth of the third is missing. */
    @Test
    void tiesCensoringAndGapsGiveNoSpikesAndLoseLittle() {
        DNormTree truth = twoComponents(3, 8);
        int n = 1500;
        double[][] u = levels(truth, n, 1);
        double[][] lower = {
            Vectors.map(u[0], level -> Math.floor(5 * level) / 5),
            Vectors.map(u[1], level -> level < 0.6 ? 0 : level),
            Vectors.of(n, i -> i % 5 == 0 ? 0 : u[2][i])
        };
        double[][] upper = {
            Vectors.map(u[0], level -> Math.ceil(5 * level) / 5),
            Vectors.map(u[1], level -> Math.max(0.6, level)),
            Vectors.of(n, i -> i % 5 == 0 ? 1 : u[2][i])
        };
        BlockEstimator.Result found = new TMixture().estimate(Parameters.of("components", 2), sample(lower, upper), 1);
        assertThat(divergence(truth, found)).isLessThan(0.1);
    }

    @Test
    void aRowWithTheWeightZeroCountsForNothing() {
        DNormTree truth = mixture(2, 8, component(2, 1, 0, 1, 0.8));
        double[][] u = levels(truth, 1200, 1);
        Arrays.setAll(u[1], i -> i % 2 == 0 ? u[1][i] : 1 - u[1][i]);
        BlockEstimator.Sample halves = new BlockEstimator.Sample(u, u, Vectors.of(1200, i -> i % 2 == 0 ? 1 : 0));
        assertThat(divergence(truth, new TMixture().estimate(Parameters.none(), halves, 1)))
                .isLessThan(0.02);
    }

    @Test
    void columnsThatAgreeInSomeFoldsGiveADensityAndAShortTableOneComponent() {
        double[] first = levels(twoComponents(2, 8), 30, 1)[0];
        double[][] u = {first, Vectors.of(30, i -> i == 0 ? 0.5 : first[i])};
        Parameters found =
                new TMixture().estimate(Parameters.none(), sample(u, u), 1).parameters();
        assertThat(found.components("components")).hasSize(1);
        assertThat(logLikelihood(new TMixture().copula(DNormTree.flat(found, 2)), BOTH, NONE, 1, 1))
                .isFinite()
                .isPositive();
    }

    @Test
    void aComponentTooNarrowToComputeWithIsRefused() {
        assertThatThrownBy(() ->
                        new TMixture().copula(mixture(2, 4, component(2, 1, 0, 1, 0), component(2, 1, 0, 1e-7, 0))))
                .isInstanceOf(ParameterException.class)
                .hasMessageContaining("variable 1");
    }
}
