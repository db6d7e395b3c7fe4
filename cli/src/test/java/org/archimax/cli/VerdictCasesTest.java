package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a fit says of censored data, and what later commands repeat of it. */
class VerdictCasesTest {
    private static final Path CASES = Run.ROOT.resolve("cli/src/test/resources/cases/verdict");

    private static Run fit(String family, String name, Object... options) {
        return Run.with(
                "frailty: {family: " + family + "}",
                "",
                Stream.concat(Stream.of("fit", CASES.resolve(name + ".csv"), "--model", "-"), Arrays.stream(options))
                        .toArray());
    }

    @Test
    void aHiddenTailIsStillTheModelsOwn() {
        assertThat(fit("clayton", "detection-limit").out()).contains("upper 0.13, lower 0.70");
        assertThat(fit("frank", "detection-limit").out()).contains("upper 0.21, lower 0.21");
    }

    @Test
    void aSharedCensoringTimeIsNoMisfit() {
        assertThat(fit("gumbel", "shared-censoring", "--goodness-of-fit", 100, "--json")
                        .number("p_value"))
                .isGreaterThan(0.05);
    }

    @Test
    void laterCommandsRepeatWhatTheFitKnew(@TempDir Path folder) throws IOException {
        Path model = folder.resolve("model.yaml");
        fit("gumbel", "detection-limit", "--tail", 0.8, "--per-year", 30, "-o", model)
                .out();
        assertThat(Run.of("sample", model, "-n", 1, "--seed", 1).err()).containsOnlyOnce("highest 20%");
        assertThat(Run.with("0.5,0.5", "", "cdf", model, "-").err()).contains("highest 20%");
        assertThat(Run.of("describe", model, "--json").out()).contains("highest 20%");
        Run risk =
                Run.of("risk", model, "-n", 20_000, "--seed", 1, "--level", "0.5,0.99", "--layer", "5xs20", "--json");
        assertThat(risk.out()).contains("highest 20%");
        assertThat(risk.number("expected_loss_per_year")).isCloseTo(30 * risk.number("expected_loss"), within(1e-9));
        Run.of("risk", model, "--seed", 1, "--layer", "0xs20").assertMistake("limit above 0");
        Run.of("plot", model, "--kind", "contour", "--return-period", 0.01).assertMistake("longer than a row");
        Path points = folder.resolve("points.csv");
        Run.of("plot", model, "--kind", "contour", "--return-period", 2, "-o", points)
                .out();
        assertThat(Files.readAllLines(points).get(0)).isEqualTo("a,b,return_period,most_likely");
    }
}
