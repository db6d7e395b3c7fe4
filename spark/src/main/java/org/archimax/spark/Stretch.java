package org.archimax.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.LongStream;
import org.archimax.Copula;
import org.archimax.internal.sampling.Sampler;
import org.archimax.run.Block;

/** Some rows of a seed's sample, drawn a block at a time as they are read. */
record Stretch(Shipment model, long seed, long from, long to, int blockRows) implements Serializable {
    @SuppressWarnings("ArrayRecordComponent") // a view, never compared
    private record Columns(long firstRow, int rows, double[][] values) implements Block {
        @Override
        public double[] column(int variable) {
            return values[variable];
        }
    }

    /** The first rows of a sample in up to so many stretches, which start on whole blocks so that none is drawn twice. */
    static List<Stretch> split(Shipment model, long seed, long rows, long most) {
        int size = Sampler.blockRows(model.copula().variables().size());
        long blocks = rows == 0 ? 0 : (rows - 1) / size + 1;
        long count = Math.max(1, Math.min(most, blocks));
        java.util.function.LongUnaryOperator start =
                k -> Math.min(rows, (blocks / count * k + Math.min(k, blocks % count)) * size);
        return LongStream.range(0, count)
                .mapToObj(k -> new Stretch(model, seed, start.applyAsLong(k), start.applyAsLong(k + 1), size))
                .toList();
    }

    /** The blocks in order. Each is valid until the next is asked for. */
    Iterator<Block> blocks() {
        Copula copula = model.copula();
        int d = copula.variables().size();
        double[][] whole = new double[d][blockRows];
        return LongStream.iterate(from, first -> first < to, first -> first + blockRows)
                .<Block>mapToObj(first -> {
                    int rows = (int) Math.min(blockRows, to - first);
                    double[][] columns = rows == blockRows ? whole : new double[d][rows];
                    copula.sampleInto(columns, first, seed);
                    return new Columns(first, rows, columns);
                })
                .iterator();
    }
}
