package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ScaledSumsTest {
    private static final int ROWS = 40;

    /** The rows range from tame to far wider than a double, and some terms are zero. */
    private static double[][] logs(int count, SplittableRandom random) {
        return IntStream.range(0, count)
                .mapToObj(j -> IntStream.range(0, ROWS)
                        .mapToDouble(i -> i % 3 == 0 && random.nextBoolean()
                                ? Double.NEGATIVE_INFINITY
                                : j * (i - 20.0) + random.nextGaussian() * i * i)
                        .toArray())
                .toArray(double[][]::new);
    }

    private static void requireClose(double found, DoubleStream terms) {
        double truth = terms.reduce(Double.NEGATIVE_INFINITY, LogScale::add);
        if (Double.isInfinite(truth)) {
            assertThat(found).isEqualTo(truth);
        } else {
            assertThat(found).isCloseTo(truth, within(4e-12));
        }
    }

    @Test
    void convolutionsKeepTheDigitsOfEveryCoefficient() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] a = logs(12, random);
        double[][] b = logs(20, random);
        double[][] out = new double[29][ROWS];
        ScaledSums.convolve(a, b, 2, out, ROWS);
        IntStream.range(0, out.length)
                .forEach(k -> IntStream.range(0, ROWS)
                        .forEach(i -> requireClose(
                                out[k][i],
                                IntStream.range(0, a.length)
                                        .filter(j -> k + 2 - j >= 0 && k + 2 - j < b.length)
                                        .mapToDouble(j -> a[j][i] + b[k + 2 - j][i]))));
    }

    @Test
    void transformsKeepTheDigitsOfEverySum() {
        double[][] terms = logs(120, new SplittableRandom(2));
        ChainRuleTable table = ChainRuleTable.power(0.05);
        double[][] out = new double[120][ROWS];
        table.apply(terms, 1, 120, out, ROWS);
        IntStream.range(0, out.length)
                .forEach(k -> IntStream.range(0, ROWS)
                        .forEach(i -> requireClose(
                                out[k][i],
                                IntStream.rangeClosed(0, k).mapToDouble(j -> table.row(k + 1)[j] + terms[j][i]))));
    }
}
