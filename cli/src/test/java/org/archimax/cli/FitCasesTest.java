package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.model.Model;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small tables with zeros, counts, caps, gaps and few rows, each of which has a known right answer. */
class FitCasesTest {
    private static final Path CASES = Run.ROOT.resolve("cli/src/test/resources/cases/fit");

    @TempDir
    Path folder;

    private Path model() {
        return folder.resolve("model.yaml");
    }

    private Run fit(String input, String name, Object... options) {
        Run run = Run.with(
                input,
                "",
                Stream.concat(
                                Stream.of("fit", CASES.resolve(name + ".csv"), "--json", "-o", model()),
                                Arrays.stream(options))
                        .toArray());
        run.out();
        return run;
    }

    private Run risk(Object... options) {
        return Run.of(
                Stream.concat(Stream.of("risk", model(), "--json", "--seed", 1, "-n", 100_000), Arrays.stream(options))
                        .toArray());
    }

    private DoubleStream firstColumn() {
        return Run.of("sample", model(), "-n", 200_000, "--seed", 1)
                .out()
                .lines()
                .skip(1)
                .mapToDouble(line -> Double.parseDouble(line.substring(0, line.indexOf(','))));
    }

    @Test
    void independentColumnsStayIndependent() {
        fit("", "independent-pair", "--margins", "uniform");
        assertThat(risk("--above", "a=0.99", "--above", "b=0.99").number("probability"))
                .isCloseTo(1e-4, within(1e-12));
        assertThat(fit("", "independent-wide").out()).contains("\"description\" : \"independence\"");
        assertThat(risk().number("value_at_risk")).isCloseTo(19, withinPercentage(15));
        assertThat(Run.of("fit", CASES.resolve("independent-wide.csv"), "--verbose")
                        .out())
                .contains("1770 pairs");
        Run joe = fit("frailty: {family: joe}", "independent-wide", "--model", "-");
        assertThat(joe.number("estimate")).isCloseTo(1, within(2 * joe.number("std_error")));
    }

    @Test
    void aLargeBiasOfRanksIsCorrectedWithAWarning() {
        BiFunction<Integer, Integer, Run> fitted = (columns, rows) -> {
            Path data = folder.resolve("wide.csv");
            String truth = "{variables: " + columns + ", frailty: {family: clayton, tau: 0.1}}";
            Run.with(truth, "", "sample", "-", "-n", rows, "--seed", 1, "-o", data)
                    .out();
            return Run.with("frailty: {family: clayton}", "", "fit", data, "--model", "-", "--json");
        };
        Run wide = fitted.apply(100, 30);
        assertThat(wide.err()).contains("few rows for its columns");
        assertThat(wide.number("estimate")).isCloseTo(2 / 9.0, within(wide.number("std_error")));
        assertThat(fitted.apply(5, 300).err()).doesNotContain("few rows");
    }

    @Test
    @Tag("long-fits")
    void dryDaysAreNoLowerTail() {
        Run run = fit("", "rain");
        assertThat(Model.read(model()).frailty().orElseThrow().family()).hasValue("gumbel");
        assertThat(run.number("estimate")).isCloseTo(2, within(2.5 * run.number("std_error")));
        Run risk = risk(
                "--above",
                "a=20",
                "--above",
                "b=20",
                "--above",
                "c=20",
                "--data",
                CASES.resolve("rain.csv"),
                "--refits",
                30);
        assertThat(risk.number("probability")).isCloseTo(1 / 122.0, within(2 * risk.number("fit_std_error")));
        assertThat(risk.number("fit_std_error")).isLessThan(0.003);
        assertThat(firstColumn().filter(x -> x == 0).count() / 2e5).isCloseTo(0.7, within(0.04));
    }

    @Test
    void binaryColumnsGiveTheTrueParameter() {
        Run run = fit("frailty: {family: clayton}", "binary", "--model", "-");
        assertThat(run.err()).contains("intervals");
        assertThat(run.number("estimate")).isCloseTo(2, within(run.number("std_error")));
        Object[] threeOnes = {"--above", "a=0", "--above", "b=0", "--above", "c=0"};
        assertThat(risk(threeOnes).number("probability")).isCloseTo(0.009, within(0.002));
    }

    @Test
    @Tag("long-fits")
    void binaryColumnsKeepTheirJointProbabilityInTheAutomaticFit() {
        Object[] threeOnes = {"--above", "a=0", "--above", "b=0", "--above", "c=0"};
        fit("", "binary");
        assertThat(risk(threeOnes).number("probability")).isBetween(0.008, 0.019);
    }

    @ParameterizedTest
    @ValueSource(strings = {"empirical", "empirical-gpd", "poisson", "negative-binomial"})
    void countsStayWhole(String margins) {
        fit("frailty: {family: gumbel}", "counts", "--model", "-", "--margins", margins);
        assertThat(firstColumn().filter(x -> x != Math.rint(x) || x < 0).count())
                .isZero();
    }

    @Test
    @Tag("long-fits")
    void aMarginKeepsTheValuesOfIncompleteRows() {
        assertThat(fit("", "gauge").err()).contains("--missing use", "c when a is high");
        assertThat(risk("--above", "a=4").number("probability")).isCloseTo(0.0875, within(0.003));
        assertThat(fit("", "gauge", "--missing", "use").number("observations")).isEqualTo(400);
    }

    @Test
    @Tag("long-fits")
    void noScenarioPassesACapOrAStatedBound() {
        fit("", "capped", "--margins", "empirical-gpd");
        assertThat(risk("--above", "loss=499.99").number("probability")).isCloseTo(0.086, within(1e-4));
        assertThat(firstColumn().max().orElseThrow()).isEqualTo(500);
        fit("", "bounded", "--margins", "empirical-gpd", "--maximum", "lgd=1");
        assertThat(firstColumn().max().orElseThrow()).isBetween(0.99, Math.nextDown(1.0));
    }

    @Test
    @Tag("long-fits")
    void randomWalksPointToTheirReturns() {
        assertThat(fit("", "walks").err()).contains("--log-returns");
        assertThat(fit("", "walks", "--log-returns").err()).doesNotContain("serial");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            5..3,4,0,1 | --weights w                  | input:3: row 2, column 1 ('a'): the interval 5..3 is empty. Write the smaller
            2,4,2,1    | --censored a=f --weights w   | input:3: row 2, column 3 ('f'): the flag is 2. Write 0 or 1
            2,4,,1     | --event a=f --weights w      | input:3: row 2, column 3 ('f'): the flag is missing
            2,4,0,-1   | --weights w                  | input:3: row 2, column 4 ('w'): the weight is -1. Give
            2,4,0,1    | --event a=f --weights w      | input:2 and below: column 'a' is wholly censored
            200,4,0,1  | --columns a,b --maximum a=99 | input:3, column 'a': 200 lies above the margin's maximum of 99. Correct
            2.5,4,0,1  | --columns a,b --margins poisson | input:3, column 'a': 2.5 is not a count
            2,4,0,1    | --censored a=g               | no column 'g'
            """)
    void badInputGetsItsLineAndARemedy(String row, String options, String message) {
        String table = "a,b,f,w\n7,3,0,1\n" + row + "\n"
                + IntStream.range(0, 20)
                        .mapToObj(i -> (i * 7 % 23) + "," + (i * 5 % 19) + ",0,1\n")
                        .collect(Collectors.joining());
        Run.with(table, "", (Object[]) ("fit - " + options).split(" +", -1)).assertMistake(message);
    }

    @Test
    void densityTakesIntervalsAndGaps() throws IOException {
        Files.writeString(model(), "{variables: [a, b], frailty: {family: clayton, theta: 1}}");
        String points = "a,b\n<0.5,<0.5\n>0.5,0.25..0.5\nNA,>0.9\n";
        assertThat(Run.with(points, "", "density", model(), "-", "--missing", "use")
                        .out()
                        .lines()
                        .skip(1)
                        .mapToDouble(line -> Double.parseDouble(line.substring(0, line.indexOf(','))))
                        .toArray())
                .containsExactly(new double[] {1 / 3.0, 0.25 - (1 / 3.0 - 0.2), 0.1}, within(1e-14));
        Run.with(points, "", "density", model(), "-").assertMistake("row 3", "--missing use");
        Run.with(points, "", "cdf", model(), "-").assertMistake("row 1", "is an interval");
    }

    @Tag("long-fits")
    @Test
    void nestedParallelWorkRunsInASmallHeap() throws IOException, InterruptedException {
        Path data = folder.resolve("long.csv");
        Run.with(
                        "{variables: 4, frailty: {family: clayton, theta: 2}}",
                        "",
                        "sample",
                        "-",
                        "-n",
                        3000,
                        "--seed",
                        1,
                        "-o",
                        data)
                .out();
        Path template = Files.writeString(folder.resolve("clayton.yaml"), "frailty: {family: clayton}");
        assertThat(Run.finish(Run.process(
                                28,
                                "fit",
                                data,
                                "--model",
                                template,
                                "--goodness-of-fit",
                                130,
                                "--threads",
                                2,
                                "--json"))
                        .number("replicates"))
                .isEqualTo(130);
    }
}
