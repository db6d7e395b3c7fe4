package org.archimax.report;

/** What a picture can draw. Colours are 0xRRGGBB, and y runs downwards. */
interface Canvas {
    int INK = 0x1c2330;
    int MUTED = 0x6b7484;
    int RULE = 0xc9ced8;
    int WHITE = 0xffffff;

    /** Where a text lies relative to its point: along x, or along y going up. */
    enum Anchor {
        START,
        MIDDLE,
        END,
        UP_MIDDLE,
        UP_END
    }

    void fill(double x, double y, double width, double height, int colour);

    void line(double[] x, double[] y, double thickness, int colour);

    void dots(double[] x, double[] y, double diameter, int colour, double opacity);

    /** Draws text whose letters are centred on the line through the point. */
    void text(String text, double x, double y, double size, Anchor anchor, int colour);

    /** Moves the origin for all that follows. */
    void translate(double x, double y);

    default void frame(double x, double y, double width, double height, double thickness, int colour) {
        line(
                new double[] {x, x + width, x + width, x, x},
                new double[] {y, y, y + height, y + height, y},
                thickness,
                colour);
    }

    /** The colour of a sector, from the palette of Okabe and Ito; grey for none. */
    static int sector(int index) {
        int[] palette = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x7a4fb5, 0x8c6d31};
        return index < 0 ? MUTED : palette[index % palette.length];
    }

    /** A colour that lies a share of the way from white to another. */
    static int tint(int colour, double share) {
        int mixed = 0;
        for (int shift = 0; shift < 24; shift += 8) {
            mixed |= (int) Math.round(255 + share * ((colour >> shift & 255) - 255)) << shift;
        }
        return mixed;
    }

    /** A generous guess at a text's width, since an SVG's font is the viewer's. */
    static double width(String text, double size) {
        return size
                * text.codePoints()
                        .mapToDouble(c -> c > 0x2e80
                                ? 1
                                : Character.isUpperCase(c) ? 0.72 : ",. il".indexOf(c) >= 0 ? 0.34 : 0.62)
                        .sum();
    }

    /** A text cut to a width. */
    static String fit(String text, double size, double width) {
        int[] letters = text.codePoints().limit(400).toArray();
        String shown = new String(letters, 0, letters.length);
        for (int n = letters.length - 1; n > 0 && width(shown, size) > width; n--) {
            shown = new String(letters, 0, n) + "…";
        }
        return shown;
    }
}
