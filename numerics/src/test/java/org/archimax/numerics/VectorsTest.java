package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class VectorsTest {
    @Test
    void indicesThatPassATestComeInOrder() {
        assertThat(Vectors.where(7, i -> i % 3 == 1)).containsExactly(1, 4);
        assertThat(Vectors.where(3, i -> false)).isEmpty();
        assertThat(Vectors.indices(3)).containsExactly(0, 1, 2);
        assertThat(Vectors.any(3, i -> i == 2)).isTrue();
        assertThat(Vectors.any(3, i -> i == 3)).isFalse();
    }

    @Test
    void arithmeticChangesOnlyTheSumThatItIsGiven() {
        double[] x = Vectors.of(3, i -> i + 1);
        double[] squares = Vectors.map(x, value -> value * value);
        assertThat(Vectors.differenceQuotients(x, squares, 0.5)).containsExactly(0, 4, 12);
        assertThat(Vectors.dot(x, squares)).isEqualTo(Vectors.sum(4, i -> i * i * i));
        Vectors.add(squares, -2, x);
        assertThat(squares).containsExactly(-1, 0, 3);
        assertThat(x).containsExactly(1, 2, 3);
    }
}
