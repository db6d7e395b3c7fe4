package org.archimax.cli;

import java.math.BigDecimal;
import org.archimax.internal.text.Names;
import org.archimax.internal.text.Numerals;
import picocli.CommandLine;

/** Reads a count of rows, also as 1e6 or 1_000_000. */
final class Count implements CommandLine.ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
        String digits = text.replace("_", "");
        if (Numerals.isNumber(digits, '.') && !digits.startsWith("-") && Double.parseDouble(digits) < 9e18) {
            double value = Double.parseDouble(digits);
            if (value == Math.rint(value)) {
                return value < 0x1p53 ? (long) value : new BigDecimal(digits).longValue();
            }
        }
        throw new CommandLine.TypeConversionException(Names.quote(text) + " is not a whole number of 0 or more");
    }
}
