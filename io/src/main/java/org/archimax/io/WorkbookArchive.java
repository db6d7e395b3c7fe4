package org.archimax.io;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Scanner;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Unpacking;

/**
 * The zip archive of a workbook. It is checked before the library reads it, and rewritten if it has a form that the
 * library lacks.
 */
final class WorkbookArchive {
    /** Other archives, by a part that only they have. */
    private static final Map<String, String> OTHERS = Map.of(
            "content.xml",
            "an OpenDocument file",
            "xl/workbook.bin",
            "a binary workbook (.xlsb)",
            "word/document.xml",
            "a Word document",
            "Index/Document.iwa",
            "an Apple Numbers file");

    private static final String STRICT = "http://purl.oclc.org/ooxml/officeDocument/relationships";
    private static final String TRANSITIONAL = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static final Pattern ISO_DATE_CELL = Pattern.compile("(<(?:\\w+:)?c\\s(?:[^<>]*\\s)?t=[\"'])d(?=[\"'])");

    private final Path path;
    private final boolean hasStyles;

    /** Checks that the archive is a workbook, and unpacks to no more than a limit in bytes. */
    WorkbookArchive(String file, Path path, long limit) throws IOException {
        this.path = path;
        try (ZipFile zip = new ZipFile(path.toFile())) {
            long total = 0;
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (OTHERS.containsKey(entry.getName())) {
                    throw new InputException(
                            file + ": this is " + OTHERS.get(entry.getName()) + ". Save it as CSV or .xlsx");
                }
                try (InputStream in = zip.getInputStream(entry)) {
                    total = Unpacking.count(in, total, limit);
                }
            }
            if (zip.getEntry("[Content_Types].xml") == null) {
                throw new InputException(
                        file + ": this is a zip archive, and no workbook. Unpack it, and give the table in it");
            }
            hasStyles = zip.stream().anyMatch(entry -> entry.getName().matches("(?i)(.*/)?styles\\d*\\.xml"));
        } catch (InputException e) {
            throw e;
        } catch (ZipException | IllegalArgumentException e) {
            throw new IOException("it is a damaged workbook or archive", e);
        }
    }

    boolean hasStyles() {
        return hasStyles;
    }

    /** Writes a copy with the usual names in place of those of Strict Open XML, and with ISO date cells as text. */
    Path inUsualForm(Path copy) throws IOException {
        try (ZipFile zip = new ZipFile(path.toFile());
                ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(copy)))) {
            out.setLevel(Deflater.BEST_SPEED);
            for (ZipEntry entry : Collections.list(zip.entries())) {
                out.putNextEntry(new ZipEntry(entry.getName()));
                // Latin-1 passes every byte through, and no match spans the start of a row.
                try (Scanner pieces =
                        new Scanner(zip.getInputStream(entry), StandardCharsets.ISO_8859_1).useDelimiter("(?=<row )")) {
                    while (pieces.hasNext()) {
                        out.write(ISO_DATE_CELL
                                .matcher(pieces.next().replace(STRICT, TRANSITIONAL))
                                .replaceAll("$1str")
                                .getBytes(StandardCharsets.ISO_8859_1));
                    }
                }
            }
        }
        return copy;
    }
}
