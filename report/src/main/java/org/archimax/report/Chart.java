package org.archimax.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Decimal;

/** A chart with two axes, lines, dots and a key. What lies outside the axes is left out. */
final class Chart {
    static final int DATA = Canvas.sector(0);
    static final int MODEL = Canvas.sector(1);
    /** The size of a chart of which two fill a page's width. */
    static final double WIDTH = 570;

    static final double HEIGHT = 380;

    private static final double LEFT = 62;
    private static final double BOTTOM = 42;
    private static final double RIGHT = 16;
    private static final double SIZE = 12;

    private final String title;
    private final Axis horizontal;
    private final Axis vertical;
    private final List<Series> series = new ArrayList<>();

    /** A line if the dots have no diameter. Each name appears once in the key. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Series(String name, double[] x, double[] y, int colour, double diameter, double opacity) {}

    Chart(String title, Axis horizontal, Axis vertical) {
        this.title = title;
        this.horizontal = horizontal;
        this.vertical = vertical;
    }

    /** Points that should lie on the diagonal, in a square chart of this width. */
    static Picture against(String title, String xLabel, String yLabel, double[] x, double[] y, double size) {
        Axis axis = Axis.around(xLabel, x, y);
        double[] ends = {axis.low(), axis.high()};
        return new Chart(title, axis, axis.named(yLabel))
                .line("", ends, ends, MODEL)
                .dots("", x, y, DATA)
                .draw(size, size - 8);
    }

    Chart line(String name, double[] x, double[] y, int colour) {
        series.add(new Series(name, x, y, colour, 0, 1));
        return this;
    }

    /** Adds dots, which are smaller if they are many. */
    Chart dots(String name, double[] x, double[] y, int colour) {
        series.add(new Series(name, x, y, colour, x.length > 300 ? 3.2 : 5, 0.6));
        return this;
    }

    /** Adds one large dot. */
    Chart mark(String name, double x, double y) {
        series.add(new Series(name, new double[] {x}, new double[] {y}, Canvas.INK, 9, 1));
        return this;
    }

    /** Adds a grey line across the chart, at a value of either axis. */
    Chart rule(String name, boolean atX, double value) {
        double[] same = {value, value};
        return atX
                ? line(name, same, new double[] {vertical.low(), vertical.high()}, Canvas.MUTED)
                : line(name, new double[] {horizontal.low(), horizontal.high()}, same, Canvas.MUTED);
    }

    /** The picture. */
    Picture draw(double width, double height) {
        Map<String, Series> key = new LinkedHashMap<>();
        series.stream().filter(one -> !one.name.isEmpty()).forEach(one -> key.putIfAbsent(one.name, one));
        double top = key.isEmpty() ? 28 : 48;
        double across = width - LEFT - RIGHT;
        double up = height - top - BOTTOM;
        DoubleUnaryOperator toX = x -> LEFT + across * horizontal.share(x);
        DoubleUnaryOperator toY = y -> top + up * (1 - vertical.share(y));
        return new Picture(width, height, title, canvas -> {
            canvas.text(Canvas.fit(title, 14, across + RIGHT), LEFT, 13, 14, Canvas.Anchor.START, Canvas.INK);
            for (double tick : horizontal.ticks(Math.max(4.5, across / 60))) {
                double x = toX.applyAsDouble(tick);
                canvas.line(new double[] {x, x}, new double[] {top, top + up}, 0.5, Canvas.RULE);
                canvas.text(label(tick), x, top + up + 11, SIZE, Canvas.Anchor.MIDDLE, Canvas.MUTED);
            }
            for (double tick : vertical.ticks(Math.max(4.5, up / 40))) {
                double y = toY.applyAsDouble(tick);
                canvas.line(new double[] {LEFT, LEFT + across}, new double[] {y, y}, 0.5, Canvas.RULE);
                canvas.text(label(tick), LEFT - 4, y, SIZE, Canvas.Anchor.END, Canvas.MUTED);
            }
            canvas.frame(LEFT, top, across, up, 0.8, Canvas.MUTED);
            canvas.text(
                    Canvas.fit(horizontal.label(), SIZE, across),
                    LEFT + across / 2,
                    height - 12,
                    SIZE,
                    Canvas.Anchor.MIDDLE,
                    Canvas.INK);
            canvas.text(
                    Canvas.fit(vertical.label(), SIZE, up), 9, top + up / 2, SIZE, Canvas.Anchor.UP_MIDDLE, Canvas.INK);
            for (Series one : series) {
                int[] inside = IntStream.range(0, one.x.length)
                        .filter(i -> horizontal.holds(one.x[i]) && vertical.holds(one.y[i]))
                        .toArray();
                draw(
                        canvas,
                        one,
                        Arrays.stream(ArrayPicks.of(one.x, inside)).map(toX).toArray(),
                        Arrays.stream(ArrayPicks.of(one.y, inside)).map(toY).toArray());
            }
            double x = LEFT;
            for (Series one : key.values()) {
                draw(
                        canvas,
                        one,
                        one.diameter == 0 ? new double[] {x, x + 12} : new double[] {x + 7},
                        one.diameter == 0 ? new double[] {35, 35} : new double[] {35});
                canvas.text(one.name, x + 17, 35, SIZE, Canvas.Anchor.START, Canvas.INK);
                x += 28 + Canvas.width(one.name, SIZE);
            }
        });
    }

    private static void draw(Canvas canvas, Series one, double[] x, double[] y) {
        if (one.diameter > 0) {
            canvas.dots(x, y, one.diameter, one.colour, one.opacity);
        } else if (x.length > 1) {
            canvas.line(x, y, one.colour == Canvas.MUTED ? 1 : 1.8, one.colour);
        }
    }

    private static String label(double tick) {
        double size = Math.abs(tick);
        return size >= 1e6 && size < 1e12
                ? Decimal.rounded(tick / 1e6, 6) + "M"
                : size >= 1e4 && size < 1e6 ? Decimal.rounded(tick / 1e3, 6) + "k" : Decimal.rounded(tick, 6);
    }
}
