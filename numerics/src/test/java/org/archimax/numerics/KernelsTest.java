package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KernelsTest {
    private static final double[] SPECIAL = {
        0,
        -0.0,
        1,
        -1,
        Double.NaN,
        Double.POSITIVE_INFINITY,
        Double.NEGATIVE_INFINITY,
        Double.MIN_VALUE,
        Double.MIN_NORMAL,
        Double.MAX_VALUE,
        -Double.MAX_VALUE,
        709.78,
        709.79,
        -745.1,
        -745.2,
        -708.5,
        354.5,
        355.3,
        -354.5,
        -355.3,
        0x1p-512,
        0x1p512,
        0x1p-53,
        -0x1p-53,
        -1 + 0x1p-53,
        -0x1.8p52 * Math.log(2)
    };

    @FunctionalInterface
    interface Kernel {
        void apply(double[] x, double[] out, int n);
    }

    /** Special values, every exponent, and dense runs near 0, near 1 and over the range of exp. */
    private static double[] arguments() {
        SplittableRandom random = new SplittableRandom(1);
        return Stream.of(
                        Arrays.stream(SPECIAL),
                        random.longs(300_000).mapToDouble(Double::longBitsToDouble),
                        random.doubles(500_000, -2, 2),
                        random.doubles(100_000, 0.99, 1.01),
                        random.doubles(100_000, -40, 40),
                        random.doubles(100_000, -750, 750))
                .flatMapToDouble(stream -> stream)
                .toArray();
    }

    /** The reference is itself within 1 ulp of the truth, so 1 ulp from it is within 2 of the truth. */
    private static void check(Kernel kernel, DoubleUnaryOperator reference, double ulps, double[] all) {
        for (int from = 0; from < all.length; from += 1000) {
            double[] x = Arrays.copyOfRange(all, from, Math.min(all.length, from + 1000));
            double[] out = x.clone();
            kernel.apply(out, out, x.length);
            for (int i = 0; i < x.length; i++) {
                double expected = reference.applyAsDouble(x[i]);
                if (Double.compare(expected, out[i]) != 0
                        && !(Math.abs(out[i] - expected) <= ulps * Math.ulp(expected) && Double.isFinite(expected))) {
                    assertThat(out[i]).as("at %s", x[i]).isEqualTo(expected);
                }
            }
        }
    }

    @Test
    void stayWithinTwoUlpOverTheirWholeRange() {
        double[] x = arguments();
        check(Exp::exp, StrictMath::exp, 1, x);
        check(Exp::expm1, StrictMath::expm1, 1, x);
        check(Log::log, StrictMath::log, 1, x);
        check(Log::log1p, StrictMath::log1p, 1, x);
    }

    @Test
    void composedKernelsKeepTheirDigitsAtBothEnds() {
        double[] x = arguments();
        double[] negative = Arrays.stream(x).map(value -> -Math.abs(value)).toArray();
        DoubleUnaryOperator log1mExp =
                v -> v > -0.7 ? StrictMath.log(-StrictMath.expm1(v)) : StrictMath.log1p(-StrictMath.exp(v));
        check(Log::log1mExp, log1mExp, 4, negative);
        check(Log::log1pExp, v -> Math.max(v, 0) + StrictMath.log1p(StrictMath.exp(-Math.abs(v))), 4, x);
        check((in, out, n) -> Arrays.setAll(out, i -> LogScale.log1mExp(in[i])), log1mExp, 6, negative);
    }

    @Test
    void aValueHasTheSameBitsAloneAndInAnArrayColdOrWarm() {
        double[] x = Arrays.copyOfRange(arguments(), 300_000, 301_024);
        for (Kernel kernel : List.<Kernel>of(Exp::exp, Exp::expm1, Log::log, Log::log1p)) {
            double[] alone = Arrays.stream(x)
                    .map(value -> {
                        double[] one = {value};
                        kernel.apply(one, one, 1);
                        return one[0];
                    })
                    .toArray();
            double[] together = new double[x.length];
            for (int round = 0; round < 20_000; round++) {
                kernel.apply(x, together, x.length);
            }
            assertThat(Arrays.mismatch(alone, together)).isEqualTo(-1);
        }
    }

    @Test
    void withinNoticesEveryKindOfStray() {
        double[] x = new double[3000];
        assertThat(Columns.within(x, 0, 1, x.length)).isTrue();
        for (double stray : new double[] {
            -Double.MIN_VALUE, Math.nextUp(1.0), Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY
        }) {
            x[2999] = stray;
            assertThat(Columns.within(x, 0, 1, 3000)).as("%s", stray).isFalse();
            assertThat(Columns.within(x, 0, 1, 2999)).isTrue();
        }
    }
}
