package org.archimax.internal.evaluation.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.archimax.result.Estimate;
import org.junit.jupiter.api.Test;

class RowResultsTest {
    private static final double UNKNOWN = Double.POSITIVE_INFINITY;

    private static Estimate improved(RowResults first, RowResults second) {
        first.improve(0, second, 0);
        return first.likelihood(0, 0);
    }

    private static void assertIs(Estimate result, double value, double error) {
        assertThat(new double[] {result.value(), result.standardError()})
                .containsExactly(new double[] {value, error}, within(1e-12));
    }

    @Test
    void theSmallerErrorWins() {
        assertIs(improved(RowResults.of(0, 0.5, 0.01), RowResults.of(0, 0.51, 0.001)), 0.51, 0.001);
        assertIs(improved(RowResults.of(0, 0.51, 0.001), RowResults.of(0, 0.5, 0.01)), 0.51, 0.001);
    }

    @Test
    void aContradictionWidensTheError() {
        assertIs(improved(RowResults.of(0, 0.4, 0.002), RowResults.of(0, 0.15, 0.0001)), 0.15, 0.25);
    }

    @Test
    void aFailureNeverReplacesAResult() {
        assertIs(improved(RowResults.of(0, 0.5, 0.01), RowResults.of(Double.NaN, 1, 0)), 0.5, 0.01);
        assertIs(improved(RowResults.of(Double.NaN, 1, 0), RowResults.of(0, 0.5, 0.01)), 0.5, 0.01);
        assertIs(improved(RowResults.of(0, 0.5, 0.01), RowResults.of(0, 0.1, UNKNOWN)), 0.5, 0.01);
    }

    @Test
    void aBoundTakesAValueThatLiesWithinIt() {
        assertIs(improved(RowResults.of(0, 0, 0.01), RowResults.of(0, 0.002, UNKNOWN)), 0.002, 0.01);
        assertIs(improved(RowResults.of(0, 0.002, UNKNOWN), RowResults.of(0, 0, 0.01)), 0.002, 0.01);
        assertIs(improved(RowResults.of(0, 0, 0.01), RowResults.of(0, 0.2, UNKNOWN)), 0, 0.01);
    }

    @Test
    void aComputedZeroIsNeverExact() {
        assertThat(RowResults.of(Double.NEGATIVE_INFINITY, 1, 0)
                        .withoutExactZeros()
                        .likelihood(0, 0)
                        .standardError())
                .isPositive();
        assertThat(RowResults.of(-800, 1, 0).likelihood(0, 0).standardError()).isPositive();
        assertThat(RowResults.of(-700, 1, 0)
                        .withoutExactZeros()
                        .likelihood(0, 0)
                        .isExact())
                .isTrue();
    }
}
