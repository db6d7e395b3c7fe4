package org.archimax.internal.fit.scoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleBinaryOperator;
import org.archimax.internal.fit.data.RankedColumn;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EllipticalPairTest {
    @ParameterizedTest
    @CsvSource({
        "4, 0, 0.95, 0, 0.95",
        "4, 0.2, 0.23, 0.1, 0.5",
        "Infinity, 0.9, 1, 0, 0.7",
        "2, 0.96, 0.9601, 0.97, 0.9701"
    })
    void rectanglesAgreeWithTheBivariateCdf(double nu, double a, double b, double c, double d) {
        EllipticalPair pair = new EllipticalPair(nu);
        DoubleBinaryOperator cdf = (u, v) ->
                u == 0 || v == 0 ? 0 : u == 1 ? v : Math.exp(pair.law.logCdf(pair.quantile(u), pair.quantile(v), 0.7));
        double truth = Math.log(
                (cdf.applyAsDouble(b, d) - cdf.applyAsDouble(a, d) - cdf.applyAsDouble(b, c) + cdf.applyAsDouble(a, c))
                        / (b - a)
                        / (d - c));
        assertThat(pair.logLikelihoods(cell(a, b), cell(c, d), 0.7)[0]).isCloseTo(truth, within(1e-3));
        if (b - a < 1e-3) {
            assertThat(pair.logLikelihoods(cell(a, a), cell(c, c), 0.7)[0]).isCloseTo(truth, within(1e-2));
        }
    }

    private static RankedColumn cell(double lower, double upper) {
        return new RankedColumn(new double[] {lower}, new double[] {upper});
    }
}
