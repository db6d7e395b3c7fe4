package org.archimax.internal.evaluation.effort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class WeightedMeanTest {
    private static WeightedMean of(int n, DoubleUnaryOperator logOfUniform) {
        WeightedMean mean = new WeightedMean();
        SplittableRandom random = new SplittableRandom(1);
        for (int batch = 0; batch < 10; batch++) {
            mean.add(random.doubles(n / 10).map(logOfUniform).toArray(), n / 10);
        }
        return mean;
    }

    /** A uniform variable has the mean 1/2 and the relative standard deviation 1/√3. */
    @Test
    void boundedTermsFarOutsideTheRangeOfADoubleGiveTheirMeanAndError() {
        WeightedMean mean = of(10_000, u -> Math.log(u) - 5000);
        assertThat(mean.relativeError()).isCloseTo(0.01 / Math.sqrt(3), withinPercentage(5));
        assertThat(mean.logMean()).isCloseTo(Math.log(0.5) - 5000, within(4 * mean.relativeError()));
    }

    @Test
    void termsWithoutAVarianceOrAllZeroHaveAnUnknownError() {
        assertThat(of(10_000, u -> -Math.log(u)).relativeError()).isInfinite();
        assertThat(of(10_000, u -> Double.NEGATIVE_INFINITY).relativeError()).isInfinite();
    }
}
