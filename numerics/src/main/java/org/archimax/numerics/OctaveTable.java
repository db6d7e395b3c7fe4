package org.archimax.numerics;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A smooth function of a positive number, as piecewise polynomials that are made on first use (after Derflinger,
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

    /** A piece that does not fit is cut into so many, at most so many times. */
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
    private final long firstPiece;

    /** A piece is immutable, so a race only repeats the work. */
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

    /** A table for the arguments from 2 to one power up to 2 to another. */
    public OctaveTable(DoubleUnaryOperator function, int lowestExponent, int highestExponent) {
        this.function = function;
        firstPiece = Double.doubleToLongBits(Math.scalb(1.0, lowestExponent)) >>> LOW_BITS;
        pieces = new Piece[(highestExponent - lowestExponent) << (52 - LOW_BITS)];
    }

    /** The function at one argument. */
    public double at(double argument) {
        long bits = Double.doubleToRawLongBits(argument);
        long index = (bits >>> LOW_BITS) - firstPiece;
        Piece piece = index >= 0 && index < pieces.length ? pieces[(int) index] : null;
        if (piece != null) {
            double value = piece.at(Double.longBitsToDouble(bits << (64 - LOW_BITS) >>> 12 | 0x3ff0000000000000L) - 1);
            if (Math.abs(value) >= piece.floor) {
                return value;
            }
        }
        return slowly(argument, index);
    }

    private double slowly(double argument, long index) {
        if (index < 0 || index >= pieces.length) {
            return function.applyAsDouble(argument);
        }
        double from = Double.longBitsToDouble((index + firstPiece) << LOW_BITS);
        double width = Double.longBitsToDouble((index + firstPiece + 1) << LOW_BITS) - from;
        @Nullable Piece[] level = pieces;
        for (int cuts = 0, place = (int) index; ; cuts++) {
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
                                <= TOLERANCE * Math.abs(piece.at(x)))
                ? piece
                : new Piece(0, 0, 0, 0, 0, 0, 0, 0, Double.NaN, new Piece[mayCut && Double.isFinite(size) ? PARTS : 0]);
    }
}
