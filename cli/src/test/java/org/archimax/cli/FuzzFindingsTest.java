package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the fuzzer's seeds, and every input with which it has found a fault. */
class FuzzFindingsTest {
    static List<Path> inputs() throws IOException {
        try (Stream<Path> files = Files.walk(Run.ROOT.resolve("cli/src/test/resources/fuzz"))) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("inputs")
    void givesAResultOrAClearError(Path file) throws IOException {
        byte[] input = Files.readAllBytes(file);
        assertThatCode(() -> Fuzz.Models.fuzzerTestOneInput(input)).doesNotThrowAnyException();
        assertThatCode(() -> Fuzz.Tables.fuzzerTestOneInput(input)).doesNotThrowAnyException();
    }
}
