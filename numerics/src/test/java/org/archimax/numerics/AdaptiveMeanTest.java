package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdaptiveMeanTest {
    private static PanelLaw gamma(double shape) {
        return PanelLaw.continuous(y -> GammaDensity.logAt(y, Math.log(shape)), Math.log(shape));
    }

    /** A geometric count, with P(K = k) = (1 − r) r^(k − 1). */
    private static PanelLaw geometric(double ratio) {
        return PanelLaw.ofLogCount(logK -> Math.log1p(-ratio) + Math.expm1(logK) * Math.log(ratio));
    }

    /** log E V^k exp(−s V) for a gamma variable. */
    private static double logMoment(double shape, int k, double logS) {
        return Vectors.sum(k, j -> Math.log(shape + j)) - (shape + k) * LogScale.log1pExp(logS);
    }

    private static void assertNineDigits(AdaptiveMean mean, double logTruth) {
        double allowed = AdaptiveMean.attainable(AdaptiveMean.FULL_ACCURACY, logTruth);
        assertThat(mean.error()).isLessThanOrEqualTo(allowed);
        assertThat(mean.logMean()).isCloseTo(logTruth, within(2 * allowed));
    }

    /** The guess is often far from the peak, on either side. */
    @ParameterizedTest
    @CsvSource({"0.002, 1", "0.3, 0", "1.5, 2", "4, 50", "4, 1000", "2000, 30"})
    void gammaMomentsKeepTheirDigitsFromAnyGuess(double shape, int k) {
        double[] logS = Vectors.of(81, i -> 0.75 * (i - 40));
        for (double offset : new double[] {-9, 0, 9}) {
            List<AdaptiveMean> means = AdaptiveMean.of(
                    gamma(shape),
                    Vectors.map(logS, log -> offset - log),
                    AdaptiveMean.Plan.ACCURATE,
                    (rows, y, out, errors, n) -> {
                        for (int i = 0; i < n; i++) {
                            out[i] = k * y[i] - Math.exp(y[i] + logS[rows[i]]);
                        }
                    });
            IntStream.range(0, logS.length).forEach(i -> assertNineDigits(means.get(i), logMoment(shape, k, logS[i])));
        }
    }

    /** E exp(−s K) = (1 − r) / (e^s − r). */
    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 0.3, 0.9, 0.995, 1 - 1e-9})
    void aCountPassesFromItsAtomsToItsSmoothTail(double ratio) {
        PanelLaw law = geometric(ratio);
        for (double s = 1e-12; s < 300; s *= 1.7) {
            double rate = s;
            assertNineDigits(
                    AdaptiveMean.of(law, -Math.log(s), y -> -rate * Math.exp(y)),
                    -Math.log1p(Math.expm1(s) / (1 - ratio)));
        }
    }

    /**
     * E exp(−t V) is exp(−t^α), and E V exp(−t V) its derivative. The left edge of the density sharpens as α nears 1.
     */
    @ParameterizedTest
    @ValueSource(doubles = {0.02, 0.1, 0.5, 0.59, 0.61, 0.8, 0.97, 0.99999})
    void theStableDensityHasItsLaplaceTransform(double alpha) {
        PanelLaw law = PanelLaw.continuous(new StableDensity(alpha)::logAt, 0);
        for (double depth : new double[] {1e-6, 0.1, 1, 30, 500}) {
            double logT = Math.log(depth) / alpha;
            assertNineDigits(AdaptiveMean.of(law, -logT, y -> -Math.exp(y + logT)), -depth);
            assertNineDigits(
                    AdaptiveMean.of(law, -logT, y -> y - Math.exp(y + logT)),
                    Math.log(alpha) + (alpha - 1) * logT - depth);
        }
    }

    /** The function is largest at K = 1000 and beyond, where the law has no mass to speak of. */
    @Test
    void aPeakAtTheCentreOfTheLawIsFoundFromAFarGuess() {
        DoubleUnaryOperator logFunction = y -> 2 * LogScale.log1mExp(-1e-3 * Math.exp(y));
        double truth =
                Vectors.sum(40, k -> 0.9 * Math.pow(0.1, k) * Math.exp(logFunction.applyAsDouble(Math.log(k + 1))));
        assertNineDigits(AdaptiveMean.of(geometric(0.1), Math.log(1e3), logFunction), Math.log(truth));
    }

    /** Two equal parts of the mean, with a deep valley between them. The second lies to the right, or at the centre. */
    @ParameterizedTest
    @CsvSource({"-12, -7.7", "-12, -8.5", "-7, -2.6", "3, 0.7"})
    void aSecondPeakIsFound(double guess, double second) {
        int k = 100;
        DoubleUnaryOperator logS = peak -> Math.log(Math.max(1e-3, (2 + k) * Math.exp(-peak) - 1));
        double near = logS.applyAsDouble(guess);
        double far = logS.applyAsDouble(second);
        AdaptiveMean.Plan plan = new AdaptiveMean.Plan(1, 0, Math.log(k), AdaptiveMean.FULL_ACCURACY);
        AdaptiveMean mean = AdaptiveMean.of(gamma(2), new double[] {guess}, plan, (rows, y, out, errors, n) -> {
                    for (int i = 0; i < n; i++) {
                        out[i] = k * y[i]
                                + LogScale.add(
                                        -Math.exp(y[i] + near) - logMoment(2, k, near),
                                        -Math.exp(y[i] + far) - logMoment(2, k, far));
                    }
                })
                .get(0);
        assertNineDigits(mean, Math.log(2));
    }

    /**
     * A count times a nearly constant stable variable has a narrow peak at each atom, and E exp(−t V) = E exp(−t^α K).
     */
    @Test
    void aMixtureWithANarrowPeakAtEachAtomKeepsThemAll() {
        double alpha = 0.999;
        PanelLaw law =
                PanelLaw.continuous(geometric(0.3).mixing(new StableDensity(alpha).tabulated(0), y -> alpha * y), 0);
        assertNineDigits(
                AdaptiveMean.of(law, 0, y -> -0.2 * Math.exp(y)), -Math.log1p(Math.expm1(Math.pow(0.2, alpha)) / 0.7));
    }

    /** The rule cannot resolve a jump, so it must say about how far it is off. P(V ≤ 1.3) = 1 − exp(−1.3). */
    @Test
    void theErrorThatCannotBeRemovedIsReported() {
        AdaptiveMean mean = AdaptiveMean.of(gamma(1), 0, y -> y <= Math.log(1.3) ? 0 : Double.NEGATIVE_INFINITY);
        assertThat(mean.error()).isBetween(AdaptiveMean.FULL_ACCURACY, 1e-5);
        assertThat(mean.logMean()).isCloseTo(LogScale.log1mExp(-1.3), within(2 * mean.error()));
    }

    @Test
    void aFunctionThatIsZeroOrNotANumberHasAnUnknownError() {
        assertThat(AdaptiveMean.of(gamma(1), 0, y -> Double.NEGATIVE_INFINITY).error())
                .isInfinite();
        assertThat(AdaptiveMean.of(gamma(1), 0, y -> Double.NaN).error()).isInfinite();
    }

    @Test
    void theErrorOfTheFunctionIsPassedOnAndThePointsGiveThePosterior() {
        AdaptiveMean mean = AdaptiveMean.of(
                        gamma(2), new double[1], AdaptiveMean.Plan.ACCURATE, (rows, y, out, errors, n) -> {
                            for (int i = 0; i < n; i++) {
                                out[i] = 10 * (y[i] - Math.exp(y[i]));
                                errors[i] = 1e-4;
                            }
                        })
                .get(0);
        assertThat(mean.error()).isCloseTo(1e-4, within(1e-8));
        DoubleAdder posteriorMean = new DoubleAdder();
        mean.forEachPoint(0, (y, logWeight, share) -> posteriorMean.add(share * Math.exp(y)));
        assertThat(posteriorMean.sum()).isCloseTo(12 / 11.0, within(1e-8));
    }
}
