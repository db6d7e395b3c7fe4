package org.archimax.cli;

import java.math.BigDecimal;
import picocli.CommandLine;

/** Reads a count of rows, also as 1e6, 1_000_000 or 1,000,000. */
final class RowCountConverter implements CommandLine.ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
        try {
            // No count has three decimals, so a point before three digits groups thousands too.
            long count = new BigDecimal(
                            text.matches("[1-9]\\d{0,2}([,.' ]\\d{3})+")
                                    ? text.replaceAll("\\D", "")
                                    : text.replace("_", ""))
                    .longValueExact();
            if (count >= 0) {
                return count;
            }
        } catch (NumberFormatException | ArithmeticException notWhole) {
            // The message below serves every kind of fault.
        }
        throw new CommandLine.TypeConversionException("'" + text + "' is not a whole number of 0 or more");
    }
}
