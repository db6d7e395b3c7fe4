package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.model.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Claims in bands, nondetects, deductibles, low pressures and ages, each with a known right margin. */
class MarginCasesTest {
    private static final Path CASES = Run.ROOT.resolve("cli/src/test/resources/cases/margins");

    @TempDir
    Path folder;

    private Path model() {
        return folder.resolve("model.yaml");
    }

    private Run fit(Path data, Object... options) {
        return Run.with(
                "frailty: {family: clayton}",
                "",
                Stream.concat(Stream.of("fit", data, "--model", "-", "-o", model()), Arrays.stream(options))
                        .toArray());
    }

    private Run fit(String name, Object... options) {
        return fit(CASES.resolve(name + ".csv"), options);
    }

    private double saved(String key) {
        return Model.read(model()).margins().get("a").parameters().get(key);
    }

    @Test
    void theStartOfTheSupportMayLieInsideAnInterval() {
        fit("bands", "--margin", "a=pareto").out();
        assertThat(saved("scale")).isCloseTo(105.8, within(0.05));
        assertThat(saved("shape")).isCloseTo(1.593, within(0.001));
        fit("nondetects", "--margins", "gpd").out();
        assertThat(saved("location")).isCloseTo(0.153, within(0.001));
        assertThat(saved("scale")).isCloseTo(1.05, within(0.005));
        assertThat(saved("shape")).isCloseTo(0.51, within(0.005));
    }

    @Test
    void aDeductibleGivesTheWholeLawAndSamplesAboveIt() {
        fit("deductible", "--margin", "a=lognormal", "--truncated", "a=1000").out();
        assertThat(saved("mu")).isCloseTo(6.91, within(0.4));
        assertThat(saved("sigma")).isCloseTo(1.5, within(0.15));
        assertThat(Run.of("sample", model(), "-n", 20_000, "--seed", 1)
                        .out()
                        .lines()
                        .skip(1)
                        .mapToDouble(line -> Double.parseDouble(line.substring(0, line.indexOf(','))))
                        .min()
                        .orElseThrow())
                .isStrictlyBetween(1000.0, 1002.0);
        fit("deductible", "--margin", "a=lognormal", "--truncated", "a=1100")
                .assertMistake("deductible.csv:", "not above its truncation");
    }

    @Test
    void aColumnMayHoldEachRowsDeductible() throws IOException {
        RandomGenerator random = new SplittableRandom(1);
        Path data = Files.writeString(
                folder.resolve("claims.csv"),
                IntStream.range(0, 2000)
                        .mapToObj(i ->
                                (1 + i % 3 + random.nextExponential()) + "," + random.nextDouble() + "," + (1 + i % 3))
                        .collect(Collectors.joining("\n", "a,b,excess\n", "\n")));
        fit(data, "--margin", "a=exponential", "--truncated", "a=excess").out();
        assertThat(Model.read(model()).variables()).containsExactly("a", "b");
        assertThat(saved("rate")).isCloseTo(1, within(0.07));
        assertThat(saved("truncation")).isOne();
        fit(data, "--truncated", "a=excess").assertMistake("varies by row");
    }

    private double chanceOfBothBelow(String name, double x) {
        fit(name, "--margins", "empirical-gpd", "--tail", 0.9, "--lower").out();
        return Run.of("risk", model(), "--below", "a=" + x, "--below", "b=" + x, "--json")
                .number("probability");
    }

    @Test
    void shiftingAColumnShiftsItsMargin() {
        assertThat(chanceOfBothBelow("lows", 940))
                .isCloseTo(chanceOfBothBelow("lows-shifted", -60), withinPercentage(0.1))
                .isBetween(2e-4, 3e-4);
    }

    @Test
    void anAgeThatNoOneHadCanBeGiven() throws IOException {
        fit("ages").out();
        Run run = Run.of("predict", model(), CASES.resolve("ages-new.csv"));
        assertThat(run.out().lines()).hasSize(201).noneMatch(line -> line.endsWith(","));
        Run impossible = Run.of(
                "predict",
                model(),
                Files.writeString(folder.resolve("new.csv"), "age,income,spend\n50,40000,\n900,40000,\n51,40000,\n"));
        assertThat(impossible.out().lines()).hasSize(4).element(2).asString().endsWith(",,,,");
        assertThat(impossible.err()).contains("new.csv:3", "no prediction");
    }

    @Test
    void thresholdsAreChosenAndStated() {
        assertThat(fit("lows", "--margins", "empirical-gpd", "--threshold", "80%")
                        .out())
                .contains("100 exceedances above");
        assertThat(fit("deductible", "--margins", "empirical-gpd", "--threshold", "a=20000")
                        .out())
                .contains("above the threshold 20000");
        assertThat(Model.read(model()).margins().get("a").quantiles()).endsWith(20000);
        fit("deductible", "--margins", "empirical-gpd", "--threshold", "a=1e7")
                .assertMistake("0 exceedances", "Lower it");
        fit("deductible", "--threshold", "90%").assertMistake("empirical-gpd");
        fit("deductible", "--threshold", "0.9").assertMistake("90%");
    }

    @Test
    void aFamilyThatCannotHoldTheColumnNamesALine() {
        fit("lows-shifted", "--margins", "lognormal")
                .assertMistake("lows-shifted.csv:", "cannot take", "another family");
        assertThat(fit("deductible", "--margins", "auto", "--truncated", "a=1000")
                        .out())
                .contains("is behind by");
    }
}
