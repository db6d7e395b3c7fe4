package org.archimax.cli.plot;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A drawing of a fixed size, in pixels. */
public final class Picture {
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

    /** Pictures in rows of up to so many. */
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
}
