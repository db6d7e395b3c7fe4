package org.archimax.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.numerics.Decimal;

/** A small chart with two axes, lines and dots. */
final class Chart {
    private static final double LEFT = 58;
    private static final double TOP = 26;
    private static final double BOTTOM = 38;
    private static final double RIGHT = 14;
    private static final double SIZE = 10.5;

    private final String title;
    private final Scale horizontal;
    private final Scale vertical;
    private final List<Series> series = new ArrayList<>();
    private boolean logarithmic;

    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Series(double[] x, double[] y, boolean joined) {}

    private record Scale(String label, double low, double high) {
        double share(double value) {
            return (value - low) / (high - low);
        }

        /** About so many round numbers in the range. */
        double[] ticks(double wanted) {
            double rough = (high - low) / wanted;
            double unit = Math.pow(10, Math.floor(Math.log10(rough)));
            double step = unit * (rough > 5 * unit ? 10 : rough > 2 * unit ? 5 : rough > unit ? 2 : 1);
            return IntStream.range(0, 12)
                    .mapToDouble(k -> (Math.ceil(low / step) + k) * step + 0)
                    .filter(tick -> tick <= high + 1e-9 * step)
                    .toArray();
        }
    }

    /** An empty chart over these ranges. */
    Chart(String title, String xLabel, String yLabel, double xLow, double xHigh, double yLow, double yHigh) {
        this.title = title;
        this.horizontal = new Scale(xLabel, xLow, xHigh);
        this.vertical = new Scale(yLabel, yLow, yHigh);
    }

    /** Points that should lie on the diagonal, in a square chart of this width. */
    static Picture against(String title, String xLabel, String yLabel, double[] x, double[] y, double size) {
        java.util.DoubleSummaryStatistics all =
                DoubleStream.concat(Arrays.stream(x), Arrays.stream(y)).summaryStatistics();
        double pad =
                x.length == 1 ? 0.1 : 0.05 * (all.getMax() - all.getMin()) + 1e-9 * Math.abs(all.getMax()) + 1e-300;
        double[] ends = {all.getMin() - pad, all.getMax() + pad};
        return new Chart(title, xLabel, yLabel, ends[0], ends[1], ends[0], ends[1])
                .line(ends, ends)
                .dots(x, y)
                .draw(size, size - 8);
    }

    /** Makes each x stand for that power of ten. */
    Chart inPowersOfTen() {
        logarithmic = true;
        return this;
    }

    /** Adds a line. */
    Chart line(double[] x, double[] y) {
        series.add(new Series(x, y, true));
        return this;
    }

    /** Adds dots. */
    Chart dots(double[] x, double[] y) {
        series.add(new Series(x, y, false));
        return this;
    }

    /** The picture. */
    Picture draw(double width, double height) {
        double across = width - LEFT - RIGHT;
        double up = height - TOP - BOTTOM;
        DoubleUnaryOperator toX = x -> LEFT + across * horizontal.share(x);
        DoubleUnaryOperator toY = y -> TOP + up * (1 - vertical.share(y));
        return new Picture(width, height, title, canvas -> {
            canvas.text(Canvas.fit(title, 12, across + RIGHT), LEFT, 12, 12, Canvas.Anchor.START, Canvas.INK);
            for (double tick : logarithmic
                    ? DoubleStream.iterate(
                                    Math.ceil(horizontal.low), power -> power <= horizontal.high, power -> power + 1)
                            .toArray()
                    : horizontal.ticks(Math.max(4.5, across / 55))) {
                double x = toX.applyAsDouble(tick);
                canvas.line(new double[] {x, x}, new double[] {TOP, TOP + up}, 0.5, Canvas.RULE);
                canvas.text(
                        label(logarithmic ? Math.pow(10, tick) : tick),
                        x,
                        TOP + up + 10,
                        SIZE,
                        Canvas.Anchor.MIDDLE,
                        Canvas.MUTED);
            }
            for (double tick : vertical.ticks(Math.max(4.5, up / 36))) {
                double y = toY.applyAsDouble(tick);
                canvas.line(new double[] {LEFT, LEFT + across}, new double[] {y, y}, 0.5, Canvas.RULE);
                canvas.text(label(tick), LEFT - 4, y, SIZE, Canvas.Anchor.END, Canvas.MUTED);
            }
            canvas.frame(LEFT, TOP, across, up, 0.8, Canvas.MUTED);
            canvas.text(horizontal.label, LEFT + across / 2, height - 11, SIZE, Canvas.Anchor.MIDDLE, Canvas.INK);
            canvas.text(
                    Canvas.fit(vertical.label, SIZE, up), 8, TOP + up / 2, SIZE, Canvas.Anchor.UP_MIDDLE, Canvas.INK);
            for (Series one : series) {
                double[] x = Arrays.stream(one.x).map(toX).toArray();
                double[] y = Arrays.stream(one.y).map(toY).toArray();
                if (one.joined) {
                    canvas.line(x, y, 1.4, Canvas.sector(1));
                } else {
                    canvas.dots(x, y, 4.5, Canvas.sector(0), 0.65);
                }
            }
        });
    }

    private static String label(double tick) {
        double size = Math.abs(tick);
        return size >= 1e6 && size < 1e12
                ? Decimal.rounded(tick / 1e6, 6) + "M"
                : size >= 1e4 && size < 1e6 ? Decimal.rounded(tick / 1e3, 6) + "k" : Decimal.rounded(tick, 6);
    }
}
