package org.archimax.stdf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.apache.commons.numbers.gamma.LogGamma;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;
import org.archimax.api.Parameters;
import org.archimax.api.SmoothStdf;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DirichletTest {
    /**
     * D₂ℓ is P(G₁ < r G₂) for gamma variables of shapes α₁ and α₂ + 1, with r = x₂ α₁ / (x₁ α₂). For a tiny r that is
     * r^α₁ Γ(α₁ + α₂ + 1) / (Γ(α₁ + 1) Γ(α₂ + 1)). A strong frailty gives ratios that no double holds.
     */
    @ParameterizedTest
    @ValueSource(doubles = {100, 690, 740, 780, 960, 2000})
    void aDerivativeKeepsItsDigitsAtAnyRatio(double logRatio) {
        double first = 0.19;
        double second = 2;
        SmoothStdf stdf = (SmoothStdf)
                new Dirichlet().create(DNormTree.flat(Parameters.none().withVector("alpha", first, second), 2));
        record Unused(int points, RandomGenerator random) implements Effort {}
        double expected = first * (Math.log(first / second) - logRatio)
                + LogGamma.value(first + second + 1)
                - LogGamma.value(first + 1)
                - LogGamma.value(second + 1);
        assertThat(stdf.logPartial(new double[] {0, -logRatio}, new int[] {1}, new Unused(1, new SplittableRandom(1))))
                .isCloseTo(expected, within(1e-9));
    }
}
