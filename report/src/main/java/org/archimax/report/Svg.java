package org.archimax.report;

import org.archimax.numerics.Decimal;

/** Draws a picture as SVG, in which text stays text. */
final class Svg implements Canvas {
    private final StringBuilder out = new StringBuilder();
    private double originX;
    private double originY;

    private Svg() {}

    /** An SVG element, which is both a whole file and a valid part of an HTML page. */
    static String of(Picture picture) {
        Svg svg = new Svg();
        svg.out.append("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"" + picture.width + "\" height=\""
                + picture.height + "\" viewBox=\"0 0 " + picture.width + " " + picture.height
                + "\" font-family=\"sans-serif\" role=\"img\" aria-label=\"" + escape(picture.label) + "\">\n");
        svg.fill(0, 0, picture.width, picture.height, WHITE);
        picture.drawing.accept(svg);
        return svg.out.append("</svg>\n").toString();
    }

    /** Text that stays text in XML and HTML. Characters that XML forbids become spaces. */
    static String escape(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cs}\\ufffe\\uffff]", " ")
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }

    private static String number(double value) {
        return Decimal.of(Math.rint(10 * value) / 10 + 0);
    }

    private static String colour(int rgb) {
        return "#" + Integer.toHexString(0x1000000 | rgb).substring(1);
    }

    private String point(double x, double y) {
        return number(originX + x) + " " + number(originY + y);
    }

    @Override
    public void fill(double x, double y, double width, double height, int colour) {
        out.append("<path d=\"M" + point(x, y) + "h" + number(width) + "v" + number(height) + "h" + number(-width)
                + "z\" fill=\"" + colour(colour) + "\"/>\n");
    }

    @Override
    public void line(double[] x, double[] y, double thickness, int colour) {
        out.append("<path d=\"");
        for (int i = 0; i < x.length; i++) {
            out.append(i == 0 ? 'M' : 'L').append(point(x[i], y[i]));
        }
        out.append("\" fill=\"none\" stroke-linecap=\"square\" stroke=\"" + colour(colour) + "\" stroke-width=\""
                + number(thickness) + "\"/>\n");
    }

    /**
     * Strokes of no length with round caps are the shortest way to write a dot. Dots of one path do not darken each
     * other.
     */
    @Override
    public void dots(double[] x, double[] y, double diameter, int colour, double opacity) {
        out.append("<g stroke-linecap=\"round\" stroke=\"" + colour(colour) + "\" stroke-width=\"" + number(diameter)
                + "\" stroke-opacity=\"" + Decimal.rounded(opacity, 2) + "\">");
        int paths = Math.min(x.length, 12);
        for (int path = 0; path < paths; path++) {
            out.append("<path d=\"");
            for (int i = path; i < x.length; i += paths) {
                out.append('M').append(point(x[i], y[i])).append("h0");
            }
            out.append("\"/>");
        }
        out.append("</g>\n");
    }

    @Override
    public void text(String text, double x, double y, double size, Anchor anchor, int colour) {
        boolean upright = anchor == Anchor.UP_MIDDLE || anchor == Anchor.UP_END;
        String side =
                anchor == Anchor.START ? "start" : anchor == Anchor.END || anchor == Anchor.UP_END ? "end" : "middle";
        out.append("<text transform=\"translate(" + point(x, y) + ")" + (upright ? "rotate(-90)" : "") + "\" y=\""
                + number(0.35 * size) + "\" font-size=\"" + number(size) + "\" text-anchor=\"" + side + "\" fill=\""
                + colour(colour) + "\">" + escape(text) + "</text>\n");
    }

    @Override
    public void translate(double x, double y) {
        originX += x;
        originY += y;
    }
}
