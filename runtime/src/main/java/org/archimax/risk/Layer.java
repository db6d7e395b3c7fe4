package org.archimax.risk;

import java.io.Serializable;
import java.util.Locale;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.internal.text.Numerals;
import org.archimax.numerics.Decimal;

/**
 * An excess-of-loss layer on a sum S, which pays min(limit, max(0, S − attachment)) for each row.
 *
 * @param limit the most that it pays, which may be infinite
 * @param attachment the sum from which on it pays
 */
public record Layer(double limit, double attachment) implements Serializable {
    /** Checks the two. */
    public Layer {
        if (!(limit > 0 && attachment >= 0 && Double.isFinite(attachment))) {
            throw new InputException("a layer has the limit " + Decimal.of(limit) + " and the attachment "
                    + Decimal.of(attachment) + ". Give a limit above 0, and an attachment of 0 or more");
        }
    }

    /** {@return the layer in a text such as 10xs5, or inf xs 5 for no limit} */
    public static Layer parse(String text) {
        String[] parts = text.toLowerCase(Locale.ROOT).strip().split("\\s*xs\\s*", -1);
        boolean unlimited = parts[0].matches("inf(inity)?|unlimited");
        if (parts.length != 2
                || !(unlimited || Numerals.isNumber(parts[0], '.'))
                || !Numerals.isNumber(parts[1], '.')) {
            throw new InputException("the layer " + Names.quote(text)
                    + " is not LIMITxsATTACHMENT. Write it as 10xs5, which pays up to 10 beyond 5");
        }
        return new Layer(
                unlimited ? Double.POSITIVE_INFINITY : Double.parseDouble(parts[0]), Double.parseDouble(parts[1]));
    }

    /** {@return what the layer pays for a sum} */
    public double loss(double sum) {
        return Math.min(limit, Math.max(0, sum - attachment));
    }

    /** {@return the layer in the form that {@link #parse} reads} */
    @Override
    public String toString() {
        return Decimal.of(limit) + "xs" + Decimal.of(attachment);
    }
}
