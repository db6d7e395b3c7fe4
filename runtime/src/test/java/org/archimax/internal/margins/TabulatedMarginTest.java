package org.archimax.internal.margins;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TabulatedMarginTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "normal, mean: 1, sd: 2",
                "lognormal, mu: 0, sigma: 3",
                "t, location: 0, scale: 1, nu: 0.7",
                "gamma, shape: 0.05, scale: 1",
                "gamma, shape: 500, scale: 1",
                "exponential, rate: 2",
                "weibull, shape: 0.3, scale: 1",
                "pareto, shape: 0.5, scale: 1",
                "gev, location: 0, scale: 1, shape: -0.4",
                "gpd, location: 0, scale: 1, shape: 0.2",
                "beta, alpha: 0.3, beta: 5",
                "empirical, probabilities: [0, 0.3, 0.3, 0.6, 1], quantiles: [1, 2, 3, 3, 7]",
                "empirical, probabilities: [0.1, 0.1, 0.9, 0.9], quantiles: [1, 2, 3, 4]",
                "empirical-gpd, probabilities: [0.1, 0.5, 0.9], quantiles: [-2, 1, 3], scale: 2, shape: 0.4,"
                        + " lower-scale: 1, lower-shape: 0",
                "burr, shape1: 0.7, shape2: 3, scale: 2",
                "log-logistic, shape: 0.8, scale: 1",
                "pearson3, mean: 100, sd: 2, skew: -0.7",
                "lognormal, mu: 0, sigma: 1, truncation: 30",
                "poisson, mean: 3, truncation: 0",
                "poisson, mean: 20",
                "negative-binomial, mean: 200, size: 0.3"
            })
    void samplesHaveTheExactQuantilesInOrder(String text) {
        Margin margin = Model.parse("{variables: [a], margins: {a: {family: " + text + "}}}")
                .margins()
                .get("a");
        MarginDistribution distribution = MarginFamily.distribution("a", margin, List.of(), 28);
        SplittableRandom random = new SplittableRandom(1);
        // Levels near both ends and in the middle, and either side of the joints of the pieces.
        double[] levels = IntStream.range(0, 3000)
                .mapToDouble(k -> k % 3 == 0
                        ? Math.scalb(1 + random.nextInt(16) / 16.0, -2 - random.nextInt(20))
                                * (1 + (k % 2 - 0.5) * 1e-9)
                        : k % 3 == 1 ? Math.exp(-25 * random.nextDouble()) / 2 : random.nextDouble() / 2)
                .flatMap(p -> DoubleStream.of(p, 1 - p))
                .sorted()
                .toArray();
        double[] values = levels.clone();
        distribution.quantiles(values, values.length);
        assertThat(values).isSorted();
        for (int i = 0; i < levels.length; i++) {
            double exact = distribution.quantile(levels[i]);
            assertThat(values[i]).as("at %s", levels[i]).isCloseTo(exact, within(1e-12 * Math.abs(exact)));
        }
    }
}
