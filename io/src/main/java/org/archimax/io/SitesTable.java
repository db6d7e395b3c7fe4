package org.archimax.io;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.model.Sites;
import org.archimax.numerics.Decimal;

/** Reads a table with a row for each site: its name and its coordinates. */
public final class SitesTable {
    private static final List<String> DEGREES = List.of("lon|long|lng|longitude", "lat|latitude");
    private static final List<String> PLANE = List.of("x|east|easting", "y|north|northing");

    private SitesTable() {}

    /**
     * {@return the sites in a file} Columns called lon and lat, or in full, hold degrees, unless their numbers are far
     * too large for that. Otherwise the coordinates are the columns x, y and any z, or else all numeric columns.
     *
     * @param file the table
     * @param variables the names that are expected, which show the column that holds them; all rows are read
     * @param options how to read the table, and who is told of what is left out
     * @throws InputException if a site is named twice, or lacks a valid coordinate
     */
    public static Sites read(Path file, List<String> variables, TableOptions options) {
        return of(new ColumnChoice(TableSource.read(file, options.withText())), variables, options);
    }

    /** {@return the sites in a frame, by the same rules} */
    public static Sites of(Frame frame, List<String> variables, TableOptions options) {
        return of(new ColumnChoice(frame.grid(options.withText())), variables, options);
    }

    private static Sites of(ColumnChoice table, List<String> variables, TableOptions options) {
        String file = table.file;
        List<Column> degrees = called(table, DEGREES);
        List<Column> named = degrees.size() == 2
                ? degrees
                : called(table, PLANE).size() == 2
                        ? called(
                                table,
                                Stream.concat(PLANE.stream(), Stream.of("z")).toList())
                        : List.of();
        Set<String> expected = new HashSet<>(variables);
        Column names = table.columns.stream()
                .filter(column -> !named.contains(column) && !column.texts.isEmpty())
                .max(Comparator.<Column>comparingLong(column ->
                                column.texts.stream().filter(expected::contains).count())
                        .thenComparing(Column::isText))
                .orElseThrow(() -> new InputException(
                        file + ": no column names the sites. Give a row for each, with its name and its coordinates"));
        List<Column> axes = !named.isEmpty()
                ? named
                : table.columns.stream()
                        .filter(column -> !column.equals(names)
                                && !(table.hasHeader && column.name.isEmpty())
                                && column.numbers > 0
                                && !column.isText())
                        .toList();
        if (axes.isEmpty() || axes.size() > 3) {
            throw new InputException(
                    file + ": cannot tell which columns are the coordinates. Call them lon and lat, or x and y");
        }
        axes.forEach(axis -> table.require(
                axis, false, Double::isFinite, x -> "the coordinate is missing or not finite. Give a number"));
        boolean inDegrees = degrees.size() == 2
                && degrees.stream()
                        .noneMatch(axis ->
                                2 * axis.known().filter(x -> Math.abs(x) > 360).count() > axis.size);
        if (inDegrees) {
            table.require(
                    degrees.get(1),
                    false,
                    x -> Math.abs(x) <= 90,
                    x -> "the latitude " + Decimal.of(x)
                            + " lies beyond 90. Correct it, or check that the columns are not swapped");
            table.require(
                    degrees.get(0),
                    false,
                    x -> Math.abs(x) <= 360,
                    x -> "the longitude " + Decimal.of(x) + " lies beyond 360. Correct it");
        }
        options.note(file + ": " + Names.list(axes.stream().map(Column::label).toList())
                + (inDegrees ? " are read as degrees, so distances are in km" : " are read as Cartesian coordinates"));
        Map<String, double[]> places = new LinkedHashMap<>();
        for (int i = 0; i < table.lines.length; i++) {
            int row = i;
            String text = CsvNames.unescape(names.texts.get(i));
            String name = expected.contains(text)
                    ? text
                    : variables.stream()
                            .filter(variable -> CsvNames.matches(text, variable))
                            .findFirst()
                            .orElse(text);
            if (name.isEmpty()
                    || places.put(
                                    name,
                                    axes.stream()
                                            .mapToDouble(axis -> axis.values[row])
                                            .toArray())
                            != null) {
                throw table.fault(
                        names,
                        i,
                        name.isEmpty()
                                ? "the site has no name. Give it one"
                                : "the site " + Names.quote(name) + " is named twice. Keep one row for it");
            }
        }
        return inDegrees ? Sites.ofDegrees(places) : Sites.of(places);
    }

    /** The first column, if any, whose name holds each of some words, as in "lon" or "Longitude (deg)". */
    private static List<Column> called(ColumnChoice table, List<String> words) {
        return words.stream()
                .flatMap(word -> table.columns.stream()
                        .filter(column -> column.name.matches("(?is)(.*[_ .])?(" + word + ")([^\\p{L}].*)?"))
                        .limit(1))
                .toList();
    }
}
