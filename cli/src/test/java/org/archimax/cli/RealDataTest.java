package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.result.Estimate;
import org.archimax.risk.Threshold;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits to real data. The data are not part of the project, so these tests skip where their folder is missing. */
class RealDataTest {
    private static final Path DATA = Path.of(System.getProperty("archimax.shared", "none"), "data");
    /** The last gauge of each river: Danube, Iller, Inn, Isar, Lech, Naab, Regen, Saalach and Salzach. */
    private static final int[] RIVER_ENDS = {10, 12, 13, 19, 22, 24, 27, 29, 31};

    @BeforeAll
    static void needsTheData() {
        assumeTrue(Files.isDirectory(DATA));
    }

    /** The values are those of R's copula 1.1-6. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            danube    | frailty: {family: gumbel}                                                    | 428   | 7141.703955 | 1.817734
            leeds-air | {variables: [NO, CO, SO2, PM10], frailty: {family: clayton}, stdf: {family: logistic}} | 10015 | 9257.641726 | 0.156124
            """)
    void templatesMatchAnotherImplementation(
            String file, String template, int rows, double logLikelihood, double first) {
        Run run = Run.with(template, "", "fit", DATA.resolve(file + ".csv"), "--model", "-", "--json");
        assertThat(run.number("observations")).isEqualTo(rows);
        assertThat(run.number("log_likelihood")).isCloseTo(logLikelihood, within(0.01));
        assertThat(run.number("estimate")).isCloseTo(first, withinPercentage(0.2));
    }

    private static Stream<Set<String>> groups(Node node) {
        return Stream.concat(
                Stream.of(Set.copyOf(node.allVariables())),
                node.children().stream().flatMap(RealDataTest::groups));
    }

    @Test
    @Tag("long-fits")
    void theAutomaticFitFindsTheDanubesTributaries(@TempDir Path folder) {
        Path output = folder.resolve("danube.yaml");
        assertThat(Run.of(
                                "fit",
                                DATA.resolve("danube.csv"),
                                "--families",
                                "clayton,frank,gumbel,joe,logistic",
                                "--json",
                                "-o",
                                output)
                        .number("log_likelihood"))
                .isGreaterThan(2 * 7141.7);
        Model model = Model.read(output);
        List<Set<String>> groups = Stream.concat(model.frailty().stream(), model.stdf().stream())
                .flatMap(RealDataTest::groups)
                .toList();
        for (int river : new int[] {1, 3, 4, 5, 6, 7, 8}) {
            assertThat(groups)
                    .contains(Set.copyOf(model.variables().subList(RIVER_ENDS[river - 1], RIVER_ENDS[river])));
        }
    }

    @Test
    void censoredLossesCountAsLowerBounds() {
        Run run = Run.with(
                "{frailty: {family: gumbel}, margins: {loss: {family: gpd, location: 0}}}",
                "",
                "fit",
                DATA.resolve("loss.csv"),
                "--columns",
                "loss,alae",
                "--censored",
                "loss=censored",
                "--model",
                "-",
                "--json");
        assertThat(run.number("estimate")).isCloseTo(1.44, within(0.005));
        assertThat(run.out())
                .containsPattern("loss.scale\",\\s+\"estimate\" : 1272[67]\\.")
                .containsPattern("loss.shape\",\\s+\"estimate\" : 0\\.881");
    }

    /** Of the 2,167 claims in eleven years, 30 have both parts over 5, and the layer 10xs10 pays 58.9 a year. */
    @Test
    @Tag("long-fits")
    void theDanishFitExpectsTheLargeClaims(@TempDir Path folder) {
        Path data = DATA.resolve("danish-fire.csv");
        Path model = folder.resolve("danish.yaml");
        Run.of("fit", data, "--columns", "Building,Contents,Profits", "--per-year", 197, "-o", model)
                .out();
        try (Archimax archimax = Archimax.create()) {
            Estimate both = archimax.copula(Model.read(model))
                    .probabilityOfAll(List.of(Threshold.above("Building", 5), Threshold.above("Contents", 5)));
            assertThat(2167 * both.value()).isBetween(18.0, 45.0);
        }
        Run layer = Run.of(
                "risk",
                model,
                "--seed",
                1,
                "-n",
                200_000,
                "--layer",
                "10xs10",
                "--data",
                data,
                "--refits",
                20,
                "--json");
        assertThat(layer.number("expected_loss_per_year"))
                .isCloseTo(58.9, within(2 * layer.number("expected_loss_per_year_fit_std_error")));
    }

    @Test
    @Tag("long-fits")
    void anotherSeedExpectsThemToo(@TempDir Path folder) {
        Path model = folder.resolve("danish.yaml");
        Run.of(
                        "fit",
                        DATA.resolve("danish-fire.csv"),
                        "--columns",
                        "Building,Contents,Profits",
                        "--seed",
                        3,
                        "-o",
                        model)
                .out();
        assertThat(2167
                        * Run.of("risk", model, "--above", "Building=5", "--above", "Contents=5", "--json")
                                .number("probability"))
                .isBetween(18.0, 45.0);
    }

    @Test
    void aPairThatTheModelMissesIsNamed() {
        assertThat(Run.with(
                                "stdf: {family: t, correlation: free}",
                                "",
                                "fit",
                                DATA.resolve("uranium.csv"),
                                "--model",
                                "-")
                        .err())
                .contains("U and Cs have an upper 5% tail concentration of 0.03");
    }
}
