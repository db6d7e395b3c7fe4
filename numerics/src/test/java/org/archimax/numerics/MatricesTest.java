package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class MatricesTest {
    @Test
    void aCovarianceLeavesItsColumnsAsTheyAre() {
        double[][] columns = {{1, 2, 6}, {4, 0, 2}};
        double[][] covariance = Matrices.covariance(columns);
        assertThat(covariance[0]).containsExactly(new double[] {7, -1}, within(1e-12));
        assertThat(covariance[1]).containsExactly(new double[] {-1, 4}, within(1e-12));
        assertThat(columns).isDeepEqualTo(new double[][] {{1, 2, 6}, {4, 0, 2}});
    }
}
