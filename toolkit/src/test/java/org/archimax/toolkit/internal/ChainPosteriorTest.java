package org.archimax.toolkit.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.numerics.Vectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ChainPosteriorTest {
    static Stream<List<Step>> chains() {
        Step sibuya = new SibuyaStep(0.6, Double.NEGATIVE_INFINITY);
        return Stream.of(
                List.of(new GammaStep(0.7), new StableStep(0.5, false)),
                List.of(sibuya, new GammaStep(2), new StableStep(0.8, false)),
                List.of(new ScaleStep(0.4), new StableStep(0.3, true), new ScaleStep(-1)),
                List.of(new GeometricStep(-1), sibuya),
                List.of(new GammaStep(1.5), new GeometricStep(-0.7)),
                List.of(SibuyaStep.logarithmic(3), new GammaStep(1)));
    }

    /**
     * Under the law proportional to v^k exp(−s v) dF(v), E exp(−t V) is ψ⁽ᵏ⁾(s + t) / ψ⁽ᵏ⁾(s). The orders are mixed.
     */
    @ParameterizedTest
    @MethodSource("chains")
    void theDrawsHaveTheLaplaceTransformOfThePosterior(List<Step> steps) {
        int orders = 5;
        int each = 20_000;
        double s = 0.8;
        double t = 0.3;
        ChainGenerator generator = new ChainGenerator(new Chain(steps));
        double[][] derivatives = new double[orders][2];
        double[] logT = {Math.log(s), Math.log(s + t)};
        generator.logPsi(logT, derivatives[0], 2);
        generator.logDerivatives(1, orders - 1, logT, Arrays.copyOfRange(derivatives, 1, orders), 2);
        int n = orders * each;
        double[] logV = new double[n];
        new ChainPosterior(steps)
                .drawLog(
                        new SplittableRandom(1),
                        new double[n],
                        IntStream.range(0, n).map(i -> i % orders).toArray(),
                        Vectors.of(n, i -> logT[0]),
                        logV,
                        n);
        for (int k = 0; k < orders; k++) {
            int order = k;
            double mean = Vectors.sum(each, i -> Math.exp(-t * Math.exp(logV[i * orders + order]))) / each;
            assertThat(mean)
                    .as("order %s", k)
                    .isCloseTo(Math.exp(derivatives[k][1] - derivatives[k][0]), within(0.008));
        }
    }
}
