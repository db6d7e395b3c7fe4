package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class ScratchTest {
    private static double[] escaped() {
        try (Scratch scratch = Scratch.open()) {
            return scratch.filled(1, 4);
        }
    }

    @Test
    void anArrayThatOutlivesItsScopeHoldsNoNumbersAndIsNotLentAgain() {
        double[] late = escaped();
        try (Scratch scratch = Scratch.open()) {
            assertThat(scratch.filled(2, 4)).isNotSameAs(late);
            assertThat(Arrays.stream(late)).allMatch(value -> value.isNaN());
        }
    }

    @Test
    void aLateWriteFails() {
        Scratch outer = Scratch.open();
        escaped()[0] = 3;
        assertThatThrownBy(outer::close).hasMessageContaining("written after");
    }

    @Test
    void onlyTheInnermostOpenScopeLends() {
        try (Scratch outer = Scratch.open()) {
            Scratch inner = Scratch.open();
            assertThatThrownBy(() -> outer.doubles(1)).hasMessageContaining("innermost");
            inner.close();
            assertThatThrownBy(() -> inner.ints(1)).hasMessageContaining("innermost");
        }
    }
}
