package org.archimax.report;

import java.util.Arrays;
import java.util.List;
import org.archimax.fault.InputException;

/**
 * Points below the diagonal, names on it, and Kendall's tau above it. A pair within one sector has that sector's
 * colour. Two variables get one panel.
 */
final class ScatterMatrix {

    private static final int MOST = 40;
    private static final double MARGIN = 14;
    private static final double TOP = 56;
    private static final double GAP = 5;

    private final PlotData cloud;
    private final List<int[]> sectors;
    private final int points;
    private final double cell;

    private ScatterMatrix(PlotData cloud, int points) {
        this.cloud = cloud;
        this.sectors = cloud.sectors();
        this.points = Math.min(points, cloud.column(cloud.names.get(0)).length);
        this.cell = Math.max(78, 560.0 / cloud.size()) - GAP;
    }

    /** The picture, with a limit on the points in each panel. */
    static Picture draw(String title, PlotData cloud, int points) {
        if (cloud.size() > MOST || cloud.size() < 2) {
            throw new InputException("a scatter-plot matrix takes 2 to " + MOST + " variables, and there are "
                    + cloud.total + ". Choose some with " + cloud.howToChoose());
        }
        ScatterMatrix matrix = new ScatterMatrix(cloud, points);
        if (cloud.size() == 2) {
            List<String> names = cloud.names;
            return new Chart(
                            title + ": " + matrix.points + " " + cloud.source + ", τ "
                                    + TextTable.fixed(cloud.tau(0, 1), 2),
                            Axis.linear(names.get(0), 0, 1),
                            Axis.linear(names.get(1), 0, 1))
                    .dots(
                            "",
                            Arrays.copyOf(cloud.column(names.get(0)), matrix.points),
                            Arrays.copyOf(cloud.column(names.get(1)), matrix.points),
                            Chart.DATA)
                    .draw(Chart.WIDTH, Chart.WIDTH);
        }
        double side = cloud.size() * (matrix.cell + GAP) - GAP;
        return new Picture(
                side + 2 * MARGIN,
                side + TOP + MARGIN,
                "Scatter-plot matrix: " + title,
                canvas -> matrix.draw(canvas, title, side));
    }

    private void draw(Canvas canvas, String title, double side) {
        canvas.text(Canvas.fit(title, 16, side), MARGIN, 20, 16, Canvas.Anchor.START, Canvas.INK);
        String marks = sectors.size() > 1
                ? "; colour: frailty sector, frame: stdf sector"
                : Arrays.stream(sectors.get(0)).anyMatch(s -> s >= 0) ? "; colour: sector" : "";
        canvas.text(
                points + " " + cloud.source + " on (0, 1); " + cloud.tauSource() + marks,
                MARGIN,
                41,
                11,
                Canvas.Anchor.START,
                Canvas.MUTED);
        for (int row = 0; row < cloud.size(); row++) {
            for (int column = 0; column < cloud.size(); column++) {
                panel(canvas, row, column, MARGIN + column * (cell + GAP), TOP + row * (cell + GAP));
            }
        }
    }

    private int shared(int tree, int row, int column) {
        return tree < sectors.size() && sectors.get(tree)[row] == sectors.get(tree)[column]
                ? sectors.get(tree)[row]
                : -1;
    }

    private void panel(Canvas canvas, int row, int column, double left, double top) {
        int sector = shared(0, row, column);
        int colour = Canvas.sector(sector);
        double size = Math.min(20, cell / 6.5);
        if (row > column) {
            double[] x = Arrays.stream(cloud.column(cloud.names.get(column)), 0, points)
                    .map(u -> left + 2 + u * (cell - 4))
                    .toArray();
            double[] y = Arrays.stream(cloud.column(cloud.names.get(row)), 0, points)
                    .map(u -> top + cell - 2 - u * (cell - 4))
                    .toArray();
            canvas.dots(
                    x,
                    y,
                    Math.max(1, Math.min(4, 0.6 * cell / Math.sqrt(points))),
                    colour,
                    Math.max(0.05, Math.min(0.55, 3000.0 / points)));
        } else {
            canvas.fill(left, top, cell, cell, Canvas.tint(colour, row == column ? 0.22 : sector < 0 ? 0.04 : 0.1));
            String name = cloud.names.get(row);
            double fitted =
                    row == column ? Math.max(9, Math.min(size, size * (cell - 8) / Canvas.width(name, size))) : size;
            String text = row == column
                    ? Canvas.fit(name, fitted, cell - 6)
                    : "τ " + TextTable.fixed(cloud.tau(row, column), 2);
            canvas.text(text, left + cell / 2, top + cell / 2, fitted, Canvas.Anchor.MIDDLE, Canvas.INK);
        }
        boolean framed = shared(1, row, column) >= 0;
        canvas.frame(left, top, cell, cell, framed ? 1.6 : 0.8, framed ? Canvas.INK : Canvas.RULE);
    }
}
