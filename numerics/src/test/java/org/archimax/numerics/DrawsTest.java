package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.apache.commons.numbers.gamma.Erfc;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DrawsTest {
    /** A chi-square test on 200 equal cells, with both tails cut finer. */
    private static void follows(DrawBuffer.Filler filler, DoubleUnaryOperator cdf, RandomGenerator random, int blocks) {
        double[] edges = DoubleStream.concat(
                        IntStream.range(0, 200).mapToDouble(k -> k / 200.0),
                        DoubleStream.of(5e-5, 5e-4, 1 - 5e-4, 1 - 5e-5, 1))
                .sorted()
                .toArray();
        long[] counts = new long[edges.length - 1];
        double[] x = new double[1000];
        for (int block = 0; block < blocks; block++) {
            filler.fill(random, x, x.length);
            for (double value : x) {
                int found = Arrays.binarySearch(edges, cdf.applyAsDouble(value));
                counts[Math.min(counts.length - 1, found < 0 ? -found - 2 : found)]++;
            }
        }
        double[] expected = IntStream.range(0, counts.length)
                .mapToDouble(k -> edges[k + 1] - edges[k])
                .toArray();
        assertThat(new ChiSquareTest().chiSquareTest(expected, counts)).isGreaterThan(1e-4);
    }

    @Test
    void elementaryLawsAreRightFromAnyGenerator() {
        for (RandomGenerator random : List.of(new RandomStream(1, 0), new SplittableRandom(1))) {
            follows(Draws::uniform, u -> u, random, 1000);
            follows(Draws::exponential, x -> -Math.expm1(-x), random, 6000);
            follows(Draws::gaussian, Student::normalCdf, random, 6000);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.3, 1, 2.25, 1e4})
    void gammaIsRight(double shape) {
        GammaDistribution law = new GammaDistribution(shape, 1);
        follows(
                (random, out, n) -> Draws.logGamma(random, shape, out, n),
                log -> law.cumulativeProbability(Math.exp(log)),
                new RandomStream(2, 0),
                300);
    }

    @Test
    void theStableLawOfIndexOneHalfIsLevys() {
        PositiveStable stable = new PositiveStable(0.5);
        DoubleUnaryOperator cdf = scaledLog -> Erfc.value(0.5 * Math.exp(-scaledLog));
        follows(stable::drawScaledLog, cdf, new RandomStream(3, 0), 1000);
        follows(
                (random, out, n) -> Arrays.setAll(out, i -> stable.drawScaledLog(random)),
                cdf,
                new RandomStream(4, 0),
                300);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.2, 1, 1.3, 4, 100})
    void theTiltedStableLawOfIndexOneHalfIsInverseGaussian(double v) {
        TiltedStable tilted = new TiltedStable(0.5);
        double[] logV = new double[1000];
        Arrays.fill(logV, Math.log(v));
        follows(
                (random, out, n) -> tilted.drawLog(random, logV, out, n),
                log -> {
                    double root = v / Math.sqrt(2 * Math.exp(log));
                    double ratio = 2 * Math.exp(log) / v;
                    return Student.normalCdf(root * (ratio - 1))
                            + Math.exp(2 * v + Student.NORMAL.logCdf(-root * (ratio + 1)));
                },
                new RandomStream(5, 0),
                1000);
    }

    @Test
    void streamsOfNeighbouringSeedsAndIndicesShareNothing() {
        Set<Long> seen = new HashSet<>();
        for (int k = 0; k < 100; k++) {
            RandomStream stream = new RandomStream(k / 10, k % 10);
            LongStream.generate(stream::nextLong).limit(1500).forEach(seen::add);
        }
        assertThat(seen).hasSize(150_000);
    }

    /** The values are those of NumPy's SFC64, started from the state of each lane. */
    @Test
    void theStreamGivesTheKnownAnswers() {
        long[] bits = LongStream.generate(new RandomStream(42, 7)::nextLong)
                .limit(20 * 512)
                .toArray();
        assertThat(new long[] {bits[0], bits[1], bits[511], bits[512], bits[19 * 512 + 3]})
                .containsExactly(
                        0xaf113da78a31fc65L,
                        0x37d6328d084c3effL,
                        0xc48e777da0dd2f1aL,
                        0x34173abf420d493bL,
                        0x77e03e1db1020ffdL);
    }
}
