package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.io.Table;
import org.archimax.io.TableOptions;
import org.archimax.model.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each awkward file gives the table of its clean twin, and each output holds what its name says. */
class TableCasesTest {
    private static final Path CASES = Run.ROOT.resolve("cli/src/test/resources/cases/tables");
    private static final Path CLAYTON = Run.model("clayton");

    @TempDir
    Path folder;

    private static Observations read(String name, boolean prices) {
        Table table = Table.read(
                CASES.resolve(name),
                TableOptions.defaults()
                        .withColumns(
                                name.startsWith("investing") ? List.of("Price", "Open", "High", "Low") : List.of()));
        return prices ? table.logReturns() : table.observations();
    }

    private static double[][] values(Observations table) {
        return table.names().stream().map(table::column).toArray(double[][]::new);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            prices-clean.csv         | prices-newest-first-us.csv yfinance-newest-first.csv prices-oldest-first-reversed-index.csv
            investing-clean.csv      | investing.csv
            clean.csv                | total-and-mean.csv total-blank-label.csv subtotals.csv units-hpa.csv currency-one.csv
            clean.csv                | water-year.csv claim-id.csv year-month-day.csv gauge-ids-year.csv
            clean.csv                | r-write-table.txt numpy-savetxt.txt aligned.txt footnote-star.csv clean.xlsx clean.csv.gz
            missing-clean.csv        | sentinel-999.csv fred-dot.csv
            whole-clean.csv          | german-thousands-tab.txt
            maturity-names-clean.csv | maturity-names.csv
            negative-clean.csv       | parentheses.csv
            """)
    void aFileGivesItsTwin(String twin, String files) {
        boolean prices = twin.matches("(prices|investing).*");
        for (String file : files.split(" ", -1)) {
            Observations table = read(file, prices);
            assertThat(Arrays.deepToString(values(table)))
                    .as(file)
                    .isEqualTo(Arrays.deepToString(values(read(twin, prices))));
            assertThat(table.names())
                    .as(file)
                    .isEqualTo(
                            file.startsWith("gauge")
                                    ? List.of("01234500", "01234600", "01234700")
                                    : file.startsWith("maturity")
                                            ? List.of("0.5", "1", "2")
                                            : read(twin, prices).names());
        }
    }

    @Test
    void filesWithoutATwin() {
        assertThat(read("percent.csv", false).column("fire")).startsWith(0.0075, 0.0035);
        assertThat(read("detection-limit-most.csv", false).cell(0, 1)).isEqualTo(Cell.atMost(0.5));
        assertThat(read("own-output-NA.csv", false).names()).containsExactly("NA", "#1", "null");
        assertThat(read("yfinance-multi.csv", false).names()).hasSize(6).contains("Close AAA", "Volume CCC");
        assertThat(Table.read(CASES.resolve("investing.csv")).observations().column("Vol."))
                .startsWith(8_710_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"x.csv.gz", "x.xlsx", "x.tsv", "x.npy", "x.npy.gz"})
    void aSampleReadsBackFromEachFormat(String name) {
        Run.of("sample", CLAYTON, "-n", 2100, "--seed", 1, "-o", folder.resolve(name))
                .out();
        assertThat(Run.of("cdf", CLAYTON, folder.resolve(name)).out())
                .isEqualTo(Run.with(
                                Run.of("sample", CLAYTON, "-n", 2100, "--seed", 1)
                                        .out(),
                                "",
                                "cdf",
                                CLAYTON,
                                "-")
                        .out());
    }

    @Test
    void theEndingChoosesTheContentUnlessAFlagDoes() throws IOException {
        Path json = folder.resolve("x.json");
        Run.of("sample", CLAYTON, "-n", 2, "--seed", 1, "-o", json).out();
        assertThat(json).content().startsWith("[{\"u1\":0.").endsWith("]\n");
        Run.of("describe", CLAYTON, "-o", json).out();
        assertThat(json).content().startsWith("{");
        Path template = Files.writeString(folder.resolve("t.yaml"), "frailty: {family: gumbel}");
        Run.of("fit", CASES.resolve("maturity-names.csv"), "--model", template, "-o", json)
                .out();
        Run.of("fit", CASES.resolve("maturity-names.csv"), "--model", template, "-o", folder.resolve("m.yaml.gz"))
                .out();
        assertThat(json).content().startsWith("{");
        assertThat(Model.read(json)).isEqualTo(Model.read(folder.resolve("m.yaml.gz")));
        Path parquet = folder.resolve("x.parquet");
        Run.of("sample", CLAYTON, "-n", 2, "-o", parquet).assertMistake("cannot be written as .parquet", ".csv");
        Run.of("sample", CLAYTON, "-n", "2,000,000", "-o", folder.resolve("x.xlsx"))
                .assertMistake("1,048,575");
        assertThat(parquet).doesNotExist();
        Run.of("sample", CLAYTON, "-n", "1,000", "--format", "csv", "-o", parquet)
                .out();
        assertThat(parquet).content().hasLineCount(1001);
    }

    @Test
    void aNameMayHoldAComma() {
        assertThat(Run.with("{variables: ['a,b', c, d]}", "", "describe", "-", "--columns", "a,b,c", "--json")
                        .out())
                .contains("[ \"a,b\", \"c\" ]");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void noOutputHarmsAFile() throws IOException, InterruptedException {
        Path log = Files.writeString(folder.resolve("log"), "kept\n");
        Run.finish(Run.process(256, "sample", CLAYTON, "-n", 1, "--seed", 1, "-o", "/dev/stdout")
                        .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile())))
                .out();
        assertThat(log).content().startsWith("kept\nu1,").hasLineCount(3);
        Run.finish(Run.process(256, "fit", "-", "-o", log).redirectInput(log.toFile()))
                .assertMistake("overwrite an input");
        Path link = Files.createSymbolicLink(folder.resolve("link.csv"), Path.of("target.csv"));
        Run.of("sample", CLAYTON, "-n", 1, "-o", link).out();
        assertThat(link).isSymbolicLink();
        assertThat(folder.resolve("target.csv")).content().hasLineCount(2);
    }

    @Test
    void pastedAndMergedModelsOpen() {
        Model plain = Model.parse(
                "frailty:\n  family: clayton\n  theta: 1e-6\n  children:\n    - {theta: 2, variables: ['a\u00a0b', c]}\n    - {theta: 2, variables: [d, e]}");
        assertThat(
                        Model.parse(
                                "frailty:\n\u00a0\u00a0family:\u00a0clayton\n\u00a0 theta: 1e-6\n  children:\n    -\u00a0&one {theta: 2, variables: ['a\u00a0b',\u00a0c]}\n    - {<<: *one, variables: [d, e]}"))
                .isEqualTo(plain);
        assertThat(plain.toYaml()).contains("theta: 1.0e-6");
    }

    @Test
    void anOversizedModelIsRefusedBeforeItsFaultyEnd() {
        assertThatThrownBy(() -> Model.parse("variables: [" + "a, ".repeat(10_005) + "}}"))
                .hasMessageContaining("limit of 10,000");
        assertThatThrownBy(() -> Model.parse("stdf: {variogram: [[" + "1, ".repeat(2005) + "1], [1], }}"))
                .hasMessageContaining("limit of 2,000");
    }
}
