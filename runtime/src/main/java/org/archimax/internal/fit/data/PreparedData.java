package org.archimax.internal.fit.data;

import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.MissingMethod;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/** A table that has been checked for a fit, with the rows for the copula turned into ranks. */
public final class PreparedData {
    private static final int MIN_ROWS = 10;

    /** The number of observations beyond the threshold that a fit to a tail needs in each column. */
    private static final int MIN_EXCEEDANCES = 5;

    /**
     * A warning names a column that is missing in this share of the rows, and suggests a remedy if this share is
     * dropped.
     */
    private static final double MANY_MISSING = 0.05;

    /** Ties are heavy when two rows are tied this often. */
    private static final double HEAVY_TIES = 0.03;

    /** Larger values would overflow in the differences of a margin. */
    private static final double LARGEST_VALUE = 1e300;

    public final Observations table;
    public final RowWeights weights;
    /**
     * The ranks that the copula is fitted to, and those that it is compared with, which keep {@link NearDuplicates}.
     */
    public final PseudoObservations ranks;

    public final PseudoObservations observed;
    public final TieMethod ties;
    public final List<String> warnings = new ArrayList<>();

    private record Ranking(String name, RankedColumn column, boolean setsOff, boolean heavyTies) {}

    public PreparedData(Observations table, RowWeights weights, TieRule rule, FitOptions options, Workers workers) {
        this.table = table;
        this.weights = weights;
        int d = table.names().size();

        int[] used = usedRows(options.missing() == MissingMethod.USE);
        int[] rows = Draws.permutation(RandomStream.light(options.seed(), 0), used.length);
        Arrays.setAll(rows, k -> used[rows[k]]);
        // Under some rules the ties of one column decide for all, so every column is inspected first. Most tables are
        // ranked only once.
        List<Ranking> rankings = workers.map("ranking", d, j -> rank(j, rows, rule));
        String setOff = namesWhere(rankings, Ranking::setsOff);
        if (rule == TieRule.IF_DOMINANT && !setOff.isEmpty()) {
            rankings = workers.map("ranking", d, j -> rank(j, rows, TieRule.ALL));
            warnings.add("one value holds a third or more of " + setOff
                    + ", so all ties count as intervals of ranks. FitOptions.withTies(AVERAGE) gives average ranks");
        } else if (rule == TieRule.WIDE && !setOff.isEmpty()) {
            warnings.add("the ties in " + setOff + " count as intervals of ranks");
        }
        ties = setOff.isEmpty() && rule != TieRule.ALL ? TieMethod.AVERAGE : TieMethod.INTERVALS;
        PseudoObservations whole =
                new PseudoObservations(Lists.transform(rankings, Ranking::column), weights.select(rows));
        refuseDuplicates(whole);
        NearDuplicates twins = new NearDuplicates(whole);
        twins.warning(table.names()).ifPresent(warnings::add);
        UnaryOperator<PseudoObservations> fitted = all ->
                options.tail().isPresent() ? inTail(all, options.tail().getAsDouble(), options.lowerTail()) : all;
        observed = fitted.apply(whole);
        // Rank statistics are bounded, so no pair can outweigh the others in them.
        boolean byStatistics = options.method()
                .filter(Set.of(FitMethod.TAU, FitMethod.MOMENTS)::contains)
                .isPresent();
        ranks = byStatistics ? observed : fitted.apply(twins.coarsened());
        String heavy = namesWhere(rankings, ranking -> ranking.heavyTies && !ranking.setsOff);
        if (!heavy.isEmpty()) {
            warnings.add("heavy ties in " + heavy + ": they get average ranks, so the estimates may be biased"
                    + " and their errors too small. FitOptions.withTies(INTERVALS) allows for them");
        }
    }

    private String quoted(int j) {
        return Names.quote(table.names().get(j));
    }

    private static String namesWhere(List<Ranking> rankings, Predicate<Ranking> applies) {
        return Names.list(rankings.stream().filter(applies).map(Ranking::name).toList());
    }

    private int[] usedRows(boolean withGaps) {
        int n = table.rows();
        int d = table.names().size();
        int[] known = new int[n];
        List<String> gappy = new ArrayList<>();
        for (int j = 0; j < d; j++) {
            int missing = 0;
            for (int i = 0; i < n; i++) {
                Cell cell = table.cell(i, j);
                known[i] += cell.isMissing() ? 0 : 1;
                missing += cell.isMissing() ? 1 : 0;
                if (!cell.isMissing() && !(Math.min(Math.abs(cell.lower()), Math.abs(cell.upper())) < LARGEST_VALUE)) {
                    throw new InputException(table.location(i) + ", column " + quoted(j)
                            + ": the value is infinite or past 1e300. Correct it, or mark it missing");
                }
            }
            if (missing > MANY_MISSING * n && !withGaps) {
                gappy.add(quoted(j) + " (" + missing + ")");
            }
        }
        int needed = Math.min(d, withGaps ? 2 : d);
        int[] used = Vectors.where(n, i -> known[i] >= needed && weights.values[i] > 0);
        int lost = Vectors.where(n, i -> known[i] < needed).length;
        int usable = Vectors.where(n, i -> known[i] >= 2 && known[i] < needed).length;
        String advice = (gappy.isEmpty() ? "" : ". Many values are missing in " + Names.list(gappy))
                + (usable > MANY_MISSING * n ? ". FitOptions.withMissing(USE) keeps " + usable + " of them" : "");
        RowWeights kept = weights.select(used);
        if (kept.observations() < MIN_ROWS) {
            throw new InputException("the data have " + used.length + (withGaps ? " usable" : " complete") + " rows"
                    + (used.length < n ? " of " + n : "") + ", and a fit needs at least " + MIN_ROWS
                    + (advice.isEmpty() ? ". Add rows" : advice));
        }
        if (lost > 0) {
            warnings.add(
                    lost + " of " + n + " rows " + (withGaps ? "have fewer than two known cells" : "are incomplete")
                            + " and were dropped from the copula's fit; the margins use all values" + advice);
        }
        if (!weights.counts) {
            warnings.add("the weights count as relative ones, which are worth " + Math.round(kept.total)
                    + " equally weighted rows");
        } else if (!weights.allOne()) {
            warnings.add("the weights are whole numbers, and count as " + kept.observations()
                    + " observations. If only their ratios matter, divide them by their mean");
        }
        return used;
    }

    private Ranking rank(int j, int[] rows, TieRule rule) {
        int[] known = Vectors.where(rows.length, k -> !table.cell(rows[k], j).isMissing());
        ColumnCells cells =
                ColumnCells.of(table, j, Arrays.stream(known).map(k -> rows[k]).toArray(), weights);
        EmpiricalDistribution law = known.length == 0 ? null : cells.distribution();
        if (law == null || law.size() < 2) {
            throw new InputException(
                    cells.allValues()
                            ? "column " + quoted(j)
                                    + " is constant in the rows that are used, so it has no dependence. Leave it out"
                            : table.location(Ints.min(rows)) + " and below: column " + quoted(j)
                                    + " is wholly censored, so its cells do not order the rows. Check its flags, or leave it out");
        }
        boolean setsOff = rule.isSetOffBy(law);
        double[] lower = new double[rows.length];
        double[] upper = Vectors.of(rows.length, i -> 1);
        for (int i = 0; i < known.length; i++) {
            boolean value = cells.lower()[i] == cells.upper()[i] && !(setsOff && rule.takes(law, law.first[i]));
            lower[known[i]] = value ? law.level(law.first[i]) : law.below[law.first[i]];
            upper[known[i]] = value ? lower[known[i]] : law.below[law.last[i] + 1];
        }
        long n = cells.weights().observations();
        double tiedPairs = Vectors.sum(law.size(), k -> law.repeats[k] * (law.repeats[k] - 1));
        return new Ranking(cells.name(), new RankedColumn(lower, upper), setsOff, tiedPairs > HEAVY_TIES * n * (n - 1));
    }

    private void refuseDuplicates(PseudoObservations whole) {
        Map<IntBuffer, Integer> seen = new HashMap<>();
        double scale = Math.min(whole.effectiveRows() + 1, Integer.MAX_VALUE);
        for (int j = 0; j < whole.dimension; j++) {
            // Twice the distance of each rank from the middle one, with a sign that makes mirrored columns equal.
            double[] u = whole.column(j).u;
            int[] centred = new int[u.length];
            Arrays.setAll(
                    centred, i -> (int) Math.round(Math.abs(2 * u[i] - 1) * scale + 1e-6) * (u[i] < 0.5 ? -1 : 1));
            int first =
                    Arrays.stream(centred).filter(rank -> rank != 0).findFirst().orElse(1);
            Arrays.setAll(centred, i -> Integer.signum(first) * centred[i]);
            Integer twin = seen.putIfAbsent(IntBuffer.wrap(centred), j);
            if (twin != null) {
                throw new InputException("columns " + quoted(twin) + " and " + quoted(j)
                        + " are duplicates: they put the rows in the same or in the opposite order. Leave one out");
            }
        }
    }

    private PseudoObservations inTail(PseudoObservations whole, double p, boolean lower) {
        PseudoObservations censored = whole.inTail(p, lower);
        for (int j = 0; j < whole.dimension; j++) {
            RankedColumn column = censored.column(j);
            int[] rows = Vectors.where(whole.rows, i -> lower ? column.upper[i] < 1 : column.lower[i] > 0);
            long beyond = whole.weights.select(rows).observations();
            if (beyond < MIN_EXCEEDANCES) {
                throw new InputException("column " + quoted(j) + " has " + beyond
                        + " values beyond the tail's threshold, and a fit needs at least " + MIN_EXCEEDANCES
                        + ". Choose a lower level for the tail");
            }
        }
        return censored;
    }
}
