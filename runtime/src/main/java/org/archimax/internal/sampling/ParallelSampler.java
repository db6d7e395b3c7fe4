package org.archimax.internal.sampling;

import java.util.function.Consumer;
import java.util.function.Function;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Scratch;
import org.archimax.run.Block;

/** Runs a sampler over a range of rows on all threads. */
public record ParallelSampler(BatchSource sampler, Workers workers) {
    private static final String TASK = "sampling";

    @SuppressWarnings("ArrayRecordComponent") // a view, never compared
    private record View(long firstRow, int rows, double[][] columns) implements Block {
        @Override
        public double[] column(int variable) {
            return columns[variable];
        }
    }

    /** The number of batches that hold the first {@code rows} rows. */
    public long batches(long rows) {
        return rows == 0 ? 0 : (rows - 1) / sampler.batchRows() + 1;
    }

    /** Applies a function to one batch of a sample with {@code rows} rows in all, on the calling thread. */
    public <T> T apply(long seed, long index, long rows, Function<? super Block, T> function) {
        int size = sampler.batchRows();
        int wanted = (int) Math.min(size, rows - index * size);
        try (Scratch scratch = Scratch.open()) {
            double[][] columns = scratch.columns(sampler.dimension(), size);
            sampler.batch(seed, index, columns, wanted);
            return function.apply(new View(index * size, wanted, columns));
        }
    }

    /** Each thread holds one batch as numbers and a few as text, which limits the threads in a small heap. */
    private Workers sized() {
        return workers.needing(100L * sampler.dimension() * sampler.batchRows());
    }

    /** Converts each batch on some thread, and hands the results over in order. */
    public <T> void stream(
            long rows, long seed, Function<? super Block, ? extends T> convert, Consumer<? super T> sink) {
        sized().<T>inOrder(TASK, batches(rows), index -> apply(seed, index, rows, convert), sink);
    }

    /** The first rows, one array each. */
    public double[][] table(int rows, long seed) {
        double[][] table = new double[rows][];
        sized().forEach(
                        TASK,
                        batches(rows),
                        index -> apply(seed, index, rows, block -> {
                            double[][] columns = ((View) block).columns;
                            for (int i = 0; i < block.rows(); i++) {
                                double[] row = new double[columns.length];
                                for (int j = 0; j < row.length; j++) {
                                    row[j] = columns[j][i];
                                }
                                table[(int) block.firstRow() + i] = row;
                            }
                            return true;
                        }));
        return table;
    }

    /** Fills columns of equal length with consecutive rows of the sample. */
    public void fill(double[][] columns, long firstRow, long seed) {
        long end = firstRow + columns[0].length;
        long firstBatch = firstRow / sampler.batchRows();
        sized().forEach(
                        TASK,
                        batches(end) - firstBatch,
                        k -> apply(seed, firstBatch + k, end, block -> {
                            int skipped = (int) Math.max(0, firstRow - block.firstRow());
                            int to = (int) (block.firstRow() + skipped - firstRow);
                            for (int j = 0; j < columns.length; j++) {
                                System.arraycopy(block.column(j), skipped, columns[j], to, block.rows() - skipped);
                            }
                            return true;
                        }));
    }
}
