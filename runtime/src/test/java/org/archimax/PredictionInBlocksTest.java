package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.archimax.fit.Observations;
import org.archimax.result.Prediction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Predictions given several values of one max-stable block, against the share of a conditional sample that lies below
 * them.
 */
class PredictionInBlocksTest {
    private static final int ROWS = 200_000;

    private static Copula copula(String model) {
        return Fixtures.copula("variables: 5, "
                + model.replace("SITES", "sites: [[0, 0], [1, 0], [0, 2], [1.5, 1], [0.5, 0.5]], smoothness: 1.2"));
    }

    private static Prediction predict(Copula copula, double[] values, double... levels) {
        double[] row = Arrays.copyOf(values, values.length + 1);
        row[values.length] = Double.NaN;
        return copula.predict(Observations.ofRows(copula.variables(), new double[][] {row}), levels)
                .get(0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            stdf: {family: husler-reiss, range: 2, SITES} | 0.9 0.8 0.95 0.6 | 0.05
            stdf: {family: extremal-t, nu: 3, range: 2, SITES} | 0.1 0.05 0.2 0.3 | 0.05
            frailty: {family: gumbel, theta: 1.3}, stdf: {family: schlather, range: 3, SITES} | 0.91 0.89 0.89 0.9 | 0.001
            frailty: {family: clayton, theta: 1}, stdf: {family: husler-reiss, range: 30, SITES} | 0.35 0.2 0.27 0.32 | 0.001
            frailty: {family: joe, theta: 1.6}, stdf: {family: husler-reiss, range: 2, SITES}, flip: [u1, u5] | 0.2 0.7 0.9 0.8 | 0.01
            """)
    void theQuantilesHaveTheirLevels(String model, String given, double tail) {
        Copula copula = copula(model);
        double[] values =
                Arrays.stream(given.split(" ")).mapToDouble(Double::parseDouble).toArray();
        double[][] columns = new double[5][ROWS];
        copula.given(IntStream.range(0, 4)
                        .mapToObj(j -> "u" + (j + 1) + "=" + values[j])
                        .toArray(String[]::new))
                .sampleInto(columns, 0, 1);
        double[] levels = {tail, 0.5, 1 - tail};

        Prediction cell = predict(copula, values, levels);

        assertThat(cell.warning()).isEmpty();
        assertThat(cell.levelError()).isPositive().isLessThanOrEqualTo(2.5e-3);
        for (int k = 0; k < levels.length; k++) {
            double quantile = cell.quantiles().get(k);
            double below = Arrays.stream(columns[4]).filter(u -> u <= quantile).count();
            double p = levels[k];
            double error = Math.min(cell.levelError(), 0.05 * Math.min(p, 1 - p));
            assertThat(below / ROWS).isCloseTo(p, within(4 * Math.hypot(error, Math.sqrt(p * (1 - p) / ROWS))));
        }
    }

    @Test
    void aFinerAccuracyIsMet() {
        Copula copula = copula("stdf: {family: husler-reiss, range: 2, SITES}");
        Prediction cell = predict(copula.withAccuracy(2e-5), new double[] {0.9, 0.8, 0.95, 0.6}, 0.5);
        assertThat(cell.levelError()).isLessThanOrEqualTo(2e-5);
        Fixtures.assertWithinError(
                copula.given("u1=0.9", "u2=0.8", "u3=0.95", "u4=0.6")
                        .cdf(new double[][] {{1, 1, 1, 1, cell.quantiles().get(0)}})
                        .get(0),
                0.5,
                4 * cell.levelError());
    }
}
