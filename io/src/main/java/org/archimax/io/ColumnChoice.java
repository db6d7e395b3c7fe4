package org.archimax.io;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.jspecify.annotations.Nullable;

/**
 * Finds a table's columns by their names or places, and checks their cells. A message names the file, the line and the
 * remedy.
 */
final class ColumnChoice {
    final String file;
    final List<Column> columns;
    final int[] lines;
    final boolean hasHeader;
    private @Nullable Map<Column, IndexColumns.Kind> indices;

    ColumnChoice(Grid grid) {
        file = grid.file();
        columns = grid.columns();
        lines = grid.lines();
        hasHeader = grid.hasHeader();
    }

    Map<Column, IndexColumns.Kind> indices() {
        if (indices == null) {
            indices = IndexColumns.in(columns);
        }
        return indices;
    }

    InputException fault(Column column, int row, String message) {
        return new InputException(
                file + ":" + lines[row] + ": row " + (row + 1) + ", " + column.label() + ": " + message);
    }

    /** Checks that every cell of a column is a valid number, or an interval if that is allowed. */
    void require(Column column, boolean takesIntervals, DoublePredicate valid, DoubleFunction<String> complaint) {
        if (column.units.size() > 1) {
            throw new InputException(file + ": " + column.label() + " mixes " + String.join(" and ", column.units)
                    + ". Convert its numbers to one unit");
        }
        if (column.words > 0) {
            String remedy = CellText.isNumber(column.firstWord().getValue())
                    ? "Its decimal mark differs from the other cells'. Correct it, or give TableOptions.withDecimalMark"
                    : "Correct it: write <x for a value below a limit x, and NA for a missing one, or give TableOptions.withMissing with this text"
                            + (column.firstWord().getKey() == 0 && !hasHeader
                                    ? "; if this row holds the names, give TableOptions.withHeader(true)"
                                    : "");
            throw fault(
                    column,
                    column.firstWord().getKey(),
                    Names.quote(column.firstWord().getValue()) + " is not a number. " + remedy);
        }
        for (int i = 0; i < lines.length; i++) {
            double[] ends = Double.isNaN(column.values[i]) ? column.intervals.get(i) : null;
            if (ends != null) {
                requireInterval(column, i, ends, valid, complaint, takesIntervals);
            } else if (!valid.test(column.values[i])) {
                throw fault(column, i, complaint.apply(column.values[i]));
            }
        }
    }

    /** Why a column is no variable unless it is asked for by name, or an empty string. */
    String unusable(Column column) {
        if (column.numbers + column.words == 0 && lines.length > 0) {
            return "it is empty";
        }
        if (column.isKey) {
            return "it identifies the rows";
        }
        if (column.isText()) {
            return "it holds dates or text, such as "
                    + Names.quote(column.firstWord().getValue());
        }
        boolean unnamed = hasHeader && column.index == 0 && (column.name.isEmpty() || column.name.equals("Unnamed: 0"));
        return unnamed
                ? IndexColumns.Kind.RUNNING_NUMBER.reason
                : Optional.ofNullable(indices().get(column))
                        .map(kind -> kind.reason)
                        .orElse("");
    }

    /** The columns for some variables: by name, or without a header by position. */
    List<Column> choose(List<String> variables) {
        if (hasHeader) {
            Map<String, List<Column>> byName = columns.stream().collect(Collectors.groupingBy(column -> column.name));
            List<Column> chosen =
                    variables.stream().map(variable -> named(variable, byName)).toList();
            if (new HashSet<>(chosen).size() < chosen.size()) {
                throw new InputException(file + ": one column matches two of the names " + Names.list(variables)
                        + ". Give each a column of its own");
            }
            return chosen;
        }
        List<Column> usable = columns.size() == variables.size()
                ? columns
                : columns.stream().filter(column -> unusable(column).isEmpty()).toList();
        if (usable.size() == variables.size()) {
            return usable;
        }
        throw new InputException(file + ":" + (lines.length == 0 ? 1 : lines[0]) + ": row 1 has " + usable.size()
                + " numeric columns and no header, but " + variables.size()
                + " variables are wanted. Give one column for each, or a header with their names");
    }

    private Column named(String variable, Map<String, List<Column>> byName) {
        List<Column> found = byName.getOrDefault(variable, List.of());
        if (found.isEmpty()) {
            found = columns.stream()
                    .filter(column -> CsvNames.matches(column.name, variable))
                    .toList();
        }
        if (found.size() == 1) {
            return found.get(0);
        }
        throw new InputException(file
                + (found.isEmpty()
                        ? ": the header has no column " + Names.quote(variable) + ". "
                                + Names.suggest(
                                        variable,
                                        columns.stream()
                                                .map(column -> column.name)
                                                .toList())
                        : ": " + found.get(0).label() + " and " + found.get(1).label()
                                + " have the same name. Rename or remove one"));
    }

    private void requireInterval(
            Column column,
            int row,
            double[] ends,
            DoublePredicate valid,
            DoubleFunction<String> complaint,
            boolean allowed) {
        if (ends[0] > ends[1]) {
            throw fault(
                    column,
                    row,
                    "the interval " + Decimal.of(ends[0]) + ".." + Decimal.of(ends[1])
                            + " is empty. Write the smaller end first");
        }
        if (!allowed) {
            throw fault(
                    column,
                    row,
                    column.cell(row)
                            + " is an interval, and a number is needed here. Only fit, density and predict take intervals");
        }
        for (double end : ends) {
            if (Double.isFinite(end) && !valid.test(end)) {
                throw fault(column, row, complaint.apply(end));
            }
        }
    }
}
