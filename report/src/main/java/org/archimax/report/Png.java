package org.archimax.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Draws a picture as PNG, with Java 2D and no display. */
final class Png implements Canvas {
    private static final double MAX_PIXELS = 2e7;

    private final Graphics2D graphics;

    private Png(Graphics2D graphics) {
        this.graphics = graphics;
    }

    /** The file's bytes, at twice the picture's size unless that would be huge. */
    static byte[] encode(Picture picture) {
        double scale = Math.min(2, Math.sqrt(MAX_PIXELS / picture.width / picture.height));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            BufferedImage image = new BufferedImage(
                    (int) (scale * picture.width), (int) (scale * picture.height), BufferedImage.TYPE_INT_RGB);
            Graphics2D graphics = image.createGraphics();
            graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
            graphics.setRenderingHint(RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
            graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
            graphics.scale(scale, scale);
            Png png = new Png(graphics);
            png.fill(0, 0, picture.width, picture.height, WHITE);
            picture.drawing.accept(png);
            graphics.dispose();
            // A plain stream would get a cache in a temporary file.
            try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
                ImageIO.write(image, "png", out);
            }
        } catch (IOException | LinkageError | InternalError e) {
            throw new UncheckedIOException(
                    "cannot draw a PNG here (" + e + "). Install fontconfig and a font, or write SVG",
                    new IOException(e));
        }
        return bytes.toByteArray();
    }

    @Override
    public void fill(double x, double y, double width, double height, int colour) {
        graphics.setColor(new Color(colour));
        graphics.fill(new Rectangle2D.Double(x, y, width, height));
    }

    @Override
    public void line(double[] x, double[] y, double thickness, int colour) {
        Path2D path = new Path2D.Double();
        path.moveTo(x[0], y[0]);
        for (int i = 1; i < x.length; i++) {
            path.lineTo(x[i], y[i]);
        }
        graphics.setColor(new Color(colour));
        graphics.setStroke(new BasicStroke((float) thickness));
        graphics.draw(path);
    }

    @Override
    public void dots(double[] x, double[] y, double diameter, int colour, double opacity) {
        graphics.setColor(new Color((int) (255 * opacity) << 24 | colour, true));
        for (int i = 0; i < x.length; i++) {
            graphics.fill(new Ellipse2D.Double(x[i] - diameter / 2, y[i] - diameter / 2, diameter, diameter));
        }
    }

    @Override
    public void text(String text, double x, double y, double size, Anchor anchor, int colour) {
        graphics.setColor(new Color(colour));
        graphics.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 1).deriveFont((float) size));
        double width = graphics.getFontMetrics().getStringBounds(text, graphics).getWidth();
        AffineTransform saved = graphics.getTransform();
        graphics.translate(x, y);
        if (anchor == Anchor.UP_MIDDLE || anchor == Anchor.UP_END) {
            graphics.rotate(-Math.PI / 2);
        }
        double before =
                anchor == Anchor.START ? 0 : anchor == Anchor.END || anchor == Anchor.UP_END ? width : width / 2;
        graphics.drawString(text, (float) -before, (float) (0.35 * size));
        graphics.setTransform(saved);
    }

    @Override
    public void translate(double x, double y) {
        graphics.translate(x, y);
    }
}
