package org.archimax.internal.fit.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Ranks;

/** The complete rows of a table, checked, and their ranks. */
public final class PreparedData {
    private static final int MIN_ROWS = 10;
    /** A column that alone costs this share of the rows is named. */
    private static final double COSTLY = 0.05;
    /** Ties are heavy when two rows are tied this often. */
    private static final double HEAVY_TIES = 0.03;

    public final Observations table;
    public final int dropped;
    public final PseudoObservations ranks;

    public PreparedData(Observations raw, long seed, Workers workers, List<String> warnings) {
        List<String> names = raw.names();
        if (names.size() < 2) {
            throw new InputException("a copula needs at least two numeric columns, and the data have only "
                    + Names.quote(names.get(0)) + ". Add another");
        }
        table = raw.complete();
        int n = table.rows();
        dropped = raw.rows() - n;
        String costly = dropped == 0 ? "" : costly(raw);
        if (n < MIN_ROWS) {
            throw new InputException("the data have " + n + " complete rows" + (dropped > 0 ? " of " + raw.rows() : "")
                    + ", and a fit needs at least " + MIN_ROWS + ". " + (costly.isEmpty() ? "Add rows" : costly));
        }
        if (dropped > 0) {
            warnings.add(dropped + " of " + raw.rows() + " rows are incomplete and were dropped"
                    + (costly.isEmpty() ? "" : ". " + costly));
        }
        int[] order = IntStream.range(0, n).toArray();
        RandomGenerator random = RandomStream.light(seed, 0);
        for (int i = n - 1; i > 0; i--) {
            int other = random.nextInt(i + 1);
            int row = order[other];
            order[other] = order[i];
            order[i] = row;
        }
        double[] ties = new double[names.size()];
        ranks = new PseudoObservations(workers.map("ranking", names.size(), j -> {
                    Ranks column = ranked(names.get(j));
                    ties[j] = column.tieShare();
                    double[] u = column.uniform();
                    return Arrays.stream(order).mapToDouble(i -> u[i]).toArray();
                })
                .toArray(double[][]::new));
        refuseDuplicates(names);
        List<String> tied = IntStream.range(0, ties.length)
                .filter(j -> ties[j] > HEAVY_TIES)
                .mapToObj(names::get)
                .toList();
        if (!tied.isEmpty()) {
            warnings.add("heavy ties in " + Names.list(tied)
                    + ": they get average ranks, but the model is for continuous data,"
                    + " so the estimates may be biased and their errors too small");
        }
    }

    private Ranks ranked(String name) {
        double[] values = table.column(name);
        if (!Arrays.stream(values).allMatch(value -> Math.abs(value) < 1e300)) {
            throw new InputException("column " + Names.quote(name)
                    + " has a value that is infinite or past 1e300. Correct it, or mark it missing");
        }
        Ranks column = new Ranks(values);
        if (column.distinct() < 2) {
            throw new InputException("column " + Names.quote(name)
                    + " is constant in the complete rows, so it has no dependence. Leave it out");
        }
        return column;
    }

    private static String costly(Observations raw) {
        List<String> named = new ArrayList<>();
        List<BitSet> gaps = new ArrayList<>();
        BitSet empty = new BitSet();
        empty.set(0, raw.rows());
        for (String name : raw.names()) {
            double[] values = raw.column(name);
            BitSet missing = new BitSet();
            IntStream.range(0, values.length)
                    .filter(i -> Double.isNaN(values[i]))
                    .forEach(missing::set);
            gaps.add(missing);
            empty.and(missing);
        }
        for (int j = 0; j < gaps.size(); j++) {
            // Rows that are empty throughout are no column's fault.
            int count = gaps.get(j).cardinality() - empty.cardinality();
            if (count > COSTLY * raw.rows()) {
                named.add(Names.quote(raw.names().get(j)) + " (" + count + ")");
            }
        }
        return named.isEmpty()
                ? ""
                : "Many values are missing in " + Names.list(named) + "; leave such a column out to keep more rows";
    }

    private void refuseDuplicates(List<String> names) {
        Map<java.nio.IntBuffer, Integer> seen = new HashMap<>();
        int n = ranks.rows;
        for (int j = 0; j < names.size(); j++) {
            // Twice the rank about its middle, with a sign that makes mirrored columns equal.
            int[] centred = Arrays.stream(ranks.u[j])
                    .mapToInt(u -> (int) Math.round((2 * u - 1) * (n + 1)))
                    .toArray();
            int sign = Integer.signum(
                    Arrays.stream(centred).filter(rank -> rank != 0).findFirst().orElse(1));
            Arrays.setAll(centred, i -> sign * centred[i]);
            Integer twin = seen.putIfAbsent(java.nio.IntBuffer.wrap(centred), j);
            if (twin != null) {
                throw new InputException("columns " + Names.quote(names.get(twin)) + " and " + Names.quote(names.get(j))
                        + " are duplicates: they put the rows in the same or in the opposite order. Leave one out");
            }
        }
    }
}
