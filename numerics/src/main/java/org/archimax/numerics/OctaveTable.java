package org.archimax.numerics;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A function that is smooth on each side of 0, as piecewise polynomials that are made on first use (after Derflinger,
 * Hörmann and Leydold 2010). Each octave has sixteen pieces, so the bits of the argument give its piece and no
 * logarithm is needed. A piece that misses the function by more than 1e-13 of its size is cut into smaller ones. Beyond
 * the table, next to a zero, and where no piece fits, the function itself is called. Thread-safe.
 */
public final class OctaveTable {
    /** The bits of an argument below those that name its piece. */
    private static final int LOW_BITS = 48;

    private static final double TOLERANCE = 1e-13;

    /** A value below this share of its piece's largest has lost the relative accuracy. */
    private static final double NEAR_ZERO = 1e-3;

    /** The number of parts into which a piece that does not fit is cut, and the most cuts in a row. */
    private static final int PARTS = 8;

    private static final int MAX_CUTS = 2;

    /**
     * Chebyshev's extreme points, rounded so that the arguments are exact. Neighbouring pieces share their ends, and so
     * join up.
     */
    private static final double[] NODES = {
        0, 13 / 256.0, 48 / 256.0, 100 / 256.0, 156 / 256.0, 208 / 256.0, 243 / 256.0, 1
    };

    private static final double[] TESTS = {0.125, 0.5, 0.875};

    private final DoubleUnaryOperator function;
    private final double tolerance;
    private final int firstPlace;

    /** Each piece is followed by its mirror image. A piece is immutable, so a data race only repeats the work. */
    private final @Nullable Piece[] pieces;

    /**
     * A polynomial on [0, 1] that holds where it is at least the floor in size. If it does not fit, the floor is NaN
     * and the parts are tried.
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Piece(
            double c0,
            double c1,
            double c2,
            double c3,
            double c4,
            double c5,
            double c6,
            double c7,
            double floor,
            @Nullable Piece[] parts) {
        double at(double x) {
            double square = x * x;
            return c0 + x * (c1 + x * c2 + square * (c3 + x * c4) + square * square * (c5 + x * c6 + square * c7));
        }
    }

    /** A table for the arguments whose size lies between two powers of 2. */
    public OctaveTable(DoubleUnaryOperator function, int lowestExponent, int highestExponent) {
        this(function, lowestExponent, highestExponent, TOLERANCE);
    }

    /** The same for a function that is known to fewer digits, with the relative error that a piece may have. */
    public OctaveTable(DoubleUnaryOperator function, int lowestExponent, int highestExponent, double tolerance) {
        this.function = function;
        this.tolerance = tolerance;
        firstPlace = place(Double.doubleToLongBits(Math.scalb(1.0, lowestExponent)));
        pieces = new Piece[place(Double.doubleToLongBits(Math.scalb(1.0, highestExponent))) - firstPlace];
    }

    /** The bits that name an argument's piece, with the sign moved to the end. */
    private static int place(long bits) {
        return ((int) (bits >>> (LOW_BITS - 1)) & 0xfffe) | (int) (bits >>> 63);
    }

    /** The value from a piece that has been made and fits, or else NaN. */
    private static double quickly(double argument, @Nullable Piece[] pieces, int firstPlace) {
        long bits = Double.doubleToRawLongBits(argument);
        int index = place(bits) - firstPlace;
        Piece piece = index >= 0 && index < pieces.length ? pieces[index] : null;
        if (piece == null) {
            return Double.NaN;
        }
        double value = piece.at(Double.longBitsToDouble(bits << (64 - LOW_BITS) >>> 12 | 0x3ff0000000000000L) - 1);
        return Math.abs(value) >= piece.floor ? value : Double.NaN;
    }

    /** The function at one argument. */
    public double at(double argument) {
        double value = quickly(argument, pieces, firstPlace);
        return Double.isNaN(value) ? slowly(argument) : value;
    }

    /** Replaces each of n arguments by the function there. */
    public void replace(double[] arguments, int n) {
        @Nullable Piece[] table = pieces;
        int first = firstPlace;
        for (int i = 0; i < n; i++) {
            double value = quickly(arguments[i], table, first);
            arguments[i] = Double.isNaN(value) ? slowly(arguments[i]) : value;
        }
    }

    private double slowly(double argument) {
        long bits = Double.doubleToRawLongBits(argument);
        int index = place(bits) - firstPlace;
        if (index < 0 || index >= pieces.length) {
            return function.applyAsDouble(argument);
        }
        double from = Double.longBitsToDouble(bits >>> LOW_BITS << LOW_BITS);
        double width = Double.longBitsToDouble(((bits >>> LOW_BITS) + 1) << LOW_BITS) - from;
        @Nullable Piece[] level = pieces;
        for (int cuts = 0, place = index; ; cuts++) {
            Piece piece = level[place];
            if (piece == null) {
                piece = fit(from, width, cuts < MAX_CUTS);
                level[place] = piece;
            }
            double x = (argument - from) / width;
            if (piece.parts.length == 0) {
                return Math.abs(piece.at(x)) >= piece.floor ? piece.at(x) : function.applyAsDouble(argument);
            }
            level = piece.parts;
            place = (int) (x * PARTS);
            width /= PARTS;
            from += place * width;
        }
    }

    private Piece fit(double from, double width, boolean mayCut) {
        double[] c = Arrays.stream(NODES)
                .map(x -> function.applyAsDouble(from + x * width))
                .toArray();
        double size = Math.max(Math.abs(c[0]), Math.abs(c[c.length - 1]));
        // Newton's divided differences, and then his nested form multiplied out.
        for (int order = 1; order < c.length; order++) {
            for (int k = c.length - 1; k >= order; k--) {
                c[k] = (c[k] - c[k - 1]) / (NODES[k] - NODES[k - order]);
            }
        }
        for (int node = c.length - 2; node >= 0; node--) {
            for (int k = node; k < c.length - 1; k++) {
                c[k] -= NODES[node] * c[k + 1];
            }
        }
        Piece piece = new Piece(c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7], NEAR_ZERO * size, new Piece[0]);
        return Arrays.stream(TESTS)
                        .allMatch(x -> Math.abs(piece.at(x) - function.applyAsDouble(from + x * width))
                                <= tolerance * Math.abs(piece.at(x)))
                ? piece
                : new Piece(0, 0, 0, 0, 0, 0, 0, 0, Double.NaN, new Piece[mayCut && Double.isFinite(size) ? PARTS : 0]);
    }
}
