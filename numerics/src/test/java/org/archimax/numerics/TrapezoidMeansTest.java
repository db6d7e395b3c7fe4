package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrapezoidMeansTest {
    private static PanelLaw gamma(double shape) {
        return PanelLaw.continuous(y -> GammaDensity.logAt(y, Math.log(shape)), Math.log(shape));
    }

    private static PanelMeans.Plan planFor(int values) {
        return new PanelMeans.Plan(
                Math.min(4, 12 / Math.sqrt(values)), PanelMeans.FULL_ACCURACY, PanelMeans.FULL_ACCURACY, values);
    }

    /** log E V^k exp(−s V) for a gamma variable. */
    private static double logMoment(double shape, int k, double logS) {
        return IntStream.range(0, k).mapToDouble(j -> Math.log(shape + j)).sum()
                - (shape + k) * LogScale.log1pExp(logS);
    }

    private static LawMean mean(PanelLaw law, double guess, int values, DoubleUnaryOperator logFunction) {
        return TrapezoidMeans.of(law, new double[] {guess}, planFor(values), (rows, y, out, errors, n) -> {
                    for (int i = 0; i < n; i++) {
                        out[i] = logFunction.applyAsDouble(y[i]);
                    }
                })
                .get(0);
    }

    /** The rows with a poor guess, and all those of the narrow law, go to the panels. */
    @ParameterizedTest
    @CsvSource({"0.002, 1", "0.3, 2", "1.5, 2", "4, 50", "4, 1000", "2000, 30"})
    void gammaMomentsKeepTheirDigitsFromAnyGuess(double shape, int k) {
        double[] logS =
                IntStream.rangeClosed(-100, 100).mapToDouble(i -> 0.3 * i).toArray();
        for (double offset : new double[] {-9, 0, 9}) {
            List<LawMean> means = TrapezoidMeans.of(
                    gamma(shape),
                    Arrays.stream(logS).map(log -> offset + Math.log(k) - log).toArray(),
                    planFor(k),
                    (rows, y, out, errors, n) -> {
                        for (int i = 0; i < n; i++) {
                            out[i] = k * y[i] - Math.exp(y[i] + logS[rows[i]]);
                        }
                    });
            for (int i = 0; i < logS.length; i++) {
                double truth = logMoment(shape, k, logS[i]);
                assertThat(means.get(i).logMean())
                        .as("log s = %s", logS[i])
                        .isCloseTo(truth, within(5e-8 + 1e-13 * Math.abs(truth)));
            }
        }
    }

    /** E V exp(−t V) is α t^(α − 1) exp(−t^α). The left edge of the density sharpens as α nears 1. */
    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.5, 0.7, 0.8, 0.9, 0.97, 0.99999})
    void theEdgeOfAStableLawIsResolved(double alpha) {
        PanelLaw law = PanelLaw.continuous(new StableDensity(alpha)::logAt, 0);
        for (int values : new int[] {1, 30}) {
            for (double depth = 1e-4; depth < 100; depth *= 1.9) {
                double logT = Math.log(depth) / alpha;
                assertThat(mean(law, -logT, values, y -> y - Math.exp(y + logT)).logMean())
                        .isCloseTo(Math.log(alpha) + (alpha - 1) * logT - depth, within(5e-8));
            }
        }
    }

    /** Two equal parts of the mean, with a deep valley between them: the second lies to the right, or at the law's centre. */
    @ParameterizedTest
    @CsvSource({"-12, -7.7", "-12, -8.5", "-7, -2.6", "3, 0.7"})
    void aSecondPeakIsFound(double guess, double second) {
        int k = 100;
        DoubleUnaryOperator logS = peak -> Math.log(Math.max(1e-3, (2 + k) * Math.exp(-peak) - 1));
        double near = logS.applyAsDouble(guess);
        double far = logS.applyAsDouble(second);
        LawMean mean = mean(
                gamma(2),
                guess,
                k,
                y -> k * y
                        + LogScale.add(
                                -Math.exp(y + near) - logMoment(2, k, near),
                                -Math.exp(y + far) - logMoment(2, k, far)));
        assertThat(mean.logMean()).isCloseTo(Math.log(2), within(5e-8));
    }

    @Test
    void oneSmoothPeakNeedsFewPointsWhichAlsoGiveItsPosterior() {
        AtomicInteger points = new AtomicInteger();
        LawMean mean = mean(gamma(2), 0, 30, y -> {
            points.incrementAndGet();
            return 10 * (y - Math.exp(y));
        });
        assertThat(points.get()).isLessThan(40);
        DoubleAdder posteriorMean = new DoubleAdder();
        DoubleAdder otherMean = new DoubleAdder();
        mean.forEachPoint(0, (y, logWeight, share) -> {
            posteriorMean.add(share * Math.exp(y));
            otherMean.add(Math.exp(logWeight + 11 * (y - Math.exp(y))));
        });
        assertThat(posteriorMean.sum()).isCloseTo(12 / 11.0, within(1e-7));
        assertThat(Math.log(otherMean.sum())).isCloseTo(logMoment(2, 11, Math.log(11)), within(1e-7));
    }
}
