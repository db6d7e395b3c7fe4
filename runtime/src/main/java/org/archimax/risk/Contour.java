package org.archimax.risk;

import java.util.List;
import java.util.Optional;

/**
 * The pairs of levels (x, y) whose joint event occurs once in a return period, on average.
 *
 * @param returnPeriod in years if the model knows its rows a year, and otherwise in rows
 * @param points points of the curve, from large x to large y
 * @param mostLikely the point of the curve with the highest joint density; empty if the model has none
 * @param joint which event that is
 */
public record Contour(double returnPeriod, List<Point> points, Optional<Point> mostLikely, Joint joint) {
    /** The joint events of two variables X and Y with the cdf F. */
    public enum Joint {
        /** X &gt; x and Y &gt; y. */
        AND,
        /** X &gt; x or Y &gt; y. */
        OR,
        /** F(X, Y) &gt; F(x, y), which is any point beyond the curve (Salvadori, De Michele and Durante 2011). */
        KENDALL
    }

    /** A curve on which both levels are exceeded. */
    public Contour(double returnPeriod, List<Point> points, Optional<Point> mostLikely) {
        this(returnPeriod, points, mostLikely, Joint.AND);
    }

    /** Copies the list. */
    public Contour {
        points = List.copyOf(points);
    }

    /**
     * Two levels, in the units of the margins.
     *
     * @param x that of the first variable
     * @param y that of the second
     */
    public record Point(double x, double y) {}
}
