package org.archimax.cli;

import java.math.BigDecimal;
import picocli.CommandLine;

/** Reads a count of rows, also as 1e6 or 1_000_000. */
final class RowCountConverter implements CommandLine.ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
        try {
            long count = new BigDecimal(text.replace("_", "")).longValueExact();
            if (count >= 0) {
                return count;
            }
        } catch (NumberFormatException | ArithmeticException notWhole) {
            // The message below serves every kind of fault.
        }
        throw new CommandLine.TypeConversionException("'" + text + "' is not a whole number of 0 or more");
    }
}
