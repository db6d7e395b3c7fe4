package org.archimax.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/** Rows of text, indented and aligned in columns. */
final class TextTable {
    private final String alignment;
    private final List<List<String>> rows = new ArrayList<>();

    /** A table with one letter for each column, l or r; the last letter holds for any further ones. */
    TextTable(String alignment) {
        this.alignment = alignment;
    }

    /** Adds a row. */
    TextTable add(String... cells) {
        return add(List.of(cells));
    }

    /** Adds a row. */
    TextTable add(List<String> cells) {
        rows.add(cells);
        return this;
    }

    /** The rows so far. */
    List<List<String>> rows() {
        return Collections.unmodifiableList(rows);
    }

    /** Whether a column is aligned to the right. */
    boolean right(int column) {
        return alignment.charAt(Math.min(column, alignment.length() - 1)) == 'r';
    }

    /** A number with a fixed count of decimals, in every locale. */
    static String fixed(double value, int decimals) {
        String text = String.format(Locale.ROOT, "%." + decimals + "f", value);
        return text.matches("-0\\.?0*") ? text.substring(1) : text;
    }

    /** An estimate to the digits that its error allows, with that error. */
    static String withError(Estimate estimate) {
        if (estimate.isExact()) {
            return Decimal.rounded(estimate.value(), 6);
        }
        double digits = Math.floor(Math.log10(Math.abs(estimate.value())))
                - Math.floor(Math.log10(estimate.standardError()))
                + 2;
        return Decimal.rounded(estimate.value(), (int) Math.max(1, Math.min(12, digits))) + " +- "
                + Decimal.rounded(estimate.standardError(), 2);
    }

    @Override
    public String toString() {
        int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
        for (List<String> row : rows) {
            for (int c = 0; c < row.size(); c++) {
                widths[c] = Math.max(widths[c], row.get(c).length());
            }
        }
        StringBuilder text = new StringBuilder();
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int c = 0; c < row.size(); c++) {
                String cell = row.get(c).replaceAll("\\p{Cc}", " ");
                String padding = " ".repeat(widths[c] - cell.length());
                line.append("  ").append(right(c) ? padding + cell : cell + padding);
            }
            text.append(line.toString().stripTrailing()).append('\n');
        }
        return text.toString();
    }
}
