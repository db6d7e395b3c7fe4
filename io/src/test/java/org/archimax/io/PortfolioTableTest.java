package org.archimax.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PortfolioTableTest {
    private final List<String> notes = new ArrayList<>();

    @TempDir
    Path folder;

    private Map<String, Map<String, Double>> read(String text) throws IOException {
        Path file = Files.writeString(folder.resolve("portfolios.csv"), text);
        return PortfolioTable.read(
                file, List.of("motor", "fire", "storm"), TableOptions.defaults().withNotes(notes::add));
    }

    @Test
    void weightsAreFoundByName() throws IOException {
        assertThat(read("fire,name,motor\n2,long,1\n-0.5,short,3\n"))
                .containsExactly(
                        Map.entry("long", Map.of("fire", 2.0, "motor", 1.0)),
                        Map.entry("short", Map.of("fire", -0.5, "motor", 3.0)));
        assertThat(notes).isEmpty();
    }

    @Test
    void anEmptyCellIsTheWeightZero() throws IOException {
        assertThat(read("name,motor,fire\na,,2\nb,1,3\n").get("a")).isEqualTo(Map.of("motor", 0.0, "fire", 2.0));
        assertThat(notes).singleElement().asString().contains("'motor'", "count as 0");
    }

    @Test
    void aTitleIsPassedOverAndRowsWithoutNamesAreNumbered() throws IOException {
        assertThat(read("Plans for next year\n\nmotor;fire\n1,5;2\n1;3\n"))
                .containsExactly(
                        Map.entry("1", Map.of("motor", 1.5, "fire", 2.0)),
                        Map.entry("2", Map.of("motor", 1.0, "fire", 3.0)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "name,motor,fyre;a,1,2;b,1,1|'fyre' is no variable",
                "name,motor;a,1;a,2|named twice",
                "name,motor,fire;a,<1,2;b,1,1|is an interval",
                "name,motor,fire;a,inf,2;b,1,1|not finite",
                "name,motor,fire|there are no weights"
            },
            quoteCharacter = '"')
    void mistakesAreNamed(String lines, String message) {
        assertThatThrownBy(() -> read(lines.replace(';', '\n'))).hasMessageContaining(message);
    }
}
