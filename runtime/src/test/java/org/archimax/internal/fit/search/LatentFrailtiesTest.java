package org.archimax.internal.fit.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.archimax.Archimax;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.plugins.Catalog;
import org.archimax.model.Model;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rows of a known model, once their frailties are removed, must be rows of its block. */
class LatentFrailtiesTest {
    private static final int ROWS = 4000;

    /** The block's correlation of −0.5 has a Kendall's tau of −1/3, and the frailty makes that of the rows positive. */
    @ParameterizedTest
    @CsvSource({"clayton, 0", "gumbel, 0", "frank, 0.6"})
    void theLevelsAreUniformAndHaveTheBlocksTau(String family, double censoredBelow) {
        try (Archimax archimax = Archimax.create()) {
            Model model = Model.parse("{variables: 3, frailty: {family: " + family
                    + ", tau: 0.5}, stdf: {family: t, nu: 6, correlation: [[1, -0.5, 0], [-0.5, 1, 0], [0, 0, 1]]}}");
            double[][] u = new double[3][ROWS];
            archimax.copula(model).sampleInto(u, 0, 1);
            RankedColumn censored = RankedColumn.of(
                    ROWS, i -> u[2][i] < censoredBelow ? 0 : u[2][i], i -> Math.max(censoredBelow, u[2][i]));
            PseudoObservations whole = PseudoObservations.of(u, false);
            double[][] levels = LatentFrailties.sample(
                            ModelCompiler.compile(model, Catalog.of(archimax)),
                            whole.with(j -> j == 2 ? censored : whole.column(j)),
                            new RandomStream(1, 0))
                    .lower();
            assertThat(new Ranks(u[0]).kendallTau(new Ranks(u[1]))).isGreaterThan(0.25);
            assertThat(new Ranks(levels[0]).kendallTau(new Ranks(levels[1]))).isCloseTo(-1 / 3.0, within(0.035));
            for (double p : new double[] {0.1, 0.5, 0.9}) {
                assertThat(Vectors.sum(ROWS, i -> levels[0][i] < p ? 1 : 0) / ROWS)
                        .isCloseTo(p, within(0.03));
            }
        }
    }

    @Test
    void aTieBecomesTheIntervalOfItsRanksAndOtherValuesStay() {
        RankedColumn column = PseudoObservations.of(new double[][] {{0.125, 0.5, 0.5, 0.875}}, false)
                .withTiesAsIntervals()
                .column(0);
        assertThat(column.lower).containsExactly(0.125, 0.25, 0.25, 0.875);
        assertThat(column.upper).containsExactly(0.125, 0.75, 0.75, 0.875);
    }
}
