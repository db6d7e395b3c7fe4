package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.math.BigInteger;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChainRuleTableTest {
    private static final double[] LOG_X = {
        -1e9, -745, -341, -339, -30, -1, -1e-310, 0, 1e-310, 1e-9, 0.3, 5, 339, 341, 710, 1e9
    };

    private static double[][] sums(ChainRuleTable table, double[] logWeights, double[] logX) {
        double[][] out = new double[logWeights.length][logX.length];
        table.applyToPowers(logWeights, logX, 1, logWeights.length, out, logX.length);
        return out;
    }

    @Test
    void stirlingNumbersSumToTheBellNumbers() {
        double[][] logBell = sums(ChainRuleTable.stirling(), new double[150], new double[] {0});
        BigInteger[] row = {BigInteger.ONE};
        for (double[] actual : logBell) {
            BigInteger bell = row[row.length - 1];
            double expected = Math.log(bell.doubleValue());
            assertThat(actual[0]).isCloseTo(expected, within(1e-14 * (1 + expected)));
            BigInteger[] next = new BigInteger[row.length + 1];
            next[0] = bell;
            for (int k = 0; k < row.length; k++) {
                next[k + 1] = next[k].add(row[k]);
            }
            row = next;
        }
    }

    @ParameterizedTest
    @CsvSource({"0.5, 0", "0.5, 3", "0.5, -40", "1e-4, 0", "1, 0"})
    void aSumOfPowersEqualsTheSumOfItsTerms(double alpha, double slope) {
        int highest = 130;
        ChainRuleTable table = ChainRuleTable.power(alpha);
        double[] logWeights = new double[highest];
        Arrays.setAll(logWeights, k -> slope * k);
        double[][] actual = sums(table, logWeights, LOG_X);
        for (int m = 1; m <= highest; m++) {
            for (int i = 0; i < LOG_X.length; i++) {
                double expected = Double.NEGATIVE_INFINITY;
                for (int k = 1; k <= m; k++) {
                    expected = LogScale.add(expected, table.row(m)[k - 1] + logWeights[k - 1] + k * LOG_X[i]);
                }
                assertThat(actual[m - 1][i]).isCloseTo(expected, within(1e-14 * (m + Math.abs(expected))));
            }
        }
    }

    @Test
    void zeroAndInfinityPassThrough() {
        double[] ends = {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
        for (double[] sum : sums(ChainRuleTable.power(0.5), new double[20], ends)) {
            assertThat(sum).containsExactly(ends);
        }
    }
}
