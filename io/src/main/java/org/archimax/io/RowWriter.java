package org.archimax.io;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntFunction;
import org.archimax.numerics.Decimal;

/**
 * Writes rows of numbers as delimited text or as a NumPy array. Batches become bytes on any thread, in buffers that are
 * reused.
 */
final class RowWriter {
    /** The longest number, and its separator. */
    private static final int CELL = 25;

    private final OutputStream destination;
    private final boolean npy;
    private final byte delimiter;
    private final int dimension;
    private final Queue<ByteBuffer> spare = new ConcurrentLinkedQueue<>();

    /** Writes the header of a table whose number of rows is known. */
    RowWriter(List<String> names, long rows, TableWriter.Format format, OutputStream destination) throws IOException {
        this.destination = destination;
        this.npy = format == TableWriter.Format.NPY;
        this.dimension = names.size();
        this.delimiter = (byte) (format == TableWriter.Format.TSV ? '\t' : ',');
        if (npy) {
            npyHeader(rows);
        } else {
            RecordWriter.of(names, rows, format, destination).finish();
        }
    }

    /** Writes the next batch. */
    @SuppressWarnings("ByteBufferBackingArray") // every buffer is allocated here
    void send(ByteBuffer buffer) {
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

    /** The bytes of a batch, which is given by its columns. */
    ByteBuffer encode(IntFunction<double[]> column, int rows) {
        int needed = rows * dimension * (npy ? Double.BYTES : CELL) + Decimal.MAX_LENGTH;
        ByteBuffer buffer = spare.poll();
        if (buffer == null || buffer.capacity() < needed) {
            buffer = ByteBuffer.allocate(needed).order(ByteOrder.LITTLE_ENDIAN);
        }
        double[][] columns = new double[dimension][];
        Arrays.setAll(columns, column);
        int at = 0;
        for (int i = 0; i < rows; i++) {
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

    private int textRow(double[][] columns, int row, byte[] out, int from) {
        int at = from;
        for (double[] column : columns) {
            at = Decimal.write(column[row], out, at);
            out[at++] = delimiter;
        }
        out[at - 1] = '\n';
        return at;
    }
}
