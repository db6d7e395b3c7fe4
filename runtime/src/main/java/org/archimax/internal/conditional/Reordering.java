package org.archimax.internal.conditional;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Ranks;

/** Gives columns that were simulated apart the ranks of a joint sample, as Iman and Conover (1982) do. */
public final class Reordering {
    private Reordering() {}

    /**
     * The table with its columns in their own order, and the values of each rearranged. The sampler fills one column
     * for each variable.
     */
    public static Observations of(
            Observations table, List<String> variables, Consumer<double[][]> sampler, Workers workers) {
        List<String> extra =
                table.names().stream().filter(name -> !variables.contains(name)).toList();
        List<String> lacking =
                variables.stream().filter(name -> !table.names().contains(name)).toList();
        if (!extra.isEmpty() || !lacking.isEmpty()) {
            throw new InputException("the columns do not match the model: "
                    + (lacking.isEmpty()
                            ? "it has no variable " + Names.list(extra) + ". Remove such columns, or choose the others"
                            : "the table has no column " + Names.list(lacking) + ". Add or rename them"));
        }
        if (table.weights().isPresent()) {
            throw new InputException("weighted scenarios cannot be reordered. Resample them first");
        }
        double[][] sample = new double[variables.size()][table.rows()];
        sampler.accept(sample);
        workers.forEach("reordering", sample.length, index -> {
            String name = variables.get((int) index);
            double[] values = table.column(name);
            IntStream.range(0, values.length)
                    .filter(i -> Double.isNaN(values[i]))
                    .findFirst()
                    .ifPresent(i -> {
                        throw new InputException(table.location(i) + ", column " + Names.quote(name)
                                + ": the cell is missing or censored, so it has no rank. Give a value");
                    });
            Arrays.sort(values);
            int[] order = new Ranks(sample[(int) index]).order();
            for (int rank = 0; rank < values.length; rank++) {
                sample[(int) index][order[rank]] = values[rank];
            }
        });
        return Observations.ofColumns(variables, sample).select(table.names());
    }
}
