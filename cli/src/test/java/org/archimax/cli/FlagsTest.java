package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FlagsTest {
    @Test
    void methodsBecomeFlags() {
        assertThat(Flags.in("Give TableOptions.withLong(gauge, flow (m3)), or FitOptions.withTies(AVERAGE)."))
                .isEqualTo("Give --long gauge=flow (m3), or --ties average.");
        assertThat(Flags.in("TableOptions.withDecimalMark(',') or TableOptions.withDecimalMark"))
                .isEqualTo("--decimal comma or --decimal");
    }

    @Test
    void otherTextsStay() {
        String text = "MyTable.logReturns, Table.logReturnsOf(a) and flow (m3)";
        assertThat(Flags.in(text)).isEqualTo(text);
    }

    @Test
    void everyNameExistsInJava() throws IOException {
        String source = librarySource();
        assertThat(Flags.OF_METHOD.keySet())
                .allSatisfy(name -> assertThat(Pattern.compile(
                                        "(public \\S+ |\\n +)" + name.substring(name.lastIndexOf('.') + 1) + "[(,\\n]")
                                .matcher(source)
                                .find())
                        .as(name)
                        .isTrue());
    }

    @Test
    void theLibrarysMessagesNameNoFlagAndNoMethodWithoutOne() throws IOException {
        List<String> texts = Pattern.compile("\"[^\"\\n]*\"")
                .matcher(librarySource())
                .results()
                .map(MatchResult::group)
                .toList();
        assertThat(texts).noneMatch(Pattern.compile("[ \"]--[a-z]").asPredicate());
        assertThat(texts.stream().map(Flags::in))
                .noneMatch(Pattern.compile("Options\\.with[A-Z]").asPredicate());
    }

    private static String librarySource() throws IOException {
        StringBuilder source = new StringBuilder();
        for (String module : List.of("runtime", "io", "report")) {
            try (Stream<Path> files = Files.walk(Run.ROOT.resolve(module + "/src/main/java"))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    source.append(Files.readString(file));
                }
            }
        }
        return source.toString();
    }
}
