package org.archimax.risk;

import java.util.List;
import java.util.Optional;

/**
 * The pairs of levels (x, y) that two variables both exceed once in a return period, on average.
 *
 * @param returnPeriod in years if the model knows its rows a year, and otherwise in rows
 * @param points points of the curve, from large x to large y
 * @param mostLikely the point of the curve with the highest joint density; empty if the model has none
 */
public record Contour(double returnPeriod, List<Point> points, Optional<Point> mostLikely) {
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
