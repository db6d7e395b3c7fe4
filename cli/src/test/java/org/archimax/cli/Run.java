package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One run of the command in this JVM. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Run(int status, byte[] bytes, String err) {
    static final Path ROOT = Path.of(System.getProperty("archimax.root", ".."));

    static Run of(Object... arguments) {
        return with("", "", arguments);
    }

    static Run with(String input, String pluginPath, Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(
                new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)), out, err, pluginPath, false);
        int status =
                Main.run(terminal, Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
        return new Run(status, out.toByteArray(), err.toString(StandardCharsets.UTF_8));
    }

    static Path model(String name) {
        return ROOT.resolve("examples/models/" + name + ".yaml");
    }

    /** The output of a run that must have succeeded. */
    String out() {
        assertThat(status).as(err).isZero();
        return new String(bytes, StandardCharsets.UTF_8);
    }

    /** The first value of a JSON field. */
    double number(String field) {
        Matcher matcher = Pattern.compile("\"" + field + "\" : ([-0-9.e]+)").matcher(out());
        assertThat(matcher.find()).as(field).isTrue();
        return Double.parseDouble(matcher.group(1));
    }

    void assertMistake(String... fragments) {
        assertThat(status).as(err).isEqualTo(2);
        assertThat(bytes).isEmpty();
        assertThat(err.lines().filter(line -> !line.startsWith("note: ") && !line.startsWith("warning: ")))
                .singleElement()
                .asString()
                .contains(fragments);
    }

    /** The product's own modules and libraries, as a path. */
    static String productPath() {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getProperty("java.class.path"))
                .filter(entry -> !entry.matches(
                        ".*(test-classes|junit|assertj|archunit|byte-buddy|opentest4j|apiguardian|slf4j|surefire).*"))
                .collect(Collectors.joining(File.pathSeparator));
    }

    /** A new JVM with these arguments. */
    static ProcessBuilder java(Object... arguments) {
        return new ProcessBuilder(Stream.concat(
                        Stream.of(Path.of(System.getProperty("java.home"), "bin", "java")), Arrays.stream(arguments))
                .map(String::valueOf)
                .toList());
    }

    /** The command in a process of its own, on the module path and with a heap of the given megabytes. */
    static ProcessBuilder process(int heap, Object... arguments) {
        return java(Stream.concat(
                        Stream.of(
                                "-Xmx" + heap + "m",
                                "-XX:+UseSerialGC",
                                "-p",
                                productPath(),
                                "-m",
                                "org.archimax.cli/org.archimax.cli.Main"),
                        Arrays.stream(arguments))
                .toArray());
    }

    static Run finish(ProcessBuilder builder) throws IOException, InterruptedException {
        Process process = builder.start();
        byte[] out = process.getInputStream().readAllBytes();
        String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Run(process.waitFor(), out, err);
    }
}
