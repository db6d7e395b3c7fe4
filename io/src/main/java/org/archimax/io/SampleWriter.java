package org.archimax.io;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import org.archimax.Copula;
import org.archimax.numerics.Decimal;
import org.archimax.run.Block;

/** Writes a sample as CSV or as a NumPy array. Batches become bytes on all threads, in buffers that are reused. */
final class SampleWriter {
    /** The longest number, and its separator. */
    private static final int CELL = 25;

    private final Copula copula;
    private final OutputStream destination;
    private final boolean npy;
    private final int dimension;
    private final Queue<ByteBuffer> spare = new ConcurrentLinkedQueue<>();

    /** A writer of one sample. */
    SampleWriter(Copula copula, OutputStream destination, boolean npy) {
        this.copula = copula;
        this.destination = destination;
        this.npy = npy;
        this.dimension = copula.variables().size();
    }

    /** Writes the header and the rows. */
    void write(long rows, long seed) throws IOException {
        // A model that cannot be sampled fails here, before any byte is out.
        copula.sample(0, seed);
        if (npy) {
            npyHeader(rows);
        } else {
            destination.write(copula.variables().stream()
                    .map(CsvNames::escape)
                    .collect(Collectors.joining(",", "", "\n"))
                    .getBytes(StandardCharsets.UTF_8));
        }
        try {
            copula.<ByteBuffer>stream(rows, seed, this::encode, this::send);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    @SuppressWarnings("ByteBufferBackingArray") // every buffer is allocated here
    private void send(ByteBuffer buffer) {
        try {
            destination.write(buffer.array(), 0, buffer.position());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        spare.add(buffer.clear());
    }

    private void npyHeader(long rows) throws IOException {
        String text = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + rows + ", " + dimension + "), }";
        int length = 128;
        ByteBuffer header = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
        header.put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1)).putShort((short) (length - 10));
        header.put((text + " ".repeat(length - 11 - text.length()) + "\n").getBytes(StandardCharsets.US_ASCII));
        destination.write(header.array(), 0, length);
    }

    private ByteBuffer encode(Block block) {
        int needed = block.rows() * dimension * (npy ? Double.BYTES : CELL) + Decimal.MAX_LENGTH;
        ByteBuffer buffer = spare.poll();
        if (buffer == null || buffer.capacity() < needed) {
            buffer = ByteBuffer.allocate(needed).order(ByteOrder.LITTLE_ENDIAN);
        }
        double[][] columns = new double[dimension][];
        Arrays.setAll(columns, block::column);
        int at = 0;
        for (int i = 0; i < block.rows(); i++) {
            at = npy ? binaryRow(columns, i, buffer, at) : textRow(columns, i, buffer.array(), at);
        }
        return buffer.position(at);
    }

    private static int binaryRow(double[][] columns, int row, ByteBuffer out, int at) {
        for (int j = 0; j < columns.length; j++) {
            out.putDouble(at + j * Double.BYTES, columns[j][row]);
        }
        return at + columns.length * Double.BYTES;
    }

    private static int textRow(double[][] columns, int row, byte[] out, int from) {
        int at = from;
        for (double[] column : columns) {
            at = Decimal.write(column[row], out, at);
            out[at++] = ',';
        }
        out[at - 1] = '\n';
        return at;
    }
}
