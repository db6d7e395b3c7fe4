package org.archimax.report;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.Observations;
import org.archimax.model.Sites;
import org.archimax.risk.Contour;

/** A picture that can be written as SVG or as PNG. Immutable. */
public final class Picture {
    /** The most variables for which the panels of a scatter-plot matrix are large enough to read. */
    public static final int LEGIBLE_VARIABLES = 10;

    final int width;
    final int height;
    /** What a screen reader says for it. */
    final String label;

    final Consumer<Canvas> drawing;

    Picture(double width, double height, String label, Consumer<Canvas> drawing) {
        this.width = (int) Math.ceil(width);
        this.height = (int) Math.ceil(height);
        this.label = label;
        this.drawing = drawing;
    }

    /** {@return one figure of several pictures, in rows of up to {@code across}} */
    public static Picture grid(List<Picture> panels, int across) {
        int width = panels.stream().mapToInt(panel -> panel.width).max().orElseThrow();
        int height = panels.stream().mapToInt(panel -> panel.height).max().orElseThrow();
        int rows = (panels.size() + across - 1) / across;
        String label = panels.stream().map(panel -> panel.label).collect(Collectors.joining("; "));
        return new Picture(width * Math.min(across, panels.size()), height * rows, label, canvas -> {
            for (int k = 0; k < panels.size(); k++) {
                int x = k % across * width;
                int y = k / across * height;
                canvas.translate(x, y);
                panels.get(k).drawing.accept(canvas);
                canvas.translate(-x, -y);
            }
        });
    }

    /**
     * {@return a scatter-plot matrix of {@code points} draws from a model, on the unit cube} It takes 2 to 40
     * variables.
     */
    public static Picture scatter(String title, Copula copula, int points, long seed) {
        return ScatterMatrix.draw(title, PlotData.of(copula, points, seed), points);
    }

    /**
     * {@return a scatter-plot matrix of the ranks of up to {@code points} complete rows} It takes 2 to 40 variables.
     */
    public static Picture scatter(String title, Archimax archimax, Observations data, int points) {
        return ScatterMatrix.draw(title, PlotData.of(archimax, data.complete()), points);
    }

    /** {@return a heat map of a model's Kendall's tau, with the variables in the order of its trees} */
    public static Picture heatMap(String title, Copula copula, long seed) {
        return HeatMap.draw(title, PlotData.of(copula, 0, seed));
    }

    /** {@return a heat map of Kendall's tau in the complete rows, with the variables in the order of a learnt tree} */
    public static Picture heatMap(String title, Archimax archimax, Observations data) {
        return HeatMap.draw(title, PlotData.of(archimax, data.complete()));
    }

    /**
     * {@return the curves of {@link Copula#contour} in the data's units, with the most likely point of each, over any
     * data}
     */
    public static Picture contours(String title, Copula copula, List<Contour> contours, Optional<Observations> data) {
        return PairPlots.contours(
                title,
                copula.model(),
                contours,
                data.map(table -> table.select(copula.variables()).complete()).filter(table -> table.rows() > 0));
    }

    /**
     * {@return the tail coefficient of each pair of sites against their distance, for a model, for data or for both}
     */
    public static Picture distances(
            String title, Sites sites, Optional<Copula> copula, Optional<Observations> data, long seed) {
        return DistancePlot.draw(title, sites, copula, data, seed);
    }

    /** {@return a diagram of a model's frailty tree and stdf tree} */
    public static Picture trees(String title, Copula copula) {
        return TreeDiagram.draw(title, copula.model());
    }

    /** {@return an SVG element, which is both a whole file and a valid part of an HTML page} */
    public String svg() {
        return Svg.of(this);
    }

    /** {@return the bytes of a PNG file} This needs a font on the system, and no display. */
    public byte[] png() {
        return Png.encode(this);
    }
}
