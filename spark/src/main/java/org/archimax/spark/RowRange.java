package org.archimax.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.archimax.Archimax;
import org.archimax.internal.cluster.ClusterSupport;
import org.archimax.run.Block;

/** Some rows of a seed's sample, drawn a batch at a time as they are read. */
record RowRange(SerializedModel model, long seed, long from, long to, int batchRows) implements Serializable {
    @SuppressWarnings("ArrayRecordComponent") // a view, never compared
    private record Columns(long firstRow, int rows, double[][] values) implements Block {
        @Override
        public double[] column(int variable) {
            return values[variable];
        }
    }

    /**
     * The ends of a limited number of ranges that hold the first rows of a sample. They start on whole batches of this
     * size, so that none is drawn twice.
     */
    static List<long[]> split(int size, long rows, long most) {
        long batches = rows == 0 ? 0 : (rows - 1) / size + 1;
        long count = Math.max(1, Math.min(most, batches));
        LongUnaryOperator start = k -> Math.min(rows, (batches / count * k + Math.min(k, batches % count)) * size);
        return LongStream.range(0, count)
                .mapToObj(k -> new long[] {start.applyAsLong(k), start.applyAsLong(k + 1)})
                .collect(Collectors.toCollection(ArrayList::new));
    }

    /** The batches in order. Each is valid until the next is asked for. */
    Iterator<Block> batches(ClusterSupport.Drawing drawing) {
        Archimax runtime = Runtimes.forTask();
        ClusterSupport.Sample sample = drawing.open(runtime, model.in(runtime));
        int d = sample.columns();
        double[][] whole = new double[d][batchRows];
        return LongStream.iterate(from, first -> first < to, first -> first + batchRows)
                .<Block>mapToObj(first -> {
                    int rows = (int) Math.min(batchRows, to - first);
                    double[][] columns = rows == batchRows ? whole : new double[d][rows];
                    Jobs.checkCancelled();
                    sample.filler().fill(columns, first, seed);
                    return new Columns(first, rows, columns);
                })
                .iterator();
    }
}
