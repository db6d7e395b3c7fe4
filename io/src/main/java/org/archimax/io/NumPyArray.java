package org.archimax.io;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.TextSource;

/** Reads NumPy's .npy format: a matrix of numbers, by rows or by columns. */
final class NumPyArray {
    static final String MAGIC = "\u0093NUMPY";
    private static final int MAX_HEADER = 1 << 16;
    private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([<>|=])(f[248]|[iu][1248]|b1)'");
    private static final Pattern SHAPE =
            Pattern.compile("'shape':\\s*\\((\\d{1,18})L?,\\s*(?:(\\d{1,18})L?,?\\s*)?\\)");

    private NumPyArray() {}

    static Grid read(TextSource.Bytes bytes, String file, Set<Double> missing) throws IOException {
        try (InputStream in = bytes.open()) {
            ByteBuffer start = next(in, MAGIC.length() + 2);
            ByteBuffer size = next(in, start.get(MAGIC.length()) == 1 ? 2 : 4).order(ByteOrder.LITTLE_ENDIAN);
            int length = size.capacity() == 2 ? size.getChar() : size.getInt();
            String header = StandardCharsets.ISO_8859_1
                    .decode(next(in, Math.max(0, Math.min(MAX_HEADER, length))))
                    .toString();
            Matcher type = TYPE.matcher(header);
            Matcher shape = SHAPE.matcher(header);
            if (!type.find() || !shape.find() || length > MAX_HEADER) {
                throw new InputException(file
                        + ": this NumPy array is no matrix of real numbers. Save one with two dimensions, as float64");
            }
            long rows = Long.parseLong(shape.group(1));
            long width = shape.group(2) == null ? 1 : Long.parseLong(shape.group(2));
            if (width < 1 || width > Records.MAX_COLUMNS) {
                throw new InputException(file + ": the array has " + width
                        + " columns. Give 1 to 20,000, with one row for each observation");
            }
            if (rows > Grid.MAX_CELLS / width) {
                throw Grid.tooLarge(file);
            }
            List<Column> columns = IntStream.range(0, (int) width)
                    .mapToObj(c -> new Column(c, ""))
                    .toList();
            boolean byColumns = header.matches("(?s).*'fortran_order':\\s*True.*");
            String kind = type.group(2);
            Set<Double> stored =
                    missing.stream().map(code -> asStored(code, kind)).collect(Collectors.toSet());
            ByteBuffer buffer = ByteBuffer.allocate(0);
            for (long k = 0; k < rows * width; k++) {
                if (!buffer.hasRemaining()) {
                    buffer = next(in, (int) Math.min(1 << 13, rows * width - k) * (kind.charAt(1) - '0'))
                            .order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
                }
                double value = number(buffer, kind);
                columns.get((int) (byColumns ? k / rows : k % width))
                        .add(!stored.isEmpty() && stored.contains(value) ? Double.NaN : value);
            }
            return new Grid(file, columns, IntStream.rangeClosed(1, (int) rows).toArray(), false, new BitSet());
        }
    }

    private static ByteBuffer next(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException("the array is cut short");
        }
        return ByteBuffer.wrap(bytes);
    }

    private static double number(ByteBuffer buffer, String kind) {
        return switch (kind) {
            case "f8" -> buffer.getDouble();
            case "f4" -> buffer.getFloat();
            case "f2" -> half(buffer.getShort());
            case "i8" -> (double) buffer.getLong();
            case "i4" -> buffer.getInt();
            case "i2" -> buffer.getShort();
            case "i1" -> buffer.get();
            case "u8" -> Double.parseDouble(Long.toUnsignedString(buffer.getLong()));
            case "u4" -> (double) Integer.toUnsignedLong(buffer.getInt());
            case "u2" -> buffer.getChar();
            default -> Byte.toUnsignedInt(buffer.get());
        };
    }

    /** A number as an array of some type holds it. */
    private static double asStored(double x, String kind) {
        double spacing = Math.scalb(1.0, Math.max(-14, Math.getExponent(x)) - 10);
        return kind.equals("f4") ? (float) x : kind.equals("f2") ? Math.rint(x / spacing) * spacing : x;
    }

    /** A number in IEEE half precision: a sign, 5 bits of exponent and 10 of fraction. */
    private static double half(short bits) {
        int exponent = (bits >> 10) & 31;
        int fraction = bits & 1023;
        double size = exponent == 31
                ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
                : Math.scalb(exponent == 0 ? 2.0 * fraction : 1024.0 + fraction, exponent - 25);
        return bits < 0 ? -size : size;
    }
}
