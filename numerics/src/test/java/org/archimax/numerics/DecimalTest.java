package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalTest {
    @Test
    void hasTheDigitsOfAnIndependentSchubfachWriter() {
        SplittableRandom random = new SplittableRandom(2);
        Stream.of(
                        random.longs(200_000).mapToDouble(Double::longBitsToDouble),
                        random.doubles(200_000),
                        random.ints(20_000, 0, 1_000_000).mapToDouble(k -> k / 1000.0),
                        IntStream.range(-1060, 1024).mapToDouble(e -> Math.scalb(1.0, e)),
                        IntStream.range(-320, 309).mapToDouble(e -> Double.parseDouble("1e" + e)))
                .flatMapToDouble(stream -> stream)
                .filter(Double::isFinite)
                .forEach(value -> assertThat(new BigDecimal(Decimal.of(value)))
                        .isEqualByComparingTo(new BigDecimal(NumberOutput.toString(value, true))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0",
                "-0",
                "1",
                "-2.5",
                "1000",
                "0.001",
                "9.9e-4",
                "123456789012345",
                "1e15",
                "5e-324",
                "1.7976931348623157e308",
                "-2.2250738585072014e-308",
                "2e23",
                "NaN",
                "-Infinity"
            })
    void writesTheShortestForm(String text) {
        assertThat(Decimal.of(Double.parseDouble(text))).isEqualTo(text);
    }
}
