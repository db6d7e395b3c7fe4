package org.archimax.spark;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.archimax.fault.InputException;

/** Matches names to a DataFrame's columns as its session does. */
final class FrameColumns {
    /** The number of cells of a row that a message shows, and the characters that each is cut to. */
    private static final int SHOWN_CELLS = 12;

    private static final int SHOWN_LENGTH = 40;

    private FrameColumns() {}

    static boolean isCaseSensitive(SparkSession spark) {
        return Boolean.parseBoolean(spark.conf().get("spark.sql.caseSensitive"));
    }

    /** The places of the columns that a name refers to. */
    static int[] named(Dataset<Row> frame, String name) {
        String[] columns = frame.columns();
        boolean exact = isCaseSensitive(frame.sparkSession());
        return IntStream.range(0, columns.length)
                .filter(c -> exact ? columns[c].equals(name) : columns[c].equalsIgnoreCase(name))
                .toArray();
    }

    /** The place of each variable's column. */
    static int[] of(Dataset<Row> frame, List<String> variables) {
        StructField[] fields = frame.schema().fields();
        int[] places = variables.stream()
                .mapToInt(variable -> {
                    int[] found = named(frame, variable);
                    if (found.length != 1 || !(fields[found[0]].dataType() instanceof NumericType)) {
                        throw new InputException("the DataFrame needs exactly one numeric column named '" + variable
                                + "'. Rename or cast one");
                    }
                    return found[0];
                })
                .toArray();
        if (Arrays.stream(places).distinct().count() < places.length) {
            throw sameButForCase();
        }
        return places;
    }

    static InputException sameButForCase() {
        return new InputException(
                "some variables differ only in letter case. Rename them, or set spark.sql.caseSensitive");
    }

    /** The first cells of a row, by which a user can find it. */
    static String describe(Row row, String[] columns) {
        return "the row "
                + IntStream.range(0, Math.min(SHOWN_CELLS, columns.length))
                        .mapToObj(c -> {
                            String cell = String.valueOf(row.get(c));
                            return columns[c] + "=" + cell.substring(0, Math.min(SHOWN_LENGTH, cell.length()));
                        })
                        .collect(Collectors.joining(", ", "{", columns.length > SHOWN_CELLS ? ", ...}" : "}"));
    }

    /** The mistake of a cell that holds no usable number. */
    static InputException notANumber(Row row, String[] columns, int place) {
        return new InputException("column '" + columns[place] + "' is " + row.get(place) + " in "
                + describe(row, columns) + ". Make it null if it is missing; filter(\"`"
                + columns[place].replace("`", "``") + "` = double('" + row.get(place) + "')\") finds such rows");
    }
}
