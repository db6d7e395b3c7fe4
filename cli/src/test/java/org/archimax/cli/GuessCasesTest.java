package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.archimax.model.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that invite a wrong guess give the table of their twins, and the command says what it read. */
class GuessCasesTest {
    private static final Path CASES = Run.ROOT.resolve("cli/src/test/resources/cases/guesses");

    @TempDir
    Path folder;

    private static Run table(String file, String... options) {
        return Run.of(Stream.concat(Stream.of("table", CASES.resolve(file), "--format", "csv"), Stream.of(options))
                .toArray());
    }

    private static List<String> rows(Run run) {
        return run.out().lines().skip(1).toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "three-decimals.csv",
                "code.csv",
                "remark.csv",
                "hash.csv",
                "gauge-header.csv",
                "title.csv",
                "flags.csv",
                "two-tables.csv",
                "no-styles.xlsx"
            })
    void aFileGivesItsTwin(String file) {
        Run twin = table(file.replace(".", "-twin."));
        assertThat(table(file).out()).isEqualTo(twin.out());
        assertThat(twin.err()).doesNotContain("warning");
    }

    @Test
    void namesAndOrderChangeNoValue() {
        assertThat(rows(table("place-names.csv"))).isEqualTo(rows(table("place-names-twin.csv")));
        assertThat(rows(table("preamble.csv"))).isEqualTo(rows(table("preamble-twin.csv")));
        assertThat(rows(table("sorted.csv"))).containsExactlyInAnyOrderElementsOf(rows(table("sorted-twin.csv")));
        assertThat(table("weeks.csv", "--log-returns").out())
                .isEqualTo(table("weeks-twin.csv", "--log-returns").out());
        assertThat(rows(table("long.csv", "--long", "station=value"))).isEqualTo(rows(table("long-twin.csv")));
        table("long.csv").assertMistake("--long station=value");
    }

    @Test
    void weakEvidenceKeepsTheDataAndWarns() {
        assertThat(table("crash.csv").out()).contains("\n-9.9,");
        assertThat(table("limit-999.csv").out()).contains("\n999,65", "\n999,163");
        assertThat(table("limit-999.csv").err()).contains("warning", "--na 999");
        assertThat(table("limit-999-twin.csv").err()).doesNotContain("warning");
        assertThat(table("two-tables.csv").err()).contains("warning", ":34: a second table", "--skip 33");
        assertThat(rows(table("two-tables.csv", "--skip", "33"))).containsExactly("3.1,2.2", "-4,1.5");
    }

    @Test
    void theCommandShowsColumnsAndReasons() {
        String text =
                "Losses\ndate,a,b,c\n2020-01-01,1.5,<2,1\n2020-01-02,NA,3,x\n# checked\n2020-01-03,-4,8,5\n2020-01-04,2,9,7\n";
        assertThat(Run.with(text, "", "table", "-").out().replaceAll(" +", " "))
                .contains(
                        "Rows: 4. Variables: 3.",
                        "date dates 0 0 left out: it holds dates",
                        "a numbers -4 2 1 0",
                        "b whole numbers 3 9 0 1",
                        "but 'x' in line 4",
                        "line 1: the text above the data",
                        "line 5: a comment");
        for (String name : List.of("clean.csv", "clean.xlsx")) {
            assertThat(Run.with(text, "", "table", "-", "--na", "x", "-o", folder.resolve(name))
                            .out())
                    .contains("Rows: 4");
            assertThat(Run.of("table", folder.resolve(name), "--format", "csv").out())
                    .isEqualTo("a,b,c\n1.5,<2,1\nNA,3,NA\n-4,8,5\n2,9,7\n");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "flow\n(m3/s)",
                "rain>",
                "a=b",
                "<5",
                "=x",
                "'=x",
                "#1",
                "NA",
                "2020",
                " a ",
                "a,b",
                "a;b",
                "a\tb",
                "say \"x\"",
                "Total",
                "x..y",
                "mm",
                "_x000D_",
                "2020-01-01"
            })
    void everyNameIsReadBackAndCanBeGiven(String name) throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.yaml"),
                Model.parse("{variables: 2, frailty: {family: clayton, theta: 2}}").toBuilder()
                        .variables(List.of(name, "rain"))
                        .build()
                        .toYaml());
        Set<String> answers = new HashSet<>();
        for (String ending : List.of("csv", "tsv", "xlsx", "npy")) {
            Path file = folder.resolve("x." + ending);
            Run.of("sample", model, "-n", 5, "--seed", 1, "--given", name + ">90%", "-o", file)
                    .out();
            answers.add(Run.of("cdf", model, file).out());
        }
        assertThat(answers).singleElement().asString().hasLineCount(6);
    }
}
