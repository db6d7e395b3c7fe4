package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.archimax.model.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The spatial job from the command: fit with sites, add a place, and draw. */
class SpatialCommandsTest {
    private static final Path CASES = Run.ROOT.resolve("cli/src/test/resources/cases/spatial");
    private static final Path RAIN = Run.ROOT.resolve("examples/data/simulated-rain.csv");
    private static final Path SITES = Run.ROOT.resolve("examples/data/simulated-rain-sites.csv");

    @TempDir
    Path folder;

    private Run fit(Object sites) throws IOException {
        return Run.of(
                "fit",
                RAIN,
                "--model",
                Files.writeString(folder.resolve("t.yaml"), "stdf: {family: husler-reiss}"),
                "--sites",
                sites,
                "-o",
                folder.resolve("m.yaml"),
                "--report",
                folder.resolve("r.html"));
    }

    private Path sites(UnaryOperator<String> change) throws IOException {
        return Files.writeString(folder.resolve("s.csv"), change.apply(Files.readString(SITES)));
    }

    @Test
    void sitesInDegreesGiveARangeInKilometres() throws IOException {
        fit(SITES).out();
        Path model = folder.resolve("m.yaml");
        assertThat(Model.read(model).stdf().orElseThrow().parameters().get("range"))
                .isBetween(40.0, 90.0);
        assertThat(folder.resolve("r.html")).content().contains("Dependence against distance");
        assertThat(Run.of("plot", model, RAIN, "--kind", "distance").out()).contains("their mean", "model");
        Run part = Run.of("submodel", model, "--columns", "g2,town", "--sites", SITES);
        assertThat(Model.parse(part.out()).variables()).containsExactly("g2", "town");
        assertThat(Model.parse(part.out()).margins()).containsOnlyKeys("g2");
        assertThat(part.err()).contains("uniform margin", "town");
    }

    @Test
    void badSitesAreNamed() throws IOException {
        fit(sites(text -> text.replace("g3,", "x3,"))).assertMistake("'g3' has no site");
        fit(sites(text -> text + "g3,8,47\n")).assertMistake("s.csv:", "'g3' is named twice");
        fit(sites(text -> text + "far,8,147\n")).assertMistake("s.csv:", "latitude 147 lies beyond 90");
        Run.of("fit", CASES.resolve("twins.csv"), "--model", CASES.resolve("twins.yaml"))
                .assertMistake("'s0' and 's1' have the same coordinates");
    }
}
