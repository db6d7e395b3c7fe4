package org.archimax.internal.fit.selection;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class FinalChoiceTest {
    private static double choice(Double... scores) {
        return FinalChoice.of(List.of(scores), (one, other) -> one - other, 4);
    }

    @Test
    void theSimplestModelWinsUnlessAnotherIsAheadByMoreThanTheEvidence() {
        assertThat(choice(100.0, 103.9, 90.0)).isEqualTo(100);
        assertThat(choice(100.0, 104.1, 107.0)).isEqualTo(104.1);
        assertThat(choice(100.0, 104.1, 109.0)).isEqualTo(109);
        assertThat(choice(-5.0)).isEqualTo(-5);
    }

    @Test
    void ifEveryModelIsBeatenTheOneLeastBehindWins() {
        double[][] leads = {{0, 9, -7}, {-9, 0, 5}, {7, -5, 0}};
        assertThat(FinalChoice.of(List.of(0, 1, 2), (one, other) -> leads[one][other], 4))
                .isEqualTo(2);
    }
}
