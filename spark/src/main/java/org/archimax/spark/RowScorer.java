package org.archimax.spark;

import com.google.common.collect.Iterators;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.archimax.Copula;
import org.archimax.Distribution;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.result.Estimate;
import org.archimax.result.Operation;

/** Appends a figure and its error to the rows of a partition. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record RowScorer(SerializedModel model, boolean dataUnits, Figure figure, int[] inputs, String[] columns)
        implements Serializable {
    private static final int BATCH = 1024;

    /** What is appended. Only the likelihood has a value for a row with nulls. */
    enum Figure {
        CDF("cdf", Operation.CDF),
        LOG_DENSITY("log_density", Operation.DENSITY),
        LOG_LIKELIHOOD("log_likelihood", Operation.DENSITY);

        final String column;
        final Operation operation;

        Figure(String column, Operation operation) {
            this.column = column;
            this.operation = operation;
        }
    }

    Iterator<Row> score(Iterator<Row> rows) {
        Copula copula = model.in(Runtimes.forTask()).copula();
        Distribution distribution = dataUnits ? copula.inDataUnits() : copula;
        return Iterators.concat(
                Iterators.transform(Iterators.partition(rows, BATCH), batch -> score(distribution, batch)));
    }

    private boolean counts(Row row) {
        return figure == Figure.LOG_LIKELIHOOD || Arrays.stream(inputs).noneMatch(row::isNullAt);
    }

    /** A row's values, with NaN for a null. */
    private double[] point(Row row) {
        return Arrays.stream(inputs)
                .mapToDouble(c -> {
                    double value = row.isNullAt(c) ? Double.NaN : ((Number) row.get(c)).doubleValue();
                    if (Double.isNaN(value) && !row.isNullAt(c)) {
                        throw FrameColumns.notANumber(row, columns, c);
                    }
                    return value;
                })
                .toArray();
    }

    private List<Estimate> figures(Distribution distribution, double[]... points) {
        return switch (figure) {
            case CDF -> distribution.cdf(points);
            case LOG_DENSITY -> distribution.logDensity(points);
            case LOG_LIKELIHOOD ->
                distribution.logLikelihood(Arrays.stream(points)
                        .map(point -> Arrays.stream(point).mapToObj(Cell::of).toArray(Cell[]::new))
                        .toList());
        };
    }

    private Iterator<Row> score(Distribution distribution, List<Row> batch) {
        List<Row> counted = batch.stream().filter(this::counts).toList();
        double[][] points = counted.stream().map(this::point).toArray(double[][]::new);
        Iterator<Estimate> results;
        try {
            results = figures(distribution, points).iterator();
        } catch (InputException inBatch) {
            // A place in the batch means nothing to the user, so the row at fault is looked for and shown.
            for (int i = 0; i < points.length; i++) {
                try {
                    figures(distribution, points[i]);
                } catch (InputException inRow) {
                    throw new InputException(
                            "in " + FrameColumns.describe(counted.get(i), columns) + ": " + inRow.getMessage(), inRow);
                }
            }
            throw inBatch;
        }
        List<Row> scored = new ArrayList<>();
        for (Row row : batch) {
            Object[] cells = new Object[row.size() + 2];
            for (int c = 0; c < row.size(); c++) {
                cells[c] = row.get(c);
            }
            if (counts(row)) {
                Estimate result = results.next();
                cells[row.size()] = result.value();
                cells[row.size() + 1] = result.standardError();
            }
            scored.add(RowFactory.create(cells));
        }
        return scored.iterator();
    }
}
