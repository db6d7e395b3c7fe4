package org.archimax.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.model.Model;
import org.archimax.model.Node;

/**
 * The frailty tree and the stdf tree side by side. Each node is a box with its parameters, and its variables follow it.
 */
final class TreeDiagram {
    private static final double ROW = 28;
    private static final double INDENT = 22;
    private static final double SIZE = 12;
    private static final double MARGIN = 16;
    private static final int MAX_ROWS = 120;
    private static final int NAMES_WIDTH = 44;

    private TreeDiagram() {}

    private record Row(int depth, int parent, int sector, String label, String variables) {
        double left() {
            return Math.min(depth, 24) * INDENT;
        }

        double box() {
            return Canvas.width(label, SIZE) + 14;
        }
    }

    private static void add(Node node, int depth, int parent, int sector, List<Row> rows) {
        int index = rows.size();
        String label = Stream.concat(Stream.of(NodeText.family(node)), NodeText.parameters(node.parameters()).stream())
                .collect(Collectors.joining(" · "));
        rows.add(new Row(
                depth, parent, sector, label, Canvas.fit(NodeText.names(node.variables(), NAMES_WIDTH), SIZE, 380)));
        for (int k = 0; k < node.children().size(); k++) {
            add(
                    node.children().get(k),
                    depth + 1,
                    index,
                    sector < 0 && node.children().size() + node.variables().size() > 1 ? k : sector,
                    rows);
        }
    }

    private static List<Row> rows(Optional<Node> root, String absent) {
        List<Row> rows = new ArrayList<>();
        root.ifPresentOrElse(node -> add(node, 0, -1, -1, rows), () -> rows.add(new Row(0, -1, -1, "none", absent)));
        return rows.size() <= MAX_ROWS
                ? rows
                : Stream.concat(
                                rows.stream().limit(MAX_ROWS),
                                Stream.of(new Row(0, -1, -1, "…", (rows.size() - MAX_ROWS) + " more nodes")))
                        .toList();
    }

    private static double width(List<Row> rows) {
        return 24
                + rows.stream()
                        .mapToDouble(
                                row -> Math.max(200, row.left() + row.box() + 8 + Canvas.width(row.variables, SIZE)))
                        .max()
                        .orElseThrow();
    }

    /** The picture; an empty title is left out. */
    static Picture draw(String title, Model model) {
        List<Row> frailty = rows(model.frailty(), "V = 1");
        List<Row> stdf = rows(model.stdf(), "independent E");
        double top = title.isEmpty() ? 16 : 50;
        double bottom = top + 16 + ROW * Math.max(frailty.size(), stdf.size());
        double width = width(frailty) + width(stdf) + MARGIN;
        return new Picture(
                width, bottom + (model.flip().isEmpty() ? 8 : 34), "Frailty and stdf trees: " + title, canvas -> {
                    canvas.text(
                            Canvas.fit(title, 16, width - 2 * MARGIN), MARGIN, 20, 16, Canvas.Anchor.START, Canvas.INK);
                    tree(canvas, "Frailty tree", frailty, MARGIN, top);
                    tree(canvas, "Stdf tree", stdf, MARGIN + width(frailty), top);
                    if (!model.flip().isEmpty()) {
                        canvas.text(
                                Canvas.fit("Flipped: " + NodeText.names(model.flip(), 60), SIZE, width - 2 * MARGIN),
                                MARGIN,
                                bottom + 14,
                                SIZE,
                                Canvas.Anchor.START,
                                Canvas.INK);
                    }
                });
    }

    private static void tree(Canvas canvas, String heading, List<Row> rows, double left, double top) {
        canvas.text(heading, left, top, 13, Canvas.Anchor.START, Canvas.MUTED);
        for (int k = 0; k < rows.size(); k++) {
            Row row = rows.get(k);
            double x = left + row.left();
            double y = top + ROW * (k + 1);
            if (row.parent >= 0) {
                double stem = left + rows.get(row.parent).left() + 10;
                canvas.line(
                        new double[] {stem, stem, x},
                        new double[] {top + ROW * (row.parent + 1) + 11, y, y},
                        1,
                        Canvas.MUTED);
            }
            canvas.fill(x, y - 11, row.box(), 22, Canvas.tint(Canvas.sector(row.sector), 0.14));
            canvas.frame(x, y - 11, row.box(), 22, 1, Canvas.sector(row.sector));
            canvas.text(row.label, x + row.box() / 2, y, SIZE, Canvas.Anchor.MIDDLE, Canvas.INK);
            canvas.text(row.variables, x + row.box() + 8, y, SIZE, Canvas.Anchor.START, Canvas.INK);
        }
    }
}
