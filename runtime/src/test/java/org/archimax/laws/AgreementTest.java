package org.archimax.laws;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.SplittableRandom;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.junit.jupiter.api.Test;

/** Each comparison passes what chance or rounding explains, and fails what they do not. */
class AgreementTest {
    @Test
    void exactResultsMustAgreeToNineDigits() {
        Agreement.requireEqual("p", Estimate.exact(1e-50), Estimate.exact(1.000000001e-50), 0);
        assertThatThrownBy(() -> Agreement.requireEqual("p", Estimate.exact(1e-50), Estimate.exact(1.0000001e-50), 0))
                .hasMessageContaining("p: 1e-50 +- 0");
    }

    @Test
    void estimatesMustAgreeWithinTheirErrors() {
        Agreement.requireEqual("p", new Estimate(0.5, 0.01), Estimate.exact(0.54), 0);
        assertThatThrownBy(() -> Agreement.requireEqual("p", new Estimate(0.5, 0.01), Estimate.exact(0.57), 0))
                .isInstanceOf(AssertionError.class);
    }

    @Test
    void aCountMustSuitItsProbability() {
        Agreement.requireFrequency("p", Estimate.exact(0.3), 3100, 10_000);
        Agreement.requireFrequency("p", Estimate.exact(1e-4), 5, 10_000);
        assertThatThrownBy(() -> Agreement.requireFrequency("p", Estimate.exact(0.3), 3400, 10_000))
                .hasMessageContaining("3400 of 10000");
        assertThatThrownBy(() -> Agreement.requireFrequency("p", Estimate.exact(1e-56), 20, 10_000))
                .isInstanceOf(AssertionError.class);
    }

    @Test
    void valuesMustBeUniform() {
        double[] uniform = new SplittableRandom(1).doubles(1000).toArray();
        Agreement.requireUniform("z", uniform, 0);
        assertThatThrownBy(() -> Agreement.requireUniform("z", Vectors.map(uniform, u -> u * u), 0))
                .hasMessageContaining("not uniform");
    }
}
