package org.archimax.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Vectors;

/** Reads a table with a row for each portfolio: its name, and a column of weights for each of some variables. */
public final class PortfolioTable {
    private PortfolioTable() {}

    /**
     * {@return the weights of each portfolio in a file, under its name} An empty cell is the weight 0. The one column
     * that is no variable holds the names; without it, the portfolios are numbered.
     *
     * @param file the table
     * @param variables the model's variables
     * @param options how to read the table
     * @throws InputException if a further column is no variable, a weight is no number, or a name is given twice
     */
    public static Map<String, Map<String, Double>> read(Path file, List<String> variables, TableOptions options) {
        return of(new ColumnChoice(TableSource.read(file, options.withText())), variables, options);
    }

    /** {@return the portfolios in a frame, by the same rules} */
    public static Map<String, Map<String, Double>> of(Frame frame, List<String> variables, TableOptions options) {
        return of(new ColumnChoice(frame.grid(options.withText())), variables, options);
    }

    private static Map<String, Map<String, Double>> of(
            ColumnChoice table, List<String> variables, TableOptions options) {
        Map<String, Column> weights = new LinkedHashMap<>();
        List<Column> others = new ArrayList<>();
        for (Column column : table.columns) {
            Optional<String> variable = Stream.concat(
                            variables.stream().filter(column.name::equals),
                            variables.stream().filter(name -> CsvNames.matches(column.name, name)))
                    .findFirst();
            if (variable.isEmpty()) {
                others.add(column);
            } else if (weights.put(variable.get(), column) != null) {
                throw new InputException(
                        table.file + ": two columns are called " + Names.quote(column.name) + ". Keep one of them");
            }
        }
        if (weights.isEmpty() || table.lines.length == 0) {
            throw new InputException(
                    table.file + ": there are no weights. Give a header with variables of the model, such as "
                            + Names.quote(variables.get(0)) + ", and a row for each portfolio");
        }
        Optional<Column> names = names(table, others, variables);
        for (Column column : weights.values()) {
            table.require(column, false, x -> !Double.isInfinite(x), x -> "the weight is not finite. Give a number");
            if (Arrays.stream(column.values, 0, table.lines.length).anyMatch(Double::isNaN)) {
                options.note(table.file + ": the missing weights in " + column.label() + " count as 0");
            }
        }
        Map<String, Map<String, Double>> portfolios = new LinkedHashMap<>();
        for (int row : Vectors.indices(table.lines.length)) {
            String name = names.map(column -> CsvNames.unescape(column.texts.get(row)))
                    .orElse(Integer.toString(row + 1));
            Map<String, Double> holdings = new LinkedHashMap<>();
            weights.forEach((variable, column) ->
                    holdings.put(variable, Double.isNaN(column.values[row]) ? 0 : column.values[row]));
            if (name.isEmpty() || portfolios.put(name, holdings) != null) {
                throw table.fault(
                        names.orElseThrow(),
                        row,
                        name.isEmpty()
                                ? "the portfolio has no name. Give it one"
                                : "the portfolio " + Names.quote(name) + " is named twice. Rename one");
            }
        }
        return portfolios;
    }

    /**
     * The column of names. A column without a header is an index or is empty, and serves only if there is no other.
     * Numbers serve only in the first column, since elsewhere they are more likely the weights of a misspelt variable.
     */
    private static Optional<Column> names(ColumnChoice table, List<Column> others, List<String> variables) {
        List<Column> headed =
                others.stream().filter(column -> !column.name.isEmpty()).toList();
        Optional<Column> names = Stream.concat(headed.stream(), others.stream())
                .filter(column -> column.isText()
                        || (column.equals(table.columns.get(0))
                                && column.numbers > 0
                                && Names.nearest(column.name, variables).isEmpty()))
                .findFirst();
        headed.stream()
                .filter(column -> !names.equals(Optional.of(column)))
                .findFirst()
                .ifPresent(column -> {
                    throw new InputException(table.file + ": the column " + Names.quote(column.name)
                            + " is no variable of the model. " + Names.suggest(column.name, variables));
                });
        return names;
    }
}
