package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PanelMeansTest {
    /** E V^k exp(−s V) is known for a gamma variable. The guess is often far from the peak, on either side. */
    @ParameterizedTest
    @CsvSource({"0.002, 1", "0.3, 0", "1.5, 2", "4, 50", "4, 1000", "2000, 30"})
    void gammaMomentsKeepTheirDigitsFromAnyGuess(double shape, int k) {
        PanelLaw law = PanelLaw.continuous(y -> GammaDensity.logAt(y, Math.log(shape)), Math.log(shape));
        double[] logS =
                IntStream.rangeClosed(-40, 40).mapToDouble(i -> 0.75 * i).toArray();
        for (double offset : new double[] {-9, 0, 9}) {
            List<PanelMeans> means = PanelMeans.of(
                    law,
                    Arrays.stream(logS).map(log -> offset - log).toArray(),
                    PanelMeans.Plan.ACCURATE,
                    (rows, y, out, errors, n) -> {
                        for (int i = 0; i < n; i++) {
                            out[i] = k * y[i] - Math.exp(y[i] + logS[rows[i]]);
                        }
                    });
            for (int i = 0; i < logS.length; i++) {
                double truth = IntStream.range(0, k)
                                .mapToDouble(j -> Math.log(shape + j))
                                .sum()
                        - (shape + k) * LogScale.log1pExp(logS[i]);
                assertThat(means.get(i).logMean())
                        .as("log s = %s", logS[i])
                        .isCloseTo(truth, within(5e-8 + 1e-13 * Math.abs(truth)));
            }
        }
    }

    /** A geometric count with the ratio r has E exp(−s K) = (1 − r) / (e^s − r). */
    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 0.3, 0.9, 0.995, 1 - 1e-9})
    void aCountPassesFromItsAtomsToItsSmoothTail(double ratio) {
        PanelLaw law = PanelLaw.ofLogCount(logK -> Math.log1p(-ratio) + Math.expm1(logK) * Math.log(ratio));
        for (double s = 1e-12; s < 300; s *= 1.7) {
            double rate = s;
            double found = PanelMeans.of(
                            law, new double[] {-Math.log(s)}, PanelMeans.Plan.ACCURATE, (rows, y, out, errors, n) -> {
                                for (int i = 0; i < n; i++) {
                                    out[i] = -rate * Math.exp(y[i]);
                                }
                            })
                    .get(0)
                    .logMean();
            assertThat(found).as("s = %s", s).isCloseTo(-Math.log1p(Math.expm1(s) / (1 - ratio)), within(5e-8));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.02, 0.5, 0.59, 0.61, 0.97, 0.99999})
    void theStableDensityHasItsLaplaceTransform(double alpha) {
        PanelLaw law = PanelLaw.continuous(new StableDensity(alpha)::logAt, 0);
        for (double depth : new double[] {1e-6, 0.1, 1, 30, 500}) {
            double logT = Math.log(depth) / alpha;
            double found = PanelMeans.of(
                            law, new double[] {-logT}, PanelMeans.Plan.ACCURATE, (rows, y, out, errors, n) -> {
                                for (int i = 0; i < n; i++) {
                                    out[i] = -Math.exp(y[i] + logT);
                                }
                            })
                    .get(0)
                    .logMean();
            assertThat(found).isCloseTo(-depth, within(5e-8));
        }
    }
}
