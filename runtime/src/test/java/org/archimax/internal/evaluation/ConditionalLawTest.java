package org.archimax.internal.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleUnaryOperator;
import org.archimax.internal.evaluation.ConditionalLaw.Quantiles;
import org.archimax.internal.evaluation.rows.Cells;
import org.junit.jupiter.api.Test;

/** The search for a quantile, on laws whose quantiles are known. */
class ConditionalLawTest {
    private static Quantiles quantile(
            double level, DoubleUnaryOperator cdf, DoubleUnaryOperator density, double noise) {
        ConditionalLaw law = new ConditionalLaw(Cells.missing(1, 1).columns()[0], 1) {
            @Override
            void evaluate(int[] rows, double[] logU, double[] logCdf, double[] logDensity) {
                logCdf[0] = Math.log(cdf.applyAsDouble(Math.exp(logU[0])));
                logDensity[0] = Math.log(density.applyAsDouble(Math.exp(logU[0])));
                errors[0] = noise;
            }
        };
        double[] logOdds = {Math.log(level / (1 - level))};
        return law.quantiles(logOdds, logOdds.clone());
    }

    @Test
    void anExactLawGivesAnExactQuantile() {
        Quantiles found = quantile(0.25, u -> u * u, u -> 2 * u, 0);
        assertThat(found.levels()[0]).isCloseTo(0.5, within(1e-11));
        assertThat(found.error()).isZero();
    }

    @Test
    void aDensityThatIsFarTooHighDoesNotStallTheSearch() {
        Quantiles found = quantile(0.25, u -> u * u, u -> 1e9, 1e-5);
        assertThat(found.levels()[0]).isCloseTo(0.5, within(1e-5));
        assertThat(found.error()).isBetween(1e-5, 1.2e-5);
    }

    @Test
    void aStartAtWhichTheCdfIsNearlyOneDoesNotEndTheSearch() {
        Quantiles found = quantile(0.95, u -> 1 - Math.pow(1 - u, 5), u -> 5 * Math.pow(1 - u, 4), 1e-3);
        assertThat(1 - Math.pow(1 - found.levels()[0], 5)).isCloseTo(0.95, within(2e-4));
    }

    @Test
    void aLevelThatTheCdfJumpsOverShowsInTheError() {
        Quantiles found = quantile(0.5, u -> u < 0.4 ? u : u / 2 + 0.5, u -> u < 0.4 ? 1 : 0.5, 1e-5);
        assertThat(found.levels()[0]).isCloseTo(0.4, within(1e-9));
        assertThat(found.error()).isGreaterThan(0.099);
    }
}
