package org.archimax.report;

import java.util.List;
import org.archimax.numerics.Decimal;

/** Kendall's tau of every pair, in tree order, with a frame around each node of the tree. */
final class HeatMap {
    private static final int POSITIVE = 0x08407f;
    private static final int NEGATIVE = 0xb2400a;
    private static final double TOP = 56;
    private static final double LABEL = 11;
    private static final double KEY = 70;

    private HeatMap() {}

    private static int colour(double tau) {
        return Canvas.tint(tau < 0 ? NEGATIVE : POSITIVE, Math.abs(tau));
    }

    /** The picture. */
    static Picture draw(String title, PlotData cloud) {
        int d = cloud.size();
        double cell = Math.max(4, Math.floor(d > 40 ? 800.0 / d : 560.0 / d));
        double side = d * cell;
        double left = 20
                + Math.min(
                        130,
                        cloud.names.stream()
                                .mapToDouble(name -> Canvas.width(name, LABEL))
                                .max()
                                .orElse(0));
        return new Picture(left + side + KEY, TOP + side + left, "Heat map of Kendall's tau: " + title, canvas -> {
            canvas.text(Canvas.fit(title, 16, side), left, 20, 16, Canvas.Anchor.START, Canvas.INK);
            canvas.text(
                    "Kendall's " + cloud.tauSource()
                            + (d < cloud.total ? ", for " + d + " of " + cloud.total + " variables" : "")
                            + (cloud.groups().isEmpty() ? "" : "; frames: nodes of the tree"),
                    left,
                    41,
                    11,
                    Canvas.Anchor.START,
                    Canvas.MUTED);
            canvas.translate(left, TOP);
            cells(canvas, cloud, cell);
            int every = (int) Math.ceil((LABEL + 1) / cell);
            for (int k = 0; k < d; k += every) {
                String name = Canvas.fit(cloud.names.get(k), LABEL, left - 19);
                canvas.text(name, -6, (k + 0.5) * cell, LABEL, Canvas.Anchor.END, Canvas.INK);
                canvas.text(name, (k + 0.5) * cell, side + 6, LABEL, Canvas.Anchor.UP_END, Canvas.INK);
            }
            for (List<String> group : cloud.groups()) {
                int[] places = group.stream()
                        .mapToInt(cloud.names::indexOf)
                        .filter(place -> place >= 0)
                        .sorted()
                        .toArray();
                if (places.length > 1) {
                    canvas.frame(
                            places[0] * cell,
                            places[0] * cell,
                            places.length * cell,
                            places.length * cell,
                            1.4,
                            0xe69f00);
                }
            }
            key(canvas, side);
            canvas.translate(-left, -TOP);
        });
    }

    private static void cells(Canvas canvas, PlotData cloud, double cell) {
        for (int a = 0; a < cloud.size(); a++) {
            for (int b = 0; b <= a; b++) {
                double tau = a == b ? 1 : cloud.tau(a, b);
                for (int[] at : new int[][] {{a, b}, {b, a}}) {
                    canvas.fill(at[0] * cell, at[1] * cell, cell, cell, colour(tau));
                    if (cell >= 34 && a != b) {
                        canvas.text(
                                TextTable.fixed(tau, 2),
                                (at[0] + 0.5) * cell,
                                (at[1] + 0.5) * cell,
                                Math.min(16, cell / 3.2),
                                Canvas.Anchor.MIDDLE,
                                Math.abs(tau) > 0.55 ? Canvas.WHITE : Canvas.INK);
                    }
                }
            }
        }
    }

    private static void key(Canvas canvas, double side) {
        for (int k = 0; k <= 40; k++) {
            double tau = 1 - k / 20.0;
            canvas.fill(side + 14, 6 * k, 12, 6, colour(tau));
            if (k % 10 == 0) {
                canvas.text(Decimal.of(tau), side + 31, 6 * k + 3, LABEL, Canvas.Anchor.START, Canvas.INK);
            }
        }
        canvas.frame(side + 14, 0, 12, 246, 0.8, Canvas.RULE);
    }
}
