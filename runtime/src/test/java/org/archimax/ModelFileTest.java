package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelFileTest {
    private static void refused(String yaml, String... fragments) {
        assertThatThrownBy(() -> Fixtures.ARCHIMAX.copula(Model.parse(yaml)))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(fragments);
    }

    /** Each row is the second line of a file, with the words that its message must hold. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            frailty: {family: claytn, theta: 2}                        | Did you mean 'clayton'
            frailty: {family: logistic, alpha: 0.5}                    | belongs under 'stdf'
            frailty: {family: clayton, thta: 2}                        | Did you mean 'theta'
            frailty: {famly: clayton, theta: 2}                        | Did you mean 'family'
            frialty: {family: clayton, theta: 2}                       | Did you mean 'frailty'
            frailty: {family: clayton, theta: 2, Theta: 3}             | duplicate key
            frailty: {family: gumbel, theta: 0.5}                      | needs it in [1, inf)
            frailty: {family: clayton, theta: .inf}                    | not a finite number
            frailty: {family: clayton, theta: 1e999}                   | not a finite number
            frailty: {family: clayton, theta: 1e200}                   | limit
            frailty: {family: clayton, tau: 0,4}                       | with a point
            frailty: {family: clayton, theta: 2, tau: 0.5}             | both 'theta' and 'tau'
            frailty: {family: clayton}                                 | has no 'theta' or 'tau'
            frailty: {family: frank, theta: -2}                        | 'flip'
            frailty: {family: clayton, tau: -0.2}                      | 'flip'
            frailty: {family: amh, tau: 0.4}                           | between 0 and 0.333
            frailty: {family: joe, theta: 3, children: [{theta: 2, variables: [a, b]}]}                    | nesting condition
            frailty: {family: joe, theta: 2, power: 2, children: [{theta: 3, variables: [a, b]}]}          | nesting condition
            frailty: {family: joe, theta: 2, children: [{family: frank, theta: 3, variables: [a, b]}]}     | nesting condition
            frailty: {family: amh, theta: 0.5, children: [{family: clayton, theta: 0.9, variables: [a]}]}  | theta >= 1
            stdf: {family: logistic, alpha: 0.5, children: [{alpha: 0.6, variables: [a, b]}]}              | nesting condition
            frailty: {family: joe, theta: 2, children: [{theta: 3, variables: [a, z]}]}                    | unknown variable 'z'
            frailty: {family: joe, theta: 2, variables: [a], children: [{theta: 3, variables: [a, b]}]}    | placed twice
            frailty: {family: joe, theta: 2, children: [{theta: 3}]}                                       | no variables
            stdf: {family: galambos, theta: 2, children: [{theta: 3, variables: [a, b]}]}                  | no hierarchical form
            stdf: {family: extremal-t, nu: 2, correlation: 0, children: [{nu: 3, correlation: 0.5, variables: [a]}]} | top node only
            stdf: {family: schlather, correlation: [[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]]}                  | not symmetric
            stdf: {family: schlather, correlation: [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]}        | positive semi-definite
            stdf: {family: schlather, correlation: [[1, 1, 0], [1, 1, 0.5], [0, 0.5, 1]]}                  | positive semi-definite
            stdf: {family: schlather, correlation: -0.6}                                                   | positive semi-definite
            stdf: {family: schlather, correlation: [[1, 0], [0, 1]]}                                       | must be 3 by 3
            stdf: {family: husler-reiss, variogram: [[0, 1, 9], [1, 0, 1], [9, 1, 0]]}                     | valid variogram
            stdf: {family: husler-reiss, variogram: [[1, 1, 1], [1, 0, 1], [1, 1, 0]]}                     | diagonal
            stdf: {family: husler-reiss, covariance: [[1, 2, 0], [2, 1, 0], [0, 0, 1]]}                    | positive semi-definite
            format: 2                                                  | unknown format version 2
            flip: [d]                                                  | unknown variable 'd'
            margins: {a: {family: normal, mean: 0, sd: 0}}             | above 0
            margins: {a: {family: empirical, probabilities: [0, 1], quantiles: [2, 1]}} | rise
            frailty: {family: clayton, theta: 2]                       | not valid YAML
            frailty: &a {family: clayton, theta: 2, children: [*a]}    | anchor
            """)
    void aMistakeGetsItsLineCauseAndRemedy(String line, String fragment) {
        refused("variables: [a, b, c]\n" + line + "\n", "model:2: ", fragment);
    }

    @Test
    void pointsAtTheLineOfTheNodeAtFault() {
        refused("""
                variables: 4
                stdf:
                  family: logistic
                  alpha: 0.5
                  children:
                    - {alpha: 0.4, variables: [u1, u2]}
                    - variables: [u3, u4]
                      alpha: 0.7
                """, "model:8: ");
    }

    private static String chain(int levels) {
        return "variables: 2\nfrailty: "
                + IntStream.range(1, levels)
                        .mapToObj(k -> "{family: gumbel, theta: " + (1 + k / 100.0) + ", children: [")
                        .collect(Collectors.joining())
                + "{theta: 4, variables: [u1]}" + "]}".repeat(levels - 1);
    }

    @Test
    void limitsHoldOnBothSides() {
        Copula deep = Fixtures.ARCHIMAX.copula(Model.parse(chain(256)));
        assertThat(deep.logDensity(deep.sample(1, 1)[0]).value()).isFinite();
        assertThat(Model.parse(deep.model().toYaml())).isEqualTo(deep.model());
        refused(chain(257), "limit of 256 levels");
        refused("[".repeat(100_000), "limit of 256 levels");
        assertThat(Fixtures.copula("variables: 10000, frailty: {family: joe, tau: 0.3}")
                        .sample(1, 1)[0])
                .hasSize(10_000);
        refused("variables: 10001", "limit of 10,000");
        refused("variables: 2001\nstdf: {family: schlather, correlation: -0.0001}", "limit is 2,000");
        refused("variables: 2\n#" + "x".repeat(2_000_000), "limit of 1 MB");
    }

    @Test
    void aliasesCannotBlowUp() {
        StringBuilder bomb = new StringBuilder("a0: &a0 [x, x, x, x, x, x, x, x]\n");
        IntStream.range(1, 30)
                .forEach(k -> bomb.append("a" + k + ": &a" + k + " [" + ("*a" + (k - 1) + ", ").repeat(8) + "]\n"));
        refused(bomb.toString(), "aliases expanded");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "X-UTF-32LE-BOM", "windows-1252"})
    void readsAnyEncodingLineEndAndLetterCase(String encoding) {
        Model expected = Model.builder()
                .variables("Zürich", "NO", "2020")
                .stdf(Node.of("husler-reiss").with("variogram", 1))
                .build();
        for (String end : List.of("\n", "\r\n", "\r")) {
            String text = "Variables: [Zürich, NO, 2020]" + end + "STDF:" + end + "  Family: Hüsler–Reiss" + end
                    + "  Variogram: 1" + end;
            assertThat(Model.read(new ByteArrayInputStream(text.getBytes(Charset.forName(encoding))), "file"))
                    .isEqualTo(expected);
        }
    }

    @Test
    void readsJsonIndentedWithTabs() {
        assertThat(Model.parse("{\n\t\"variables\":\t[\n\t\t\"a\",\n\t\t\"b\"\n\t]\n}\n")
                        .variables())
                .containsExactly("a", "b");
    }

    @Test
    void anyNameSurvivesAFile() {
        List<String> names = List.of(
                "a, b",
                "say \"x\"",
                "=1+1",
                "no",
                "null",
                "1e3",
                " pad ",
                "tab\tline\nend",
                "😀".repeat(5000),
                "*x",
                "a: b",
                "#",
                "\\");
        Model.Builder builder = Model.builder()
                .variables(names)
                .flip(names)
                .frailty(Node.of("clayton").with("theta", 0.1 + 0.2).withVariables(names));
        names.forEach(name -> builder.margin(
                name, Margin.of("empirical").withKnots(new double[] {0, 1}, new double[] {-1e-300, 1e300})));
        assertThat(Model.parse(builder.build().toYaml())).isEqualTo(builder.build());
    }

    /**
     * These files were valid in a release, and so must always load and give these values. Add to them; never edit them.
     */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "every-key",
                "gaussian-trees",
                "fitted",
                "lists-and-sites",
                "blocks-and-years",
                "two-parameters-and-counts",
                "mixture",
                "ranks-and-moments"
            })
    void keptFormatOneFilesGiveTheSameCdf(String name) throws IOException {
        Path folder = Fixtures.ROOT.resolve("runtime/src/test/resources/format-1");
        Distribution distribution = Fixtures.ARCHIMAX
                .copula(Model.read(folder.resolve(name + ".yaml")))
                .inDataUnits();
        List<double[]> rows = Files.readAllLines(folder.resolve(name + ".csv")).stream()
                .skip(1)
                .map(line -> Arrays.stream(line.split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
        assertThat(rows)
                .isNotEmpty()
                .allSatisfy(row -> assertThat(distribution
                                .cdf(Arrays.copyOf(row, row.length - 1))
                                .value())
                        .isCloseTo(row[row.length - 1], withinPercentage(1e-7)));
    }

    @Test
    void theTokenLimitHoldsForOneCommentAndNotForMany() {
        String model = "variables: 2\n";
        assertThat(Model.parse(model + "# a remark\n".repeat(200_000))).isEqualTo(Model.parse(model));
        assertThatThrownBy(() -> Model.parse(model + "#".repeat(2_000_000))).hasMessageContaining("1 MB");
    }
}
