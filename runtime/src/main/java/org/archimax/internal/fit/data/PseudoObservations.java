package org.archimax.internal.fit.data;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Ranks;
import org.archimax.result.Estimate;

/**
 * A table on the unit cube, with a weight for each row. The rows are in random order, so that the first m are a fair
 * subsample. Immutable and thread-safe.
 */
public final class PseudoObservations {
    public final int rows;
    public final int dimension;
    public final RowWeights weights;
    private final RankedColumn[] columns;
    private final Map<Integer, EmpiricalDistribution> distributions = new ConcurrentHashMap<>();
    private final Map<Integer, PseudoObservations> heads = new ConcurrentHashMap<>();
    private final Map<Integer, Double> taus = new ConcurrentHashMap<>();
    private final Supplier<PseudoObservations> expanded = Suppliers.memoize(this::expand);

    /** Wraps columns of equal length. */
    public PseudoObservations(RankedColumn[] columns, RowWeights weights) {
        this.columns = columns;
        this.weights = weights;
        rows = weights.values.length;
        dimension = columns.length;
    }

    /** Equally weighted columns of values on the unit cube. */
    public static PseudoObservations of(double[][] levels) {
        return new PseudoObservations(
                Arrays.stream(levels).map(u -> new RankedColumn(u, u)).toArray(RankedColumn[]::new),
                RowWeights.equal(levels[0].length));
    }

    /** The average ranks of some columns. */
    public static PseudoObservations ranksOf(double[][] values) {
        return of(
                Arrays.stream(values).map(column -> new Ranks(column).uniform()).toArray(double[][]::new));
    }

    /** One column. */
    public RankedColumn column(int j) {
        return columns[j];
    }

    /** Whether any cell is an interval other than a missing one. */
    public boolean hasIntervals() {
        return Arrays.stream(columns).anyMatch(column -> column.hasIntervals);
    }

    /** The number of equally weighted rows that would hold as much information. */
    public double effectiveRows() {
        return weights.total();
    }

    /** The first rows, or all if there are no more. */
    public PseudoObservations head(double count) {
        return count >= rows ? this : heads.computeIfAbsent((int) count, first -> slice(0, first));
    }

    private PseudoObservations select(int[] chosen, boolean weighted) {
        return new PseudoObservations(
                Arrays.stream(columns).map(column -> column.select(chosen)).toArray(RankedColumn[]::new),
                weighted ? weights.select(chosen) : RowWeights.equal(chosen.length));
    }

    /** Equally weighted rows with the same distribution, for statistics that take no weights. */
    public PseudoObservations expanded() {
        return expanded.get();
    }

    private PseudoObservations expand() {
        return weights.allOne() ? this : select(weights.expand(), false);
    }

    /**
     * Equally weighted rows that are independent of each other, for tests. Counts are expanded, and relative weights
     * are ignored.
     */
    public PseudoObservations asSample() {
        return weights.counts ? expanded() : new PseudoObservations(columns, RowWeights.equal(rows));
    }

    /** The same with each interval replaced by its middle. Gaps stay. */
    public PseudoObservations middles() {
        return new PseudoObservations(
                Arrays.stream(columns).map(RankedColumn::middles).toArray(RankedColumn[]::new), weights);
    }

    /** The same with 1 − u in some columns. */
    public PseudoObservations flipped(boolean[] flips) {
        return new PseudoObservations(
                IntStream.range(0, dimension)
                        .mapToObj(j -> flips[j] ? columns[j].flipped() : columns[j])
                        .toArray(RankedColumn[]::new),
                weights);
    }

    /**
     * Simulated columns as these equally weighted data would show them: ranked, and with the same ties, censoring and
     * gaps.
     */
    public PseudoObservations showing(double[][] simulated, RandomGenerator random) {
        return new PseudoObservations(
                IntStream.range(0, dimension)
                        .mapToObj(j -> columns[j].showing(simulated[j], random))
                        .toArray(RankedColumn[]::new),
                weights);
    }

    /** The rows in which two columns are both known. */
    public int[] knownRows(int first, int second) {
        return IntStream.range(0, rows)
                .filter(i -> !columns[first].isMissing(i) && !columns[second].isMissing(i))
                .toArray();
    }

    /** Two columns, in the rows where both are known. */
    public PseudoObservations pair(int first, int second) {
        PseudoObservations both = new PseudoObservations(new RankedColumn[] {columns[first], columns[second]}, weights);
        return columns[first].hasMissing || columns[second].hasMissing
                ? both.select(knownRows(first, second), true)
                : both;
    }

    /** Kendall's tau-b of two columns, without the weights. It is 0 where a subsample leaves a column constant. */
    public double tau(int first, int second) {
        return taus.computeIfAbsent(Math.min(first, second) * dimension + Math.max(first, second), key -> {
            PseudoObservations pair = pair(first, second);
            double tau = pair.columns[0].ranks().kendallTau(pair.columns[1].ranks());
            return Double.isNaN(tau) ? 0 : tau;
        });
    }

    /** One term for each row, whose mean is that tau and whose spread gives half its standard error. */
    public double[] concordances(int first, int second) {
        PseudoObservations pair = pair(first, second);
        double[] terms = pair.columns[0].ranks().concordances(pair.columns[1].ranks());
        return terms.length == 0 || Double.isNaN(terms[0]) ? new double[rows] : overAllRows(terms, first, second);
    }

    /**
     * Spreads terms from the rows where two columns are known over all rows, keeping their mean and its standard error.
     */
    public double[] overAllRows(double[] terms, int first, int second) {
        if (terms.length == rows) {
            return terms;
        }
        double mean = Arrays.stream(terms).average().orElse(0);
        double[] all = new double[rows];
        Arrays.fill(all, mean);
        int[] known = knownRows(first, second);
        for (int k = 0; k < known.length; k++) {
            all[known[k]] += (terms[k] - mean) * rows / known.length;
        }
        return all;
    }

    /**
     * Adds to each row's influence what its cell in one column does through the levels of all rows. It takes the
     * derivatives of each row's term by the lower and the upper end of that cell; for a value, each is half the
     * derivative.
     */
    public void addRankEffect(int j, double[] lowerSlopes, double[] upperSlopes, double[] influence) {
        Columns.add(
                influence,
                distributions
                        .computeIfAbsent(j, key -> columns[j].distribution(weights))
                        .influence(lowerSlopes, upperSlopes),
                influence,
                rows);
    }

    /**
     * Gives the first n simulated rows the ties and the censoring of these equally weighted data, in place. Each value
     * becomes the middle of its cell.
     */
    public void coarsen(double[][] simulated, int n) {
        for (int j = 0; j < dimension; j++) {
            for (int i = 0; columns[j].hasIntervals && i < n; i++) {
                simulated[j][i] = columns[j].u[columns[j].rowShowing(simulated[j][i])];
            }
        }
    }

    /** The rows from one place up to another. */
    public PseudoObservations slice(int from, int to) {
        return select(IntStream.range(from, to).toArray(), true);
    }

    /** Some columns, in all rows. */
    public PseudoObservations columns(int... chosen) {
        return new PseudoObservations(
                Arrays.stream(chosen).mapToObj(this::column).toArray(RankedColumn[]::new), weights);
    }

    /**
     * The same with every column censored outside one tail: at its p-quantile for the upper tail, and at its (1 −
     * p)-quantile for the lower.
     */
    public PseudoObservations inTail(double p, boolean lower) {
        return new PseudoObservations(
                Arrays.stream(columns)
                        .map(column -> lower
                                ? column.flipped().censoredBelow(p, weights).flipped()
                                : column.censoredBelow(p, weights))
                        .toArray(RankedColumn[]::new),
                weights);
    }

    /** The weighted mean of one term for each row, with its standard error. */
    public Estimate mean(double[] terms) {
        double[] influence = terms.clone();
        weights.scaleInfluence(influence);
        return new Estimate(
                Cholesky.dot(terms, weights.values, rows) / effectiveRows(),
                Replicates.mean(influence).standardError());
    }

    /** The pairs of d columns, thinned to a limit in even steps along the diagonals of their table, which favours no column. */
    public static List<int[]> pairs(int d, double most) {
        long all = d * (d - 1L) / 2;
        long kept = Math.min(all, (long) Math.ceil(most));
        return LongStream.range(0, kept)
                .map(step -> step * all / kept)
                .mapToObj(k -> IntStream.of((int) (k % d), (int) ((k % d + k / d + 1) % d))
                        .sorted()
                        .toArray())
                .sorted(Arrays::compare)
                .toList();
    }
}
