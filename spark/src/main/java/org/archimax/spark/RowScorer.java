package org.archimax.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.archimax.Distribution;
import org.archimax.result.Estimate;
import org.archimax.result.Operation;

/** Appends a cdf or a log-density, and its error, to a batch of rows on an executor. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record RowScorer(SerializedModel model, boolean dataUnits, Operation operation, int[] inputs) implements Serializable {
    private boolean complete(Row row) {
        return Arrays.stream(inputs).noneMatch(row::isNullAt);
    }

    Iterator<Row> score(List<Row> batch) {
        Distribution distribution = dataUnits ? model.copula().inDataUnits() : model.copula();
        double[][] points = batch.stream()
                .filter(this::complete)
                .map(row -> Arrays.stream(inputs)
                        .mapToDouble(c -> ((Number) row.get(c)).doubleValue())
                        .toArray())
                .toArray(double[][]::new);
        Iterator<Estimate> results =
                (operation == Operation.CDF ? distribution.cdf(points) : distribution.logDensity(points)).iterator();
        List<Row> scored = new ArrayList<>();
        for (Row row : batch) {
            Object[] cells = new Object[row.size() + 2];
            for (int c = 0; c < row.size(); c++) {
                cells[c] = row.get(c);
            }
            if (complete(row)) {
                Estimate result = results.next();
                cells[row.size()] = result.value();
                cells[row.size() + 1] = result.standardError();
            }
            scored.add(RowFactory.create(cells));
        }
        return scored.iterator();
    }
}
