package org.archimax.numerics;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Writes the shortest decimal that reads back as the same double, by the Schubfach method (Giulietti 2020). The writer
 * in jackson-core allocates a string for each value; this one writes into the caller's bytes. Whole numbers have no
 * point, and an exponent appears below 0.001 and from 10¹⁵.
 */
public final class Decimal {
    /** The most bytes that one number may touch. */
    public static final int MAX_LENGTH = 32;

    private static final int MIN_POWER = -324;
    private static final long LOW_63 = Long.MAX_VALUE;
    private static final java.lang.invoke.VarHandle EIGHT_BYTES =
            java.lang.invoke.MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long ZEROS = 0x3030303030303030L;
    /** Filled on demand. A data race only repeats the work, as a record's fields are final. */
    private static final @Nullable Power[] POWERS = new Power[617];

    /** The leading 126 bits of 10^−k, rounded up. */
    private record Power(long high, long low) {}

    private Decimal() {}

    /** The text of a number. */
    public static String of(double value) {
        byte[] bytes = new byte[MAX_LENGTH];
        return new String(bytes, 0, write(value, bytes, 0), StandardCharsets.US_ASCII);
    }

    /** A number rounded to the given count of significant digits, for people to read. */
    public static String rounded(double value, int digits) {
        return of(
                Double.isFinite(value)
                        ? new BigDecimal(value).round(new MathContext(digits)).doubleValue()
                        : value);
    }

    /** Writes a number, and returns the index after it. */
    public static int write(double value, byte[] out, int at) {
        if (!Double.isFinite(value)) {
            byte[] word = Double.toString(value).getBytes(StandardCharsets.US_ASCII);
            System.arraycopy(word, 0, out, at, word.length);
            return at + word.length;
        }
        long bits = Double.doubleToRawLongBits(value);
        out[at] = '-';
        int start = at + (int) (bits >>> 63);
        if (value == 0) {
            out[start] = '0';
            return start + 1;
        }
        int biased = (int) (bits >>> 52) & 0x7ff;
        long fraction = bits & ((1L << 52) - 1);
        long c = biased == 0 ? fraction : fraction | (1L << 52);
        int q = Math.max(biased, 1) - 1075;
        boolean narrowBelow = fraction == 0 && biased > 1;
        int k = (int) ((q * 661_971_961_083L - (narrowBelow ? 274_743_187_321L : 0)) >> 41);
        return layOut(shortest(c, q, k, narrowBelow), k, out, start);
    }

    /** The multiple of 10^k in the rounding interval of c 2^q that has the fewest digits, and then lies nearest. */
    private static long shortest(long c, int q, int k, boolean narrowBelow) {
        Power g = power(k);
        int shift = q + floorLog2OfPowerOfTen(-k) + 2;
        long odd = c & 1;
        long middle = scaled(g, (4 * c) << shift);
        long lower = scaled(g, (4 * c - (narrowBelow ? 1 : 2)) << shift) + odd;
        long upper = scaled(g, (4 * c + 2) << shift) - odd;
        long s = middle >> 2;
        long tens = 10 * Math.multiplyHigh(s, 1_844_674_407_370_955_168L);
        // Masks of all ones where a condition holds: these branches would be unpredictable.
        long belowOut = (4 * s - lower) >> 63;
        long aboveOut = (upper - 4 * s - 4) >> 63;
        long nearerAbove = (4 * s + 2 - (s & 1) - middle) >> 63;
        long nearest = s - (belowOut | (nearerAbove & ~aboveOut));
        long tensOut = (4 * tens - lower) >> 63;
        long coarse = tensOut ^ ((upper - 4 * tens - 40) >> 63);
        return (nearest & ~coarse) | ((tens + (tensOut & 10)) & coarse);
    }

    private static int floorLog2OfPowerOfTen(int e) {
        return (int) ((e * 913_124_641_741L) >> 38);
    }

    /** g x / 2^127, rounded to odd. */
    private static long scaled(Power g, long x) {
        long z = ((g.high * x) >>> 1) + Math.multiplyHigh(g.low, x);
        return (Math.multiplyHigh(g.high, x) + (z >>> 63)) | (((z & LOW_63) + LOW_63) >>> 63);
    }

    private static Power power(int k) {
        Power power = POWERS[k - MIN_POWER];
        if (power == null) {
            int shift = 125 - floorLog2OfPowerOfTen(-k);
            BigInteger ten = BigInteger.TEN.pow(Math.abs(k));
            BigInteger g = (k <= 0
                            ? ten.shiftLeft(shift)
                            : BigInteger.ONE.shiftLeft(shift).divide(ten))
                    .add(BigInteger.ONE);
            power = new Power(g.shiftRight(63).longValue(), g.longValue() & LOW_63);
            POWERS[k - MIN_POWER] = power;
        }
        return power;
    }

    private static int layOut(long significand, int k, byte[] out, int at) {
        long isShort = (significand - 10_000_000_000_000_000L) >> 63;
        long digits = significand + (9 * significand & isShort);
        int point = k + 17 + (int) isShort;
        while (digits < 10_000_000_000_000_000L) {
            digits *= 10;
            point--;
        }
        if (point <= 0 && point > -3) {
            EIGHT_BYTES.set(out, at, ZEROS);
            out[at + 1] = '.';
            return seventeenDigits(digits, out, at + 2 - point);
        }
        int end = seventeenDigits(digits, out, at + 1);
        boolean plain = point > 0 && point < 16;
        int whole = plain ? point : 1;
        System.arraycopy(out, at + 1, out, at, whole);
        out[at + whole] = '.';
        end = end > at + whole + 1 ? end : at + whole;
        return plain ? end : exponent(point - 1, out, end);
    }

    /** Writes all seventeen digits, and returns the index after the last that is not zero. */
    private static int seventeenDigits(long digits, byte[] out, int at) {
        long top = Math.multiplyHigh(digits, 193_428_131_138_340_668L) >>> 20;
        long first = (top * 1_441_151_881L) >>> 57;
        long middle = eightDigits(top - first * 100_000_000L);
        long last = eightDigits(digits - top * 100_000_000L);
        out[at] = (byte) ('0' + first);
        EIGHT_BYTES.set(out, at + 1, middle | ZEROS);
        EIGHT_BYTES.set(out, at + 9, last | ZEROS);
        return last != 0
                ? at + 17 - (Long.numberOfLeadingZeros(last) >> 3)
                : at + 9 - (Long.numberOfLeadingZeros(middle) >> 3);
    }

    /** One digit in each byte, the leading one lowest, by halving all groups at once. */
    private static long eightDigits(long x) {
        long high = (x * 109_951_163L) >>> 40;
        long fours = high | ((x - high * 10_000) << 32);
        long hundreds = ((fours * 10_486) >>> 20) & 0x0000007f0000007fL;
        long twos = hundreds | ((fours - hundreds * 100) << 16);
        long tens = ((twos * 103) >>> 10) & 0x000f000f000f000fL;
        return tens | ((twos - tens * 10) << 8);
    }

    private static int exponent(int exponent, byte[] out, int at) {
        int end = at;
        out[end++] = 'e';
        if (exponent < 0) {
            out[end++] = '-';
        }
        int size = Math.abs(exponent);
        for (int unit = size >= 100 ? 100 : size >= 10 ? 10 : 1; unit > 0; unit /= 10) {
            out[end++] = (byte) ('0' + size / unit % 10);
        }
        return end;
    }
}
