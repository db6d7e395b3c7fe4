package org.archimax.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.archimax.fit.Observations;
import org.archimax.numerics.Decimal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tries each rule of the reader alone: where it must apply, and where it must not. */
class TableRulesTest {
    private static final int ROWS = 24;
    private static final TableOptions PLAIN = TableOptions.defaults();

    private static Table table(byte[] bytes, TableOptions options) {
        return Table.read(new ByteArrayInputStream(bytes), "t", options);
    }

    private static Table table(String text, TableOptions options) {
        return table(text.getBytes(StandardCharsets.UTF_8), options);
    }

    private static Observations data(String text) {
        return table(text, PLAIN).observations();
    }

    private static double x(int row) {
        return 100 + (row * 3719 + 11) % 1000 / 4.0;
    }

    private static double y(int row) {
        return 50 + (row * row * 131 + 7) % 1000 / 4.0;
    }

    private static String rows(int from, int to, IntFunction<Object> label) {
        return IntStream.range(from, to)
                .mapToObj(i -> label.apply(i) + ";" + x(i) + ";" + y(i) + "\n")
                .collect(Collectors.joining());
    }

    private static String summary(String label, int from, int to, ToDoubleFunction<DoubleSummaryStatistics> figure) {
        return String.format(
                Locale.ROOT,
                "%s;%.2f;%.2f\n",
                label,
                figure.applyAsDouble(
                        IntStream.range(from, to).mapToDouble(TableRulesTest::x).summaryStatistics()),
                figure.applyAsDouble(
                        IntStream.range(from, to).mapToDouble(TableRulesTest::y).summaryStatistics()));
    }

    private static void assertClean(String text) {
        assertThat(data(text).names()).containsExactly("a", "b");
        assertThat(data(text).column("a"))
                .isEqualTo(
                        IntStream.range(0, ROWS).mapToDouble(TableRulesTest::x).toArray());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "d/M/yyyy|en",
                "M/d/yy|en",
                "dd.MM.yyyy|de",
                "MMM d, yyyy|en",
                "EEE d MMMM yyyy|fr",
                "dd-MMM-yy|en",
                "yyyyMMdd|en",
                "yyyy/MM/dd HH:mm|en",
                "MMM yyyy|es",
                "QQQ yyyy|en",
                "YYYY-'W'ww|de",
                "'KW 'w YYYY|de",
                "yyyy年M月d日|ja",
                "M/d/yyyy h:mm a|en"
            })
    void timeOrder(String pattern, String language) {
        DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.forLanguageTag(language));
        for (int way : new int[] {1, -1}) {
            String text = "t;a;b\n"
                    + rows(
                            0,
                            ROWS,
                            i -> format.format(
                                    LocalDateTime.of(2000, 6, 1, 9, 0).plusDays(17L * i * way)));
            assertThat(table(text, PLAIN).logReturns().column("a")[0])
                    .isEqualTo(Math.log(way > 0 ? x(1) / x(0) : x(ROWS - 2) / x(ROWS - 1)));
        }
    }

    @Test
    void anUnclearOrderNamesItsOption() {
        for (String text : List.of(
                "t;a;b\n" + rows(0, ROWS, i -> LocalDate.of(2020, 1, 1 + i * 7 % 29)),
                "t;a;b\n" + rows(0, ROWS, i -> ROWS - i))) {
            assertThatThrownBy(() -> table(text, PLAIN).logReturns()).hasMessageContaining("withNewestFirst");
            assertThat(table(text, PLAIN.withNewestFirst(false)).logReturns().column("a")[0])
                    .isEqualTo(Math.log(x(1) / x(0)));
        }
    }

    @Test
    void totals() {
        for (IntFunction<Object> label : List.<IntFunction<Object>>of(
                i -> LocalDate.of(2020, 1, 1 + i), i -> "Region " + (char) ('A' + i), i -> 1990 + i)) {
            assertClean(
                    "t;a;b\n" + rows(0, 12, label) + summary("Zwischensumme", 0, 12, DoubleSummaryStatistics::getSum)
                            + rows(12, ROWS, label) + summary("", 12, ROWS, DoubleSummaryStatistics::getSum)
                            + summary("合計", 0, ROWS, DoubleSummaryStatistics::getSum)
                            + summary("Moyenne", 0, ROWS, DoubleSummaryStatistics::getAverage));
            assertClean("t;a;b\n" + summary("Alle", 0, ROWS, DoubleSummaryStatistics::getSum) + rows(0, ROWS, label));
        }
        String withMaximum = "t;a;b\n" + rows(0, ROWS, i -> LocalDate.of(2020, 1, 1 + i))
                + summary("Max", 0, ROWS, DoubleSummaryStatistics::getMax);
        assertClean(withMaximum);
        assertThat(table(withMaximum, PLAIN.withEveryRow()).observations().rows())
                .isEqualTo(ROWS + 1);
        assertClean("t;a;b\n" + rows(0, ROWS, i -> i == 5 ? "Total" : "Firm " + (char) ('A' + i)));
    }

    @Test
    void aTotalEqualsItsSumInEveryColumn() {
        List<String> warnings = new ArrayList<>();
        String body = "t;a;b;c\n" + rows(0, ROWS, i -> "r").replace("\n", ";1.25\n");
        String sums = summary("x", 0, ROWS, DoubleSummaryStatistics::getSum).strip();
        assertThat(table(body + sums + ";30", PLAIN.withWarnings(warnings::add))
                        .observations()
                        .rows())
                .isEqualTo(ROWS);
        assertThat(warnings).isEmpty();
        for (String last : List.of(sums + ";7.5", "Total;1;2;3")) {
            assertThat(table(body + last, PLAIN.withWarnings(warnings::add))
                            .observations()
                            .rows())
                    .isEqualTo(ROWS + 1);
        }
        assertThat(warnings).hasSize(2).allMatch(warning -> warning.startsWith("t:26: this row looks like a total"));
    }

    @Test
    void limitsAndCodesSayNothingOfTheDecimalMark() {
        assertThat(data("a,b\n<10,1\n21.560,3\n<20,2\n-999,9\n<50,4\n-999,5").column("a"))
                .contains(21.56);
        assertThat(data("a;b\n754;1\n1.678;3\n-999.9;2\n352;2\n98;9").column("a"))
                .contains(1678);
        assertThat(data("a;b\n7;1\n<0.5;3\n9;2").cell(1, 0).upper()).isEqualTo(0.5);
        assertThatThrownBy(() -> data("a,b\n12,1\n21.560,3\n15,2\n40,9")).hasMessageContaining("withDecimalMark");
    }

    @Test
    void longTablesInAnyOrder() {
        StringBuilder text = new StringBuilder("date;gauge;flow\n");
        IntStream.range(3, ROWS).forEach(i -> text.append(LocalDate.of(2020, 1, 1 + i) + ";07;" + x(i) + "\n"));
        IntStream.range(0, ROWS).forEach(i -> text.append(LocalDate.of(2020, 1, 1 + i) + ";09;" + y(i) + "\n"));
        assertThatThrownBy(() -> data(text.toString())).hasMessageContaining("withLong(gauge, flow)");
        Observations wide =
                table(text.toString(), PLAIN.withLong("gauge", "flow")).observations();
        assertThat(wide.column("09"))
                .isEqualTo(
                        IntStream.range(0, ROWS).mapToDouble(TableRulesTest::y).toArray());
        assertThat(Arrays.toString(wide.column("07"))).startsWith("[NaN, NaN, NaN, " + x(3));
        assertThatThrownBy(() -> table(text + "2020-01-05;09;1\n", PLAIN.withLong("gauge", "flow")))
                .hasMessageContaining("t:47: '09' has a second value");
    }

    @Test
    void preamblesAndFurtherTables() {
        String body = rows(0, ROWS, i -> LocalDate.of(2020, 1, 1 + i));
        for (String head : List.of(
                "station;Beck\nlatitude;52.1\n\nt;a;b\n",
                "key;name;Beck;x\nkey;id;77;x\nt;a;b\n",
                "Source: Smith; Jones; Brown\n;a;b\n")) {
            assertClean(head + body);
        }
        assertClean("t;a;b\n" + body + "\nAnnual\nyear;a;b;c\n2020;1;2;3\n");
        assertThat(data("station;Beck\nlatitude;52.1\ndate;flow\n" + body.replaceAll(";[^;]*\n", "\n"))
                        .column("flow"))
                .hasSize(ROWS);
        assertThatThrownBy(() -> data("t;a;b\n" + body + "t;a;b\n" + body))
                .hasMessageContaining("t:26: the header is repeated");
    }

    @Test
    void anEmptyRowBeforeTheFirstPointIsAnError() {
        for (String head : List.of("", "a,b\n")) {
            assertThatThrownBy(() -> table(head + ",\n0.1,0.2\n0.4,0.5", PLAIN.withColumns(List.of("a", "b")))
                            .points(Table.Domain.CUBE))
                    .hasMessageContaining("row 1, column 1");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"-999", "-9999.0", "-99.9", "99999", "-32768", "1e20"})
    void aCodeRepeatsAndLiesApart(String code) {
        String once = "t;a;b\n" + rows(0, ROWS, i -> "r") + "r;" + code + ";3.5\n";
        String often = once + "r;" + code + ";4.5\n" + "r;7.5;" + code + "\n";
        assertThat(data(often).complete().rows()).isEqualTo(ROWS);
        assertThat(table(often, PLAIN.withMissing(List.of("NA"))).observations().column("a")[ROWS])
                .isEqualTo(Double.parseDouble(code));
        List<String> warnings = new ArrayList<>();
        assertThat(table(once, PLAIN.withWarnings(warnings::add)).observations().column("a")[ROWS])
                .isEqualTo(Double.parseDouble(code));
        assertThat(warnings).singleElement().asString().contains("withMissing(" + Decimal.of(Double.parseDouble(code)));
    }

    @Test
    void aCapIsNoCodeAndAnyTextCanBeOne() {
        assertThat(data("a,b\n120,1\n999,2\n640,4\n999,3\n870,9").column("a")).contains(999);
        assertThat(table("a,b\n1.5,?\n-1.0,2\n3,4", PLAIN.withMissing(List.of("?", "-1")))
                        .observations()
                        .complete()
                        .rows())
                .isEqualTo(1);
    }

    @Test
    void indexColumns() {
        for (IntFunction<Object> label : List.<IntFunction<Object>>of(
                i -> 500 + i,
                i -> 1990 + i / 3,
                i -> 44_000 + i * 3 / 2,
                i -> 20_230_101 + i * 5 % 28,
                i -> 7_000_000 + i * i * 37,
                i -> 300_100 + i * 7 % 29,
                i -> 1990 + i / 4.0)) {
            String text = "x;a;b\n" + rows(0, ROWS, label);
            assertClean(text);
            assertThat(table(text, PLAIN.withColumns(List.of("x", "a")))
                            .observations()
                            .names())
                    .containsExactly("x", "a");
        }
        assertClean("y;m;a;b\n" + rows(0, ROWS, i -> (2001 + i / 12) + ";" + (1 + i % 12)));
        assertThat(data("loss;a;b\n" + rows(0, ROWS, i -> 10 + i * i * i)).names())
                .contains("loss");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "$1,234.50|1234.5",
                "-€3.5|-3.5",
                "($12.5)|-12.5",
                "12.5 EUR|12.5",
                "0.35%|0.0035",
                "8.71M|8710000",
                "£2.5bn|2.5e9",
                "7.5-|-7.5",
                "4.25*|4.25",
                "5m|NaN",
                "(m3)|NaN",
                "(3|NaN"
            })
    void amounts(String cell, double value) {
        assertThat(Double.valueOf(CellText.number(cell, '.'))).isEqualTo(Double.valueOf(value));
    }

    @Test
    void unitsAndCodesInAColumnAreNamed() {
        assertThatThrownBy(() -> data("a,b\n$1,2\n€3,4")).hasMessageContaining("mixes $ and €");
        assertThatThrownBy(() -> data("a,b\nND,1\nND,5\n1,2\nND,2\n3,7\nND,4\n2,4"))
                .hasMessageContaining("'ND' is not a number");
    }

    @Test
    void decimalMark() {
        assertThat(data("a,b\n754,1\n1.678,3\n352,2\n98,9").column("a")).contains(1678);
        assertThat(data("a,b\n2.754,1\n1.678,3\n3,2").column("a")).contains(1.678);
        assertThatThrownBy(() -> data("a,b\n754,1\n1.678,3")).hasMessageContaining("withDecimalMark");
    }

    @Test
    void headers() {
        String body = rows(0, ROWS, i -> LocalDate.of(2020, 1, 1 + i));
        for (String head : List.of(
                "t;a;b\n;hPa;kWh\n", "t;a;b\nday;Kelvin;Kelvin\n", ";Gauges;\nt;a;b\n", "t;a;b\n20d;14n;14n\n")) {
            assertClean(head + body);
        }
        assertThat(data("t;1M;3M\n" + body).names()).containsExactly("1M", "3M");
        assertThat(data(";North;;South;\nt;x;y;x;y\nr;1;2;3;4\nr;5;7;2;1").names())
                .containsExactly("North x", "North y", "South x", "South y");
    }

    @Test
    void spacesAndFootnotes() {
        assertClean("  t   a \t b\n" + rows(0, ROWS, i -> "r").replace(";", "   ") + "(1) Gross of all reinsurance\n");
        assertClean("t;a;b\n" + rows(0, ROWS, i -> "r") + "\n1) Estimated; see the notes\n† Revised;;\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a,b\n0.1,0.2\n#2,0.3\n0.4,0.5", "a,b\n0.1,0.2\n,\n0.4,0.5", "a,b\n0.1,0.2\n#2,\n0.4,0.5"})
    void pointsAreNeverDropped(String text) {
        assertThatThrownBy(
                        () -> table(text, PLAIN.withColumns(List.of("a", "b"))).points(Table.Domain.CUBE))
                .hasMessageContaining("t:3: row 2");
    }

    @Test
    void numPyArraysInEitherOrder() {
        for (boolean byColumns : new boolean[] {false, true}) {
            byte[] header = ("{'descr': '>i2', 'fortran_order': " + (byColumns ? "True" : "False")
                            + ", 'shape': (2, 2), }\n")
                    .getBytes(StandardCharsets.US_ASCII);
            byte[] file = new byte[18 + header.length];
            ByteBuffer.wrap(file)
                    .put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1))
                    .put((byte) header.length)
                    .put((byte) 0)
                    .put(header)
                    .asShortBuffer()
                    .put(new short[] {1, -2, 3, 4});
            assertThat(table(file, PLAIN).observations().column("u1")).containsExactly(1, byColumns ? -2 : 3);
            assertThatThrownBy(() -> table(Arrays.copyOf(file, file.length - 1), PLAIN))
                    .hasMessageContaining("cut short");
        }
    }

    @Test
    void workbooks() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        org.dhatim.fastexcel.Workbook book = new org.dhatim.fastexcel.Workbook(bytes, "test", null);
        book.newWorksheet("Empty");
        org.dhatim.fastexcel.Worksheet sheet = book.newWorksheet("Prices");
        sheet.value(0, 0, "A title");
        sheet.value(2, 0, "when");
        sheet.value(2, 1, "a");
        for (int i = 0; i < 3; i++) {
            sheet.value(3 + 2 * i, 0, LocalDate.of(2020, 3, 9 - i));
            sheet.style(3 + 2 * i, 0).format("d mmm yy").set();
            sheet.value(3 + 2 * i, 1, 8 >> i);
        }
        book.finish();
        assertThat(table(bytes.toByteArray(), PLAIN).logReturns().column("a"))
                .containsExactly(Math.log(2), Math.log(2));
        assertThatThrownBy(() -> table(bytes.toByteArray(), PLAIN.withSheet("Price")))
                .hasMessageContaining("'Prices'");
    }

    @Test
    void aSmallFileMayNotUnpackToAHugeOne() throws IOException {
        ByteArrayOutputStream gzip = new ByteArrayOutputStream();
        ByteArrayOutputStream zip = new ByteArrayOutputStream();
        try (OutputStream first = new GZIPOutputStream(gzip);
                ZipOutputStream second = new ZipOutputStream(zip)) {
            second.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
            for (int megabyte = 0; megabyte < 70; megabyte++) {
                first.write(new byte[1 << 20]);
                second.write(new byte[1 << 20]);
            }
        }
        for (ByteArrayOutputStream packed : List.of(gzip, zip)) {
            assertThatThrownBy(() -> table(packed.toByteArray(), PLAIN)).hasMessageContaining("unpacks to more");
        }
    }
}
