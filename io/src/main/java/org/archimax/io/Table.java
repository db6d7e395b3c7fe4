package org.archimax.io;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.io.internal.NameLists;
import org.archimax.numerics.Decimal;
import org.jspecify.annotations.Nullable;

/**
 * A table that has been read from a file: delimited text, an Excel workbook or a NumPy array. A fault in a column is
 * reported only when that column is used, with the file, the line and the remedy. It belongs to one thread.
 */
public final class Table {
    private final Grid grid;
    private final TableOptions options;
    private final List<TableContents.LeftOutRow> leftOut = new ArrayList<>();
    private @Nullable ColumnChoice asPoints;
    private @Nullable ObservationsOfTable asData;
    /** What a point's coordinates may be. */
    public enum Domain {
        /** Numbers in [0, 1]. */
        CUBE,
        /** Finite numbers from 0 up. */
        NOT_NEGATIVE,
        /** Any numbers. */
        ANY
    }

    private Table(TableOptions given, Function<TableOptions, Grid> source) {
        TableOptions options = given.withLeftOut(leftOut::add);
        grid = source.apply(options);
        this.options = options.withColumns(NameLists.rejoined(
                options.columns(),
                grid.columns().stream().map(column -> column.name).toList()));
    }
    /** {@return the table in a file, with its layout detected} */
    public static Table read(Path file) {
        return read(file, TableOptions.defaults());
    }
    /** {@return the table in a file} */
    public static Table read(Path file, TableOptions options) {
        return new Table(options, all -> TableSource.read(file, all));
    }
    /** {@return the table in a stream, which is left open} Messages call the stream by the name given. */
    public static Table read(InputStream in, String name, TableOptions options) {
        return new Table(options, all -> TableSource.read(in, name, all));
    }

    /** {@return the table in a frame} Columns whose names are all empty are matched by position. */
    public static Table of(Frame frame, TableOptions options) {
        return new Table(options, frame::grid);
    }

    private ColumnChoice asPoints() {
        if (asPoints == null) {
            asPoints = new ColumnChoice(grid.asPoints(options));
        }
        return asPoints;
    }

    private ObservationsOfTable asData() {
        if (asData == null) {
            asData = new ObservationsOfTable(new ColumnChoice(grid.asData(options)), options);
        }
        return asData;
    }
    /** {@return one array for each row, with a value for each of the columns that the options name} */
    public double[][] points(Domain domain) {
        List<Column> chosen = pointColumns(domain, false, false);
        double[][] points = new double[asPoints().lines.length][chosen.size()];
        for (int j = 0; j < chosen.size(); j++) {
            for (int i = 0; i < points.length; i++) {
                points[i][j] = chosen.get(j).values[i];
            }
        }
        return points;
    }
    /**
     * {@return the same rows as {@link #points}, with cells that may be intervals, and missing if that is allowed} The
     * list makes each row when it is asked for.
     */
    public List<Cell[]> cells(Domain domain, boolean allowMissing) {
        List<Column> chosen = pointColumns(domain, true, allowMissing);
        return new AbstractList<>() {
            @Override
            public Cell[] get(int row) {
                return chosen.stream().map(column -> column.cell(row)).toArray(Cell[]::new);
            }

            @Override
            public int size() {
                return asPoints().lines.length;
            }
        };
    }
    /**
     * {@return whether every cell of the columns that the options name is a number, and none an interval or missing}
     */
    public boolean hasOnlyValues() {
        return pointColumns().stream().allMatch(column -> column.intervals.isEmpty() && column.numbers == column.size);
    }
    /** {@return the names of the columns that the options do not name} */
    public List<String> otherColumns() {
        List<Column> chosen = pointColumns();
        return asPoints().columns.stream()
                .filter(column -> !chosen.contains(column) && !column.name.isEmpty())
                .map(column -> column.name)
                .toList();
    }

    private List<Column> pointColumns() {
        return asPoints().choose(options.columns().isEmpty() ? observations().names() : options.columns());
    }

    private List<Column> pointColumns(Domain domain, boolean intervals, boolean allowMissing) {
        List<Column> chosen = pointColumns();
        for (Column column : chosen) {
            asPoints()
                    .require(
                            column,
                            intervals,
                            x -> Double.isNaN(x)
                                    ? allowMissing
                                    : domain == Domain.ANY
                                            || (x >= 0 && x <= (domain == Domain.CUBE ? 1 : Double.MAX_VALUE)),
                            x -> Double.isNaN(x)
                                    ? "the value is missing. Fill it in, "
                                            + (intervals ? "give FitOptions.withMissing(USE), " : "")
                                            + "or remove the row"
                                    : Decimal.of(x)
                                            + (domain == Domain.CUBE
                                                    ? " is outside [0, 1]. Correct it, or use Copula.inDataUnits for points in the margins' units"
                                                    : " is negative or infinite. Correct it"));
        }
        return chosen;
    }
    /**
     * {@return the columns that the options name, or else every numeric one} Without a header they are called u1, u2
     * and so on.
     */
    public Observations observations() {
        return asData().observations(options.columns(), false);
    }
    /** {@return the log returns of columns of prices, from the oldest to the newest} */
    public Observations logReturns() {
        return asData().observations(options.columns(), true).logReturns();
    }

    /**
     * {@return what each column holds, and each row and column that {@link #observations} leaves out, with the reason}
     */
    public TableContents contents() {
        return new TableContents(asData().rows(), asData().contents(options.columns()), leftOut);
    }
}
