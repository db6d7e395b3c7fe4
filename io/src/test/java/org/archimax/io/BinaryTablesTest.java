package org.archimax.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The less usual forms of workbooks and arrays. */
class BinaryTablesTest {
    private static Table read(byte[] bytes, TableOptions options) {
        return Table.read(new ByteArrayInputStream(bytes), "t", options);
    }

    /** A sheet of notes, and then one with dates from the newest, prices, and durations. */
    private static byte[] workbook() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        org.dhatim.fastexcel.Workbook book = new org.dhatim.fastexcel.Workbook(bytes, "test", null);
        org.dhatim.fastexcel.Worksheet notes = book.newWorksheet("Notes");
        notes.value(0, 0, "Version");
        notes.value(0, 1, 2);
        org.dhatim.fastexcel.Worksheet sheet = book.newWorksheet("Data");
        for (int j = 0; j < 3; j++) {
            sheet.value(0, j, List.of("when", "price", "outage").get(j));
        }
        for (int i = 1; i < 5; i++) {
            sheet.value(i, 0, LocalDate.of(2020, 3, 9 - i));
            sheet.style(i, 0).format("yyyy-mm-dd").set();
            sheet.value(i, 1, 32 >> i);
            sheet.value(i, 2, 0.375 * i);
            sheet.style(i, 2).format("[h]:mm").set();
        }
        book.finish();
        return bytes.toByteArray();
    }

    private static byte[] rewritten(byte[] archive, UnaryOperator<String> change, Path folder) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipFile in =
                        new ZipFile(Files.write(folder.resolve("book"), archive).toFile());
                ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (ZipEntry entry : Collections.list(in.entries())) {
                out.putNextEntry(new ZipEntry(change.apply(entry.getName())));
                out.write(change.apply(new String(in.getInputStream(entry).readAllBytes(), StandardCharsets.UTF_8))
                        .getBytes(StandardCharsets.UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    @Test
    void strictWorkbooksIsoDatesNotesAndDurations(@TempDir Path folder) throws IOException {
        UnaryOperator<String> strict = text -> text.replace(
                        "schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument")
                .replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml");
        UnaryOperator<String> isoDates = text -> text.replaceAll(
                "<c r=\"A([2-5])\"[^>]*><v>4389(\\d)[^<]*</v>", "<c r=\"A$1\" t=\"d\"><v>2020-03-0$2T00:00:00</v>");
        for (UnaryOperator<String> form : List.of(UnaryOperator.<String>identity(), strict, isoDates)) {
            Table table = read(rewritten(workbook(), form, folder), TableOptions.defaults());
            assertThat(table.logReturns().column("price")).containsOnly(Math.log(2));
            assertThat(table.observations().column("outage")).containsExactly(0.375, 0.75, 1.125, 1.5);
        }
        assertThatThrownBy(() -> read(
                        rewritten(workbook(), name -> name.replace("[Content_Types]", "content"), folder),
                        TableOptions.defaults()))
                .hasMessageContaining("OpenDocument");
    }

    private static ByteBuffer array(String type, int cellBytes) {
        byte[] header = ("{'descr': '>" + type + "', 'fortran_order': False, 'shape': (6,), }\n")
                .getBytes(StandardCharsets.US_ASCII);
        return ByteBuffer.allocate(10 + header.length + 6 * cellBytes)
                .put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1))
                .put((byte) header.length)
                .put((byte) 0)
                .put(header);
    }

    @Test
    @SuppressWarnings("ByteBufferBackingArray") // The buffers are whole arrays.
    void codesInSingleAndHalfPrecision() {
        ByteBuffer singles = array("f4", 4);
        singles.asFloatBuffer().put(new float[] {1, -999.9f, 2.5f, -999.9f, 0.5f, 3});
        ByteBuffer halves = array("f2", 2);
        halves.asShortBuffer().put(new short[] {0x3c00, (short) 0xe3d0, 0x4100, (short) 0xe3d0, 0x3800, 0x4200});
        TableOptions told = TableOptions.defaults().withMissing(List.of("-999.9"));
        for (Table table : List.of(
                read(singles.array(), TableOptions.defaults()),
                read(singles.array(), told),
                read(halves.array(), told))) {
            assertThat(table.observations().complete().column("u1")).containsExactly(1, 2.5, 0.5, 3);
        }
    }
}
