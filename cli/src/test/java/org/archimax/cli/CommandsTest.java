package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.archimax.Archimax;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandsTest {
    private static final Path CLAIMS = Run.ROOT.resolve("examples/data/simulated-claims.csv");
    private static final String AWKWARD =
            "variables: ['=1+1', 'a,\"b\"', '2020', '<b>&', \"'-x\"]\nfrailty: {family: clayton, theta: 2}";

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private List<String> files() throws IOException {
        try (Stream<Path> list = Files.list(folder)) {
            return list.map(path -> path.getFileName().toString()).sorted().toList();
        }
    }

    @Test
    void csvAndNpyHoldTheLibrarysRowsAtAnyThreadCount() {
        Path model = Run.model("nested-clayton-nested-t");
        double[] expected = Arrays.stream(
                        Archimax.create().copula(Model.read(model)).sample(3000, 4))
                .flatMapToDouble(Arrays::stream)
                .toArray();
        String csv = Run.of("sample", model, "-n", "3e3", "--seed", 4, "--threads", 3)
                .out();
        assertThat(csv)
                .startsWith(Run.of("sample", model, "-n", 1500, "--seed", 4, "--threads", 1)
                        .out())
                .startsWith("u1,u2,u3,u4,u5\n");
        assertThat(csv.lines()
                        .skip(1)
                        .flatMap(Pattern.compile(",")::splitAsStream)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .isEqualTo(expected);
        Run npy = Run.of("sample", model, "-n", 3000, "--seed", 4, "--format", "npy");
        assertThat(new String(npy.bytes(), 0, 128, StandardCharsets.ISO_8859_1))
                .startsWith("\u0093NUMPY\1\0v\0{'descr': '<f8'")
                .contains("(3000, 5)")
                .endsWith(" \n");
        double[] values = new double[expected.length];
        ByteBuffer.wrap(npy.bytes())
                .position(128)
                .slice()
                .order(ByteOrder.LITTLE_ENDIAN)
                .asDoubleBuffer()
                .get(values);
        assertThat(values).isEqualTo(expected);
    }

    @Test
    void aChosenSeedIsPrintedAndRepeatsTheRun() {
        Run first = Run.of("sample", Run.model("clayton"), "-n", 3);
        assertThat(Run.of(
                                "sample",
                                Run.model("clayton"),
                                "-n",
                                3,
                                "--seed",
                                first.err().replaceAll("\\D", ""))
                        .out())
                .isEqualTo(first.out());
    }

    @Test
    void aMistakeLeavesAnExistingFileAndNoOther() throws IOException {
        Path model = write("bad.yaml", "variables: 2\nfrailty: {family: claytn, theta: 2}\n");
        Path output = write("out.csv", "precious");
        Run.of("sample", model, "-n", 5, "-o", output).assertMistake("bad.yaml:2: ", "'clayton'");
        Run.of("fit", output, "-o", output).assertMistake("overwrite an input");
        Run.of("sample", Run.model("clayton"), "-n", 5, "-o", folder.resolve("no/such.csv"))
                .assertMistake("cannot write");
        Run.of("sample", Run.model("clayton"), "-n", -5).assertMistake("whole number");
        Run.of("smaple").assertMistake("'sample'");
        Run.of("cdf", folder.resolve("none.yaml"), output).assertMistake("no such file");
        assertThat(output).hasContent("precious");
        assertThat(files()).containsExactly("bad.yaml", "out.csv");
    }

    @Test
    void aSignalInMidWriteLeavesNoPartialFile() throws IOException, InterruptedException {
        Path output = write("out.csv", "precious");
        Process process = Run.process(128, "sample", Run.model("clayton"), "-n", "1e12", "--seed", 1, "-o", output)
                .start();
        while (process.isAlive()
                && files().stream()
                        .noneMatch(name -> name.endsWith(".part")
                                && folder.resolve(name).toFile().length() > 0)) {
            Thread.sleep(20);
        }
        assertThat(process.isAlive()).isTrue();
        process.destroy();
        process.waitFor();
        assertThat(output).hasContent("precious");
        assertThat(files()).containsExactly("out.csv");
    }

    @Test
    void aFullDiskIsReported() {
        assumeTrue(Files.exists(Path.of("/dev/full")));
        Run run = Run.of("sample", Run.model("clayton"), "-n", 5000, "--seed", 1, "-o", "/dev/full");
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err().lines()).singleElement().asString().contains("writing failed");
    }

    @Test
    void aReaderThatStopsEndsTheCommandQuietly() throws IOException, InterruptedException {
        Process process = Run.process(128, "sample", Run.model("clayton"), "-n", "1e12", "--seed", 1)
                .start();
        assertThat(process.getInputStream().readNBytes(3)).asString().isEqualTo("u1,");
        process.getInputStream().close();
        assertThat(process.getErrorStream().readAllBytes()).isEmpty();
        assertThat(process.waitFor()).isZero();
    }

    @Test
    void pointsAreMatchedByNameOrPositionAndFaultsHaveRowAndColumn() throws IOException {
        Path model = write("m.yaml", "variables: [a, b]\nfrailty: {family: clayton, theta: 1}\nflip: [b]");
        String expected = Run.with("0.5,0.75\n", "", "cdf", model, "-").out();
        assertThat(expected).matches("cdf,std_error\n0\\.(3|29999999999999)\\d*,0\n");
        assertThat(Run.with("note;b;a\nx;0,75;0,5\n", "", "cdf", model, "-").out())
                .isEqualTo(expected);
        assertThat(Run.with("a,b\n", "", "density", "--log", model, "-").out()).isEqualTo("log_density,std_error\n");
        Run.with("a,b\n0.5,0.5\n0.5,1.5\n", "", "cdf", model, "-")
                .assertMistake("standard input:3: row 2, column 2 ('b')", "outside [0, 1]");
        Run.with("a,b\n0.5,0.5\nNA,0.5\n", "", "density", model, "-").assertMistake("row 2, column 1", "missing");
        Run.with("a,b\n0.5,0.5\n0.5\n0.1,0.1\n", "", "stdf", model, "-").assertMistake(":3: ", "column 2 is missing");
        Run.with("0.5,0.5,0.5\n", "", "cdf", model, "-").assertMistake("3 numeric columns");
        Run.with("a,c\n0.5,0.5\n", "", "cdf", model, "-").assertMistake("no column 'b'");
    }

    @Test
    void awkwardNamesStayTextEverywhere() throws Exception {
        Path model = write("m.yaml", AWKWARD);
        Path data = folder.resolve("data.csv");
        Run.of("sample", model, "-n", 200, "--seed", 1, "-o", data).out();
        assertThat(Files.readAllLines(data).get(0)).isEqualTo("'=1+1,\"a,\"\"b\"\"\",\"2020\",<b>&,''-x");
        assertThat(Run.of("density", model, data).out().lines()).hasSize(201);
        Path template = write("t.yaml", "frailty: {family: clayton}");
        Run.of(
                        "fit",
                        data,
                        "--model",
                        template,
                        "-o",
                        folder.resolve("fitted.yaml"),
                        "--report",
                        folder.resolve("r.html"))
                .out();
        assertThat(Model.read(folder.resolve("fitted.yaml")).variables())
                .isEqualTo(Model.read(model).variables());
        assertThat(Files.readString(folder.resolve("r.html")))
                .contains("&lt;b&gt;&amp;", "Tail curves", "Return levels", "On held-out rows")
                .doesNotContain("<b>", "<script", "src=", "href=");
        for (String kind : List.of("scatter", "heatmap", "trees")) {
            byte[] svg = Run.of("plot", model, "--kind", kind).bytes();
            assertThat(DocumentBuilderFactory.newInstance()
                            .newDocumentBuilder()
                            .parse(new ByteArrayInputStream(svg))
                            .getDocumentElement()
                            .getTextContent())
                    .contains("<b>&");
        }
    }

    @Test
    void theReadmesJobFindsTheModelBehindTheExampleData() throws IOException {
        Path model = folder.resolve("model.yaml");
        assertThat(Run.of("fit", CLAIMS, "-o", model).out()).contains("The model is an Archimax copula");
        assertThat(Model.read(model).stdf().orElseThrow().children())
                .extracting(child -> Set.copyOf(child.allVariables()))
                .containsExactly(Set.of("fire", "flood", "storm"), Set.of("motor", "liability"));
        double fitted = Run.of("risk", model, "-n", 200_000, "--seed", 1, "--level", 0.95, "--json")
                .number("value_at_risk");
        double truth = Run.of(
                        "risk",
                        CLAIMS.resolveSibling("simulated-claims.yaml"),
                        "-n",
                        200_000,
                        "--seed",
                        1,
                        "--level",
                        0.95,
                        "--json")
                .number("value_at_risk");
        assertThat(fitted).isCloseTo(truth, withinPercentage(8));
        Run.of("plot", CLAIMS, "-o", folder.resolve("data.png")).out();
        assertThat(ImageIO.read(folder.resolve("data.png").toFile()).getWidth()).isGreaterThan(1000);
    }

    @Test
    void anEventThatNoRowReachesIsNotCalledImpossible() {
        Object[] arguments = Stream.concat(
                        Stream.of("risk", "-"),
                        IntStream.rangeClosed(1, 30).mapToObj(j -> "--above=u" + j + "=0.99999999"))
                .toArray();
        Run run = Run.with(
                "{variables: 30, frailty: {family: frank, theta: 1}, stdf: {family: negative-logistic, theta: 0.3}}",
                "",
                arguments);
        assertThat(run.out()).contains("too few rows reach it");
        assertThat(run.err()).contains("too few simulated rows");
    }

    @Test
    void describeMarksEstimatesAndStaysShort() {
        assertThat(Run.of("describe", Run.model("nested-clayton-logistic")).out())
                .contains("0.7000", "~0.3", "quadrature over the frailties");
        Model wide = Model.builder().variables(1000).build();
        Node root = Node.of("gumbel")
                .with("tau", 0.1)
                .withChildren(IntStream.range(0, 100)
                        .mapToObj(s -> Node.child()
                                .with("tau", 0.2 + s / 200.0)
                                .withVariables(wide.variables().subList(10 * s, 10 * s + 10)))
                        .toList());
        assertThat(Run.with(wide.toBuilder().frailty(root).build().toYaml(), "", "describe", "-")
                        .out()
                        .lines())
                .hasSizeBetween(20, 110);
    }

    /** Every flag and JSON field that a release had. Add to the file; never remove from it. */
    @Test
    void keepsEveryReleasedFlagAndField() throws IOException {
        Path template = write("t.yaml", "{variables: [fire, flood], frailty: {family: frank}}");
        Path model = CLAIMS.resolveSibling("simulated-claims.yaml");
        Set<String> surface = new TreeSet<>();
        for (String command : List.of(
                "fit",
                "sample",
                "cdf",
                "density",
                "stdf",
                "describe",
                "risk",
                "rosenblatt",
                "predict",
                "reorder",
                "submodel",
                "table",
                "plot",
                "plugins")) {
            Pattern.compile("(?<= )--?[a-z][a-z-]*")
                    .matcher(Run.of(command, "--help").out().replaceAll("(?m)(?<=^.{20}).*?  .*$", ""))
                    .results()
                    .forEach(flag -> surface.add(command + " " + flag.group()));
        }
        Map.of(
                        "describe", List.of(Run.of("describe", model, "--json")),
                        "risk",
                                List.of(Run.of(
                                        "risk",
                                        model,
                                        "-n",
                                        20_000,
                                        "--seed",
                                        1,
                                        "--level",
                                        0.9,
                                        "--above",
                                        "fire=100",
                                        "--layer",
                                        "100xs100",
                                        "--json")),
                        "fit",
                                List.of(
                                        Run.of("fit", CLAIMS, "--columns", "fire,flood", "--json"),
                                        Run.of("fit", CLAIMS, "--model", template, "--goodness-of-fit", 3, "--json")))
                .forEach((command, runs) -> runs.forEach(run -> Pattern.compile("\"(\\w+)\" :")
                        .matcher(run.out())
                        .results()
                        .forEach(field -> surface.add(command + " " + field.group(1)))));
        Files.write(Run.ROOT.resolve("cli/target/surface.txt"), surface);
        assertThat(surface).containsAll(Files.readAllLines(Run.ROOT.resolve("baseline/command.txt")));
    }

    @Test
    void anEmptyRowUnderTheHeaderDoesNotShiftTheAnswers() {
        Run.with("u1,u2,u3,u4,u5\n,,,,\n.1,.2,.3,.4,.5\n", "", "cdf", Run.model("clayton"), "-")
                .assertMistake("standard input:2", "missing");
    }
}
