package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.inject.Guice;
import com.google.inject.multibindings.Multibinder;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.ArchimaxModule;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.model.Model;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Builds the example projects from their sources, and plugins that are broken in each way. */
class PluginLoadingTest {
    private static final Path EXAMPLE = Run.ROOT.resolve("examples/plugin");
    private static final Path MODEL = EXAMPLE.resolve("model.yaml");

    @TempDir
    static Path built;

    @TempDir
    Path folder;

    private static Path classes;

    private static void tool(String name, Object... arguments) {
        StringWriter log = new StringWriter();
        PrintWriter out = new PrintWriter(log);
        assertThat(ToolProvider.findFirst(name)
                        .orElseThrow()
                        .run(
                                out,
                                out,
                                Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new)))
                .as("%s", log)
                .isZero();
    }

    private static Path compile(Path sources, Path target, String path, String... options) throws IOException {
        try (Stream<Path> files = Files.walk(sources)) {
            tool(
                    "javac",
                    Stream.of(
                                    Stream.of(
                                            "-encoding",
                                            "UTF-8",
                                            "-d",
                                            target,
                                            Files.exists(sources.resolve("module-info.java")) ? "-p" : "-cp",
                                            path),
                                    Arrays.stream(options),
                                    files.filter(file -> file.toString().endsWith(".java")))
                            .flatMap(part -> part)
                            .toArray());
        }
        return target;
    }

    @BeforeAll
    static void buildTheExample() throws IOException {
        classes = compile(EXAMPLE.resolve("src/main/java"), built.resolve("classes"), Run.productPath());
        tool("jar", "-cf", built.resolve("modular.jar"), "-C", classes, ".");
        tool(
                "jar",
                "-cf",
                built.resolve("plain.jar"),
                "-C",
                classes,
                "com",
                "-C",
                EXAMPLE.resolve("src/main/resources"),
                ".");
    }

    @ParameterizedTest
    @ValueSource(strings = {"modular.jar", "plain.jar"})
    void everyCommandWorksWithOnlyTheJarAdded(String name) throws IOException, InterruptedException {
        Path jar = built.resolve(name);
        Path data = folder.resolve("data.csv");
        Run.of("sample", MODEL, "-n", 1).assertMistake("unknown frailty family");
        Run onModulePath =
                Run.finish(Run.process(256, "sample", MODEL, "-n", 1500, "--seed", 1, "--plugins", jar, "-o", data));
        assertThat(onModulePath.out() + onModulePath.err()).isEmpty();
        assertThat(Run.with("", jar.toString(), "sample", MODEL, "-n", 1500, "--seed", 1)
                        .out())
                .isEqualTo(Files.readString(data));
        assertThat(Run.of("cdf", MODEL, data, "--plugins", jar).out().lines()).hasSize(1501);
        assertThat(Run.of("density", MODEL, data, "--plugins", jar).out().lines())
                .hasSize(1501);
        assertThat(Run.of("plugins", "--plugins", jar).out()).contains("inverse-gaussian  [" + name + "]");
        assertThat(Run.with(
                                "{variables: 2, frailty: {family: inverse-gaussian, tau: 0.3}}",
                                "",
                                "describe",
                                "-",
                                "--json",
                                "--plugins",
                                jar)
                        .number("kendall_tau"))
                .isCloseTo(0.3, within(1e-8));
        Run fit = Run.with(
                "{frailty: {family: inverse-gaussian, tau: 0.3}, stdf: {family: beta}}",
                "",
                "fit",
                data,
                "--model",
                "-",
                "--json",
                "--plugins",
                jar);
        assertThat(fit.number("estimate")).isCloseTo(2, within(4 * fit.number("std_error")));
    }

    @Test
    @Tag("long-fits")
    void theCheckPassesTheExample() {
        assertThat(Run.of("plugins", "--check", built.resolve("plain.jar")).out())
                .containsPattern("joe-clayton +far tails +passed")
                .containsPattern("beta +direct sampler +skipped")
                .containsPattern("joe-clayton +on random models: [^\\n]*density[^\\n]* passed")
                .contains("margin logistic", " 0 failed");
    }

    @Test
    void theCheckFailsAWrongPlugin() throws IOException {
        Run wrong = Run.of(
                "plugins",
                "--check",
                pack(jar("wrong", exponential("wrong", "-1.01 * Math.log(u)"), "", true), "wrong"));
        assertThat(wrong.status()).isEqualTo(1);
        assertThat(new String(wrong.bytes(), StandardCharsets.UTF_8)).containsPattern("inverse +failed");
    }

    private static String exponential(String name, String inverse) {
        return family('"' + name + '"', "")
                .replace(
                        "return null;",
                        "return new Generator() { public double psi(double t) { return Math.exp(-t); } public double inverse(double u) { return "
                                + inverse + "; } };");
    }

    @Test
    void aPluginDisplacesABuiltInThatCameAfterTheFirstRelease() throws IOException {
        Run run = Run.with(
                "{variables: 2, frailty: {family: bb7}}",
                "",
                "describe",
                "-",
                "--json",
                "--plugins",
                pack(jar("early", exponential("bb7", "-Math.log(u)"), "", true), "early"));
        assertThat(run.number("kendall_tau")).isCloseTo(0, within(1e-8));
        assertThat(run.err()).isEmpty();
    }

    @Test
    void aMarginFromAJarIsSampledAndFitted() {
        Path jar = built.resolve("plain.jar");
        Path data = folder.resolve("data.csv");
        Run.with(
                        "{variables: 2, margins: {u1: &m {family: logistic, centre: 1e6, width: 2}, u2: *m}}",
                        "",
                        "sample",
                        "-",
                        "-n",
                        2000,
                        "--seed",
                        1,
                        "-o",
                        data,
                        "--plugins",
                        jar)
                .out();
        Run fit = Run.with(
                "{variables: 2}", "", "fit", data, "--model", "-", "--margins", "logistic", "--json", "--plugins", jar);
        assertThat(fit.number("std_error")).isCloseTo(2 * Math.sqrt(3.0 / 2000), within(0.01));
        assertThat(fit.number("estimate")).isCloseTo(1e6, within(0.3));
    }

    private Path module(String name, String declarations, String body, String path) throws IOException {
        Path sources = Files.createDirectories(folder.resolve("work/" + name));
        Files.writeString(sources.resolve("module-info.java"), "module " + name + " { " + declarations + " }");
        Files.writeString(sources.resolve("P.java"), "package " + name + "; " + body);
        return pack(compile(sources, folder.resolve("classes/" + name), path), name);
    }

    @Test
    void aModuleNeedsOnlyTheApiAndGetsTheServicesOfItsLibraries() throws IOException, InterruptedException {
        String api = Pattern.compile(File.pathSeparator)
                .splitAsStream(Run.productPath())
                .filter(entry -> entry.matches(".*(archimax-api[^/]*|api/target/classes)"))
                .findFirst()
                .orElseThrow();
        Path library = module(
                "library",
                "exports library; uses library.P;",
                "public interface P { static String name() { return java.util.ServiceLoader.load(P.class).findFirst().isPresent() ? \"bound\" : \"unbound\"; } }",
                api);
        module(
                "backend",
                "requires library; provides library.P with backend.P;",
                "public class P implements library.P {}",
                library.toString());
        module(
                "user",
                "requires org.archimax.api; requires library; provides org.archimax.api.ArchimedeanFamily with user.P;",
                "import org.archimax.api.*; public class P "
                        + family("name", "name = library.P.name();")
                                .replace("public P()", "private final String name; public P()"),
                api + File.pathSeparator + library);
        assertThat(Run.finish(Run.process(256, "plugins", "--plugins", library.getParent()))
                        .out())
                .contains("  bound  [user.jar]");
    }

    @Test
    void twoVersionsOfALibraryInOneFolderAreReported() throws IOException {
        Path plugins = pack(jar("user", exponential("user", "-Math.log(u)"), "", true), "user")
                .getParent();
        pack(jar("helper", "{ int one; }", "", false), "helper-1");
        assertThat(Run.of("plugins", "--plugins", plugins).err()).isEmpty();
        pack(jar("helper", "{ int two; }", "", false), "helper-2");
        assertThat(Run.of("plugins", "--plugins", plugins).err())
                .contains("helper-1.jar and helper-2.jar", "different versions");
    }

    @Test
    void aProviderMethodWorksOnTheClassPathToo() throws IOException {
        Path jar = pack(
                jar(
                        "made",
                        "{ private P() {} public static ArchimedeanFamily provider() { return new Q(); } static class Q "
                                + exponential("made", "-Math.log(u)").replace("public P()", "Q()") + " }",
                        "",
                        true),
                "made");
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()});
                Archimax archimax = Archimax.builder().pluginsOf(loader).build()) {
            assertThat(archimax.problems()).isEmpty();
            assertThat(archimax.plugins())
                    .filteredOn(plugin -> plugin.name().equals("made"))
                    .hasSize(1);
        }
    }

    @Test
    void anErrorInAStaticInitialiserOnTheClassPathIsAProblemToo() throws IOException {
        String body = family("\"s\"", "")
                .replace("public P()", "static { if (true) throw new Error(\"no table\"); } public P()");
        try (URLClassLoader loader = new URLClassLoader(
                        new URL[] {pack(jar("s", body, "", true), "s").toUri().toURL()});
                Archimax archimax = Archimax.builder().pluginsOf(loader).build()) {
            assertThat(archimax.problems()).singleElement().asString().contains("no table");
        }
    }

    @Test
    void aClassThatIsBothBoundAndDeclaredIsOnePlugin() throws IOException, ReflectiveOperationException {
        Path jar = pack(jar("both", exponential("both", "-Math.log(u)"), "", true), "both");
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()})) {
            ArchimedeanFamily bound = (ArchimedeanFamily)
                    loader.loadClass("both.P").getConstructor().newInstance();
            try (Archimax archimax = Guice.createInjector(
                            new ArchimaxModule(Archimax.builder().pluginsOf(loader)),
                            binder -> Multibinder.newSetBinder(binder, ArchimedeanFamily.class)
                                    .addBinding()
                                    .toInstance(bound))
                    .getInstance(Archimax.class)) {
                assertThat(archimax.problems()).isEmpty();
                assertThat(archimax.plugins())
                        .filteredOn(plugin -> plugin.name().equals("both"))
                        .hasSize(1);
            }
        }
    }

    @Test
    void theExampleBlockIsFittedByItsOwnEstimatorBesideADiscreteMargin() throws IOException {
        Path jar = built.resolve("plain.jar");
        Path data = folder.resolve("data.csv");
        String model =
                "{variables: 3, stdf: {family: two-regimes%s}, margins: {u1: {family: zero-inflated-geometric%s}}}";
        Run.with(
                        model.formatted(", lean: 0.8", ", zero: 0.5, ratio: 0.7"),
                        "",
                        "sample",
                        "-",
                        "-n",
                        5000,
                        "--seed",
                        1,
                        "--plugins",
                        jar,
                        "-o",
                        data)
                .out();
        Path fitted = folder.resolve("fitted.yaml");
        assertThat(Run.with(model.formatted("", ""), "", "fit", data, "--model", "-", "-o", fitted, "--plugins", jar)
                        .out())
                .contains("its family's own estimator");
        assertThat(Model.read(fitted).stdf().orElseThrow().parameters().get("lean"))
                .isCloseTo(0.8, within(0.06));
        assertThat(Model.read(fitted).margins().get("u1").parameters().get("zero"))
                .isCloseTo(0.5, within(0.03));
    }

    private Path jar(String name, String body, String path, boolean service) throws IOException {
        Path sources = Files.createDirectories(folder.resolve("work/" + name));
        Files.writeString(
                sources.resolve("P.java"), "package " + name + "; import org.archimax.api.*; public class P " + body);
        Path target = compile(sources, sources.resolve("classes"), Run.productPath() + File.pathSeparator + path);
        if (service) {
            Files.writeString(
                    Files.createDirectories(target.resolve("META-INF/services"))
                            .resolve(ArchimedeanFamily.class.getName()),
                    name + ".P\n");
        }
        return target;
    }

    private Path pack(Path target, String name, Object... options) throws IOException {
        Path jar = Files.createDirectories(folder.resolve("plugins")).resolve(name + ".jar");
        tool(
                "jar",
                Stream.of(Stream.of("-c", "-f", jar), Arrays.stream(options), Stream.of("-C", target, "."))
                        .flatMap(part -> part)
                        .toArray());
        return jar;
    }

    private static String family(String name, String constructor) {
        return "implements ArchimedeanFamily { public P() {" + constructor + "} public String name() { return " + name
                + "; }"
                + " public java.util.List<Parameter> parameters() { return java.util.List.of(); } public Generator create(Parameters p) { return null; } }";
    }

    @Test
    void eachBrokenJarIsNamedAndTheOthersGoOnWorking() throws IOException, InterruptedException {
        pack(jar("thrower", family("\"t\"", "throw new IllegalStateException(\"no licence\");"), "", true), "thrower");
        pack(
                jar(
                        "asserter",
                        family("\"s\"", "")
                                .replace(
                                        "public P()",
                                        "static { if (true) throw new AssertionError(\"no table\"); } public P()"),
                        "",
                        true),
                "asserter");
        pack(jar("one", family("\"twin\"", ""), "", true), "one");
        pack(jar("two", family("\"twin\"", ""), "", true), "two");
        pack(jar("usurper", family("\"clayton\"", ""), "", true), "usurper");
        pack(
                jar("api", family("\"a\"", ""), "", true),
                "newer-api",
                "-m",
                Files.writeString(folder.resolve("manifest"), "Archimax-Api-Version: 99\n"));
        Path future = jar("future", family("\"f\"", ""), "", true);
        byte[] bytes = Files.readAllBytes(future.resolve("future/P.class"));
        bytes[7] = 120;
        Files.write(future.resolve("future/P.class"), bytes);
        pack(future, "newer-java");
        Path library = jar("library", "{ public static String name() { return \"needy\"; } }", "", false);
        pack(library, "library");
        Path needy = pack(jar("needy", family("library.P.name()", ""), library.toString(), true), "needy");
        Files.writeString(needy.resolveSibling("corrupt.jar"), "not a jar");
        Files.copy(built.resolve("modular.jar"), needy.resolveSibling("modular.jar"));

        Run run = Run.finish(Run.process(256, "plugins", "--plugins", needy.getParent()));
        assertThat(run.out())
                .contains("inverse-gaussian  [modular.jar]", "needy  [needy.jar]")
                .doesNotContain("twin", "usurper");
        assertThat(run.err().lines()).hasSize(7);
        assertThat(run.err())
                .containsPattern("corrupt.jar.*not a readable jar")
                .containsPattern("thrower.jar.*no licence")
                .containsPattern("asserter.jar.*no table")
                .containsPattern("newer-java.jar.*newer")
                .containsPattern("newer-api.jar.*API 99")
                .contains("one.jar and two.jar")
                .containsPattern("usurper.jar.*--replace");
        assertThat(Run.of("plugins", "--plugins", needy).err()).contains("needy.jar", "library/P");
        Run.with("{variables: 2, frailty: {family: twin}}", "", "sample", "-", "-n", 1, "--plugins", needy.getParent())
                .assertMistake("one.jar and two.jar");
    }

    @Test
    void nothingIsLoadedFromTheWorkingDirectory() throws IOException, InterruptedException {
        Files.copy(built.resolve("plain.jar"), folder.resolve("plain.jar"));
        ProcessBuilder builder = Run.process(128, "plugins").directory(folder.toFile());
        builder.environment().put("ARCHIMAX_PLUGINS", File.pathSeparator);
        assertThat(Run.finish(builder).out()).contains("clayton").doesNotContain("inverse-gaussian");
    }

    @Test
    void closingARuntimeClosesItsJars() throws IOException {
        Path open = Path.of("/proc/self/fd");
        assumeTrue(Files.isDirectory(open));
        Path jar = Files.copy(built.resolve("plain.jar"), folder.resolve("closing.jar"));
        Supplier<Boolean> held = () -> Arrays.stream(open.toFile().listFiles()).anyMatch(descriptor -> {
            try {
                return Files.isSameFile(descriptor.toPath(), jar);
            } catch (IOException closedMeanwhile) {
                return false;
            }
        });
        try (Archimax archimax = Archimax.builder().plugins(jar).build()) {
            assertThat(archimax.copula(Model.read(MODEL)).sample(1, 1)).hasDimensions(1, 3);
            assertThat(held.get()).isTrue();
        }
        assertThat(held.get()).isFalse();
    }

    @Test
    @Tag("long-fits")
    void theEmbeddingExampleRunsOnBothPaths() throws IOException, InterruptedException {
        String path = compile(Run.ROOT.resolve("examples/embedding/src/main/java"), folder, Run.productPath())
                + File.pathSeparator
                + Run.productPath();
        Run modular = Run.finish(Run.java("-p", path, "-m", "com.example.embedding/com.example.embedding.Tour"));
        Run plain = Run.finish(Run.java("-cp", path, "com.example.embedding.Tour"));
        assertThat(modular.out()).contains("100000 scenarios", "35 plugins").isEqualTo(plain.out());
        assertThat(modular.err() + plain.err()).isEmpty();
    }

    /**
     * Each paragraph of each Java block in the docs stands, but for white space, in a source that the build compiles.
     */
    @Test
    void theDocsJavaComesFromCompiledCode() throws IOException {
        StringBuilder code = new StringBuilder();
        StringBuilder docs = new StringBuilder(Files.readString(Run.ROOT.resolve("README.md")));
        for (String top : List.of("examples", "spark/src/test", "docs")) {
            try (Stream<Path> files = Files.walk(Run.ROOT.resolve(top))) {
                for (Path file : files.filter(file -> file.toString().matches(".*\\.(java|md)"))
                        .toList()) {
                    (top.equals("docs") ? docs : code).append(Files.readString(file));
                }
            }
        }
        String compiled = code.toString().replaceAll("\\s", "");
        assertThat(Pattern.compile("(?s)```java\n(.*?)```")
                        .matcher(docs)
                        .results()
                        .flatMap(block -> Pattern.compile("\n\n").splitAsStream(block.group(1))))
                .isNotEmpty()
                .allMatch(paragraph -> compiled.contains(paragraph.replaceAll("\\s", "")));
    }
}
