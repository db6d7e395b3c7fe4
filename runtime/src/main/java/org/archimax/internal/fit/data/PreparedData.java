package org.archimax.internal.fit.data;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.FitOptions;
import org.archimax.fit.MissingMethod;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;

/** A table that has been checked for a fit, with the rows for the copula turned into ranks. */
public final class PreparedData {
    private static final int MIN_ROWS = 10;

    /** The number of observations beyond the threshold that a fit to a tail needs in each column. */
    private static final int MIN_EXCEEDANCES = 5;

    /** A column is named if it is missing in this share of the rows, and dropping as many rows is worth a remedy. */
    private static final double MANY_MISSING = 0.05;

    /** Ties are heavy when two rows are tied this often. */
    private static final double HEAVY_TIES = 0.03;

    /** Larger values would overflow in the differences of a margin. */
    private static final double LARGEST_VALUE = 1e300;

    public final Observations table;
    public final PseudoObservations ranks;

    /** The rows that the copula's fit leaves out. */
    public final int dropped;

    public final TieMethod ties;
    private final RowWeights weights;

    /** Checks a table and ranks it. */
    public PreparedData(
            Observations table,
            RowWeights weights,
            TieRule rule,
            FitOptions options,
            Workers workers,
            Consumer<String> warnings) {
        this.table = table;
        this.weights = weights;
        List<String> names = table.names();
        if (names.size() < 2) {
            throw new InputException("a copula needs at least two numeric columns, and the data have only "
                    + Names.quote(names.get(0)) + ". Add another");
        }
        int[] used = usedRows(table, weights, options.missing(), warnings);
        dropped = table.rows() - used.length;
        int[] rows = Arrays.stream(Draws.permutation(RandomStream.light(options.seed(), 0), used.length))
                .map(k -> used[k])
                .toArray();
        // A rule that one column sets off for all needs a look at every column first. Most tables have no such column,
        // and are ranked only once.
        List<Ranking> rankings = workers.map("ranking", names.size(), j -> rank(table, j, rows, weights, rule));
        List<String> setOff = namesWhere(names, rankings, Ranking::setsOff);
        if (rule == TieRule.IF_DOMINANT && !setOff.isEmpty()) {
            rankings = workers.map("ranking", names.size(), j -> rank(table, j, rows, weights, TieRule.ALL));
            warnings.accept("one value holds a third or more of " + Names.list(setOff)
                    + ", so all ties count as intervals of ranks. --ties average gives average ranks");
        } else if (rule == TieRule.WIDE && !setOff.isEmpty()) {
            warnings.accept("the ties in " + Names.list(setOff) + " count as intervals of ranks");
        }
        ties = setOff.isEmpty() && rule != TieRule.ALL ? TieMethod.AVERAGE : TieMethod.INTERVALS;
        PseudoObservations whole = new PseudoObservations(
                rankings.stream().map(Ranking::column).toArray(RankedColumn[]::new), weights.select(rows));
        refuseDuplicates(names, whole);
        ranks = options.tail().isPresent()
                ? inTail(whole, names, options.tail().getAsDouble(), options.lowerTail())
                : whole;
        List<String> heavy = namesWhere(names, rankings, ranking -> ranking.heavyTies && !ranking.setsOff);
        if (!heavy.isEmpty()) {
            warnings.accept(
                    "heavy ties in " + Names.list(heavy)
                            + ": they get average ranks, so the estimates may be biased and their errors too small. --ties intervals allows for them");
        }
    }

    private record Ranking(RankedColumn column, boolean setsOff, boolean heavyTies) {}

    private static List<String> namesWhere(List<String> names, List<Ranking> rankings, Predicate<Ranking> applies) {
        return IntStream.range(0, names.size())
                .filter(j -> applies.test(rankings.get(j)))
                .mapToObj(names::get)
                .toList();
    }

    /** The rows in which a column's cell is known, whether they are complete or not. */
    public int[] knownRows(int j) {
        return IntStream.range(0, table.rows())
                .filter(i -> weights.values[i] > 0 && !table.cell(i, j).isMissing())
                .toArray();
    }

    /** The cells of those rows. */
    public ColumnCells column(int j) {
        return ColumnCells.of(table, j, knownRows(j), weights);
    }

    private static int[] usedRows(
            Observations table, RowWeights weights, MissingMethod method, Consumer<String> warnings) {
        int d = table.names().size();
        int[] known = new int[table.rows()];
        List<String> gappy = new ArrayList<>();
        for (int j = 0; j < d; j++) {
            int missing = 0;
            for (int i = 0; i < known.length; i++) {
                Cell cell = table.cell(i, j);
                known[i] += cell.isMissing() ? 0 : 1;
                missing += cell.isMissing() ? 1 : 0;
                if (!cell.isMissing() && !(Math.min(Math.abs(cell.lower()), Math.abs(cell.upper())) < LARGEST_VALUE)) {
                    throw new InputException(table.location(i) + ", column "
                            + Names.quote(table.names().get(j))
                            + ": the value is infinite or past 1e300. Correct it, or mark it missing");
                }
            }
            if (missing > MANY_MISSING * known.length) {
                gappy.add(Names.quote(table.names().get(j)) + " (" + missing + ")");
            }
        }
        int needed = method == MissingMethod.USE ? 2 : d;
        int[] used = IntStream.range(0, known.length)
                .filter(i -> known[i] >= needed && weights.values[i] > 0)
                .toArray();
        long lost = Arrays.stream(known).filter(count -> count < needed).count();
        long usable = Arrays.stream(known)
                .filter(count -> count >= 2 && count < needed)
                .count();
        String remedy = usable > MANY_MISSING * known.length ? "--missing use keeps " + usable + " of them" : "";
        String advice = Stream.of(
                        gappy.isEmpty() || method == MissingMethod.USE
                                ? ""
                                : "Many values are missing in " + Names.list(gappy),
                        remedy)
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(". "));
        double observations =
                Arrays.stream(used).mapToDouble(i -> weights.repeats[i]).sum();
        if (observations < MIN_ROWS) {
            throw new InputException(
                    "the data have " + used.length + (method == MissingMethod.USE ? " usable" : " complete") + " rows"
                            + (used.length < known.length ? " of " + known.length : "") + ", and a fit needs at least "
                            + MIN_ROWS + ". " + (advice.isEmpty() ? "Add rows" : advice));
        }
        if (lost > 0) {
            warnings.accept(lost + " of " + known.length + " rows "
                    + (method == MissingMethod.USE ? "have fewer than two known cells" : "are incomplete")
                    + " and were dropped from the copula's fit; the margins use all values"
                    + (advice.isEmpty() ? "" : ". " + advice));
        }
        if (!weights.allOne()) {
            warnings.accept(
                    weights.counts
                            ? "the weights are whole numbers, and count as " + Decimal.of(observations)
                                    + " observations. If only their ratios matter, divide them by their mean"
                            : "the weights count as relative ones, which are worth "
                                    + Math.round(weights.select(used).total()) + " equally weighted rows");
        }
        return used;
    }

    private static Ranking rank(Observations table, int j, int[] rows, RowWeights weights, TieRule rule) {
        int[] known = IntStream.range(0, rows.length)
                .filter(k -> !table.cell(rows[k], j).isMissing())
                .toArray();
        ColumnCells cells =
                ColumnCells.of(table, j, Arrays.stream(known).map(k -> rows[k]).toArray(), weights);
        EmpiricalDistribution law = known.length == 0 ? null : cells.distribution();
        if (law == null || law.size() < 2) {
            boolean censored = IntStream.range(0, cells.size())
                    .anyMatch(i -> !cells.cell(i).isValue());
            throw new InputException(
                    censored
                            ? table.location(Arrays.stream(rows).min().orElseThrow()) + " and below: column "
                                    + Names.quote(cells.name())
                                    + " is wholly censored, so its cells do not order the rows. Check its flags, or leave it out"
                            : "column " + Names.quote(cells.name())
                                    + " is constant in the rows that are used, so it has no dependence. Leave it out");
        }
        boolean setsOff = rule.isSetOffBy(law);
        double[] lower = new double[rows.length];
        double[] upper = new double[rows.length];
        Arrays.fill(upper, 1);
        for (int i = 0; i < known.length; i++) {
            boolean value = cells.lower()[i] == cells.upper()[i] && !(setsOff && rule.takes(law, law.first[i]));
            lower[known[i]] = value ? law.level(law.first[i]) : law.below[law.first[i]];
            upper[known[i]] = value ? lower[known[i]] : law.below[law.last[i] + 1];
        }
        double observations = Arrays.stream(cells.weights().repeats).sum();
        double tiedPairs =
                Arrays.stream(law.repeats).map(count -> count * (count - 1)).sum();
        return new Ranking(
                new RankedColumn(lower, upper), setsOff, tiedPairs > HEAVY_TIES * observations * (observations - 1));
    }

    private static void refuseDuplicates(List<String> names, PseudoObservations ranks) {
        Map<IntBuffer, Integer> seen = new HashMap<>();
        double scale = Math.min(ranks.effectiveRows() + 1, Integer.MAX_VALUE);
        for (int j = 0; j < names.size(); j++) {
            // Twice the distance of each rank from the middle one, with a sign that makes mirrored columns equal.
            int[] centred = Arrays.stream(ranks.column(j).u)
                    .mapToInt(u -> (int) Math.round(Math.abs(2 * u - 1) * scale + 1e-6) * (u < 0.5 ? -1 : 1))
                    .toArray();
            int sign = Integer.signum(
                    Arrays.stream(centred).filter(rank -> rank != 0).findFirst().orElse(1));
            Arrays.setAll(centred, i -> sign * centred[i]);
            Integer twin = seen.putIfAbsent(IntBuffer.wrap(centred), j);
            if (twin != null) {
                throw new InputException("columns " + Names.quote(names.get(twin)) + " and " + Names.quote(names.get(j))
                        + " are duplicates: they put the rows in the same or in the opposite order. Leave one out");
            }
        }
    }

    private static PseudoObservations inTail(PseudoObservations whole, List<String> names, double p, boolean lower) {
        PseudoObservations censored = whole.inTail(p, lower);
        for (int j = 0; j < names.size(); j++) {
            RankedColumn column = censored.column(j);
            double beyond = IntStream.range(0, whole.rows)
                    .filter(i -> lower ? column.upper[i] < 1 : column.lower[i] > 0)
                    .mapToDouble(i -> whole.weights.repeats[i])
                    .sum();
            if (beyond < MIN_EXCEEDANCES) {
                throw new InputException("column " + Names.quote(names.get(j)) + " has " + Decimal.of(beyond)
                        + " values beyond the tail's threshold, and a fit needs at least " + MIN_EXCEEDANCES
                        + ". Choose a lower level for the tail");
            }
        }
        return censored;
    }
}
