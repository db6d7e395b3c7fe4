package org.archimax.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableReaderTest {
    private static final double[][] VALUES = {{1.5, -2, Double.NaN, 1234.5}, {0.25, 3, 7, 8}};

    private final List<String> notes = new ArrayList<>();

    private Table read(String text, Charset charset, TableOptions options) {
        return Table.read(
                new ByteArrayInputStream(
                        text.replace("/", "\n").replace("→", "\t").getBytes(charset)),
                "t.csv",
                options.withNotes(notes::add));
    }

    private Observations read(String text) {
        return read(text, StandardCharsets.UTF_8, TableOptions.defaults()).observations();
    }

    private static void assertClean(Observations table, String... names) {
        assertThat(table.names()).containsExactly(names);
        assertThat(Arrays.deepToString(table.names().stream().map(table::column).toArray()))
                .isEqualTo(Arrays.deepToString(VALUES));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,b/1.5,0.25/-2,3/NA,7/1234.5,8",
                "a;b/1,5;0,25/-2;3/;7/1234,5;8/",
                "a;b/1.5;0.25/-2;3/NaN;7/1234.5;8",
                "a→b/1,5→0,25/-2→3/→7/1.234,5→8",
                "\"a\",\"b\"/\"1,5\",\"0,25\"/\"-2\",\"3\"/\"\",\"7\"/\"1234,5\",\"8\"",
                "\ufeffa,b/1.5,0.25/\u22122,3/null,7/\"1,234.5\",8",
                " a , \"b\" / 1.5 ,\u00a00.25/-2 , 3/ NA , 7/ 1.2345E3 , +8 ",
                "//a,b//1.5,0.25/,/-2,3/NA,7/1234.5,8//,/",
                "Flows of 2024//a,b/1.5,0.25/-2,3/NA,7/1234.5,8/Source: invented",
                "Flows,/,/a,b/(m3),(m3)/1.5,0.25/-2,3/NA,7/1234.5,8",
                "sep=;/a;b/1,5;0,25/-2;3/;7/1234,5;8",
                "# made by a logger, version 2/a,b/1.5,0.25/-2,3/# pause/NA,7/1234.5,8",
                "\"\",\"a\",\"b\"/\"1\",1.5,0.25/\"2\",-2,3/\"3\",NA,7/\"4\",1234.5,8",
                ",a,b/0,1.5,0.25/1,-2,3/2,,7/3,1234.5,8",
                "a,b/1,1.5,0.25/2,-2,3/3,NA,7/4,1234.5,8",
                "a,b,/1.5,0.25,/-2,3,/NA,7,/1234.5,8,",
                "a,b/1.5,0.25,/-2,3,/NA,7,/1234.5,8,",
                "date,a,who,b/2024-01-01,1.5,\"x, \"\"y\"\"/z\",0.25/2024-01-02,-2,y,3/2024-01-03,NA,,7/2024-01-04,1234.5,z,8/Total,1234,,18.25",
                "Year,a,b/2001,1.5,0.25/2002,-2,3/2003,NA,7/2004,1234.5,8"
            })
    void eachFormGivesTheCleanTable(String text) {
        assertClean(read(text), "a", "b");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "X-UTF-32LE-BOM", "windows-1252"})
    void anyEncodingAndLineEnd(String encoding) {
        for (String end : List.of("\n", "\r\n", "\r")) {
            assertClean(
                    read(
                                    "Zürich,€/1.5,0.25/-2,3/NA,7/1234.5,8/".replace("/", end),
                                    Charset.forName(encoding),
                                    TableOptions.defaults())
                            .observations(),
                    "Zürich",
                    "€");
        }
    }

    @Test
    void headersThatAreAbsentOrNumbers() {
        assertClean(read("1.5,0.25/-2,3/NA,7/1234.5,8"), "u1", "u2");
        assertClean(read("Title/1.5,0.25/-2,3/NA,7/1234.5,8"), "u1", "u2");
        assertClean(read("\"2020\",\"2021\"/1.5,0.25/-2,3/NA,7/1234.5,8"), "2020", "2021");
        assertClean(read(",0,1/0,1.5,0.25/1,-2,3/2,,7/3,1234.5,8"), "0", "1");
        String years = "2020,2021/1.5,0.25/-2,3/NA,7/1234.5,8";
        assertThatThrownBy(() -> read(years)).hasMessageContaining("withHeader");
        assertClean(
                read(years, StandardCharsets.UTF_8, TableOptions.defaults().withHeader(true))
                        .observations(),
                "2020",
                "2021");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a,b/1,2/3,oops/5,6/7,8       | t.csv:3: row 2, column 2 ('b'): 'oops' is not a number
            a,b/oops,2/3,4/5,6/7,8       | t.csv:2: row 1, column 1 ('a'): 'oops' is not a number
            oops,2.5/3,4/5,6/7,8         | t.csv:1: row 1, column 1: 'oops' is not a number
            a,b/#REF!,2/3,4/5,6/7,8      | row 1, column 1 ('a'): '#REF!' is not a number
            a,b/1,2/3,Inf/5,6            | not finite
            a;b/1.234;2/3.456;4          | withDecimalMark
            a→b/1,234→2/3,456→4          | withDecimalMark
            a;b/1,5;2/3.5;4/1,5;2        | decimal mark differs
            a,b/1,2/3,4,5/6,7            | t.csv:3: this row has 3 cells
            a,b/1,2/3,4/"5,6/7,8         | t.csv:4:
            a,a/1,2/3,4                  | same name
            a,b                          | no rows
            """)
    void aFaultOrAnAmbiguityIsNamed(String text, String fragment) {
        assertThatThrownBy(() -> read(text)).isInstanceOf(InputException.class).hasMessageContaining(fragment);
    }

    @Test
    void notesWhatItLeavesOutAndTurnsPricesForward() {
        Table table =
                read("date,a/2024-01-03,4/2024-01-02,2/2024-01-01,1", StandardCharsets.UTF_8, TableOptions.defaults());
        assertThat(table.logReturns().column("a")).containsExactly(Math.log(2), Math.log(2));
        assertThat(String.join("\n", notes)).contains("'date') is left out", "backwards");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "windows-1252"})
    void theFirstAccentMayComeLate(String encoding) {
        String text = "a,b/" + "1,2/".repeat(20_000) + "3,Zürich/1,2/";
        assertThatThrownBy(() -> read(text, Charset.forName(encoding), TableOptions.defaults())
                        .observations())
                .hasMessageContaining("'Zürich' is not a number");
    }

    @Test
    void anotherCodePageIsReadIfItIsGiven() {
        Charset cyrillic = Charset.forName("windows-1251");
        assertClean(
                read(
                                "Нева,Обь/1.5,0.25/-2,3/NA,7/1234.5,8",
                                cyrillic,
                                TableOptions.defaults().withEncoding(cyrillic))
                        .observations(),
                "Нева",
                "Обь");
    }
}
