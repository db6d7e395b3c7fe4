package org.archimax.internal.fit.data;

import com.google.common.primitives.Booleans;
import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * A table on the unit cube, with a weight for each row. The rows are in random order, so that the first m are a fair
 * subsample. It remembers what has been derived from it, so that all candidates share that work. Immutable and
 * thread-safe.
 */
public final class PseudoObservations {
    /** The cells of further tuples are not remembered once this many rows of them are, which take about 250 MB. */
    private static final double MAX_KEPT_ROWS = 3e6;

    public final int rows;
    public final int dimension;
    public final RowWeights weights;
    private final List<RankedColumn> columns;
    private final Map<Object, PseudoObservations> derived = new ConcurrentHashMap<>();
    private final Map<Integer, EmpiricalDistribution> distributions = new ConcurrentHashMap<>();
    private final Map<List<Integer>, Double> taus = new ConcurrentHashMap<>();
    private final Map<List<Integer>, TupleCells> tuples = new ConcurrentHashMap<>();

    public PseudoObservations(List<RankedColumn> columns, RowWeights weights) {
        this.columns = List.copyOf(columns);
        this.weights = weights;
        rows = weights.values.length;
        dimension = columns.size();
    }

    /** Equally weighted columns of values on the unit cube, as they are or as their average ranks. */
    public static PseudoObservations of(double[][] levels, boolean ranked) {
        double[][] u = ranked ? Vectors.columns(levels.length, j -> new Ranks(levels[j]).uniform()) : levels;
        List<RankedColumn> columns = Vectors.list(u.length, j -> new RankedColumn(u[j], u[j]));
        return new PseudoObservations(columns, RowWeights.equal(u[0].length));
    }

    /** The same rows with other columns. */
    public PseudoObservations with(IntFunction<RankedColumn> column) {
        return new PseudoObservations(Vectors.list(dimension, column), weights);
    }

    public RankedColumn column(int j) {
        return columns.get(j);
    }

    /** Some columns, in all rows. */
    public PseudoObservations columns(int... chosen) {
        return new PseudoObservations(Vectors.list(chosen.length, k -> column(chosen[k])), weights);
    }

    /** The same, ready for a likelihood. */
    public TupleCells cells(int... chosen) {
        return tuples.containsKey(Ints.asList(chosen)) || (double) tuples.size() * rows < MAX_KEPT_ROWS
                ? tuples.computeIfAbsent(Ints.asList(chosen), key -> new TupleCells(columns(chosen)))
                : new TupleCells(columns(chosen));
    }

    /** All columns, ready for a likelihood. */
    public TupleCells allCells() {
        return cells(Vectors.indices(dimension));
    }

    /** Whether any cell is an interval other than a missing one. */
    public boolean hasIntervals() {
        return Vectors.any(dimension, j -> column(j).hasIntervals);
    }

    public boolean allValues() {
        return !Vectors.any(dimension, j -> !column(j).allValues);
    }

    /** The number of equally weighted rows that would hold as much information. */
    public double effectiveRows() {
        return weights.total;
    }

    /** The first rows, or all if there are no more. */
    public PseudoObservations head(double count) {
        return count >= rows ? this : derived.computeIfAbsent((int) count, key -> select(Vectors.indices((int) count)));
    }

    public PseudoObservations select(int[] chosen) {
        return new PseudoObservations(Vectors.list(dimension, j -> column(j).select(chosen)), weights.select(chosen));
    }

    /** Equally weighted rows with the same distribution, for statistics that take no weights. */
    public PseudoObservations expanded() {
        Function<Object, PseudoObservations> repeated =
                key -> select(weights.expand()).unweighted();
        return weights.allOne() ? this : derived.computeIfAbsent("expanded", repeated);
    }

    private PseudoObservations unweighted() {
        return new PseudoObservations(columns, RowWeights.equal(rows));
    }

    /**
     * Equally weighted rows that are independent of each other, for tests. Counts are expanded, and relative weights
     * are ignored.
     */
    public PseudoObservations asSample() {
        return weights.counts ? expanded() : unweighted();
    }

    /** The same with each value that occurs more than once replaced by the interval of its ranks. */
    public PseudoObservations withTiesAsIntervals() {
        return with(j -> column(j).withTiesAsIntervals(weights));
    }

    /** The same with 1 − u in some columns. */
    public PseudoObservations flipped(boolean[] flips) {
        IntFunction<RankedColumn> turned = j -> flips[j] ? column(j).flipped() : column(j);
        return Booleans.contains(flips, true)
                ? derived.computeIfAbsent(Booleans.asList(flips), key -> with(turned))
                : this;
    }

    /**
     * The same with every column censored outside one tail: at its p-quantile for the upper tail, and at its (1 −
     * p)-quantile for the lower.
     */
    public PseudoObservations inTail(double p, boolean lower) {
        UnaryOperator<RankedColumn> turn = column -> lower ? column.flipped() : column;
        IntFunction<RankedColumn> censored =
                j -> turn.apply(turn.apply(column(j)).censoredBelow(p, weights));
        return derived.computeIfAbsent(List.of(p, lower), key -> with(censored));
    }

    /**
     * The same with each column moved on the logit scale, so that neighbouring columns are shifted against each other
     * by the given distance.
     */
    public PseudoObservations nudged(double distance) {
        IntFunction<RankedColumn> moved = j -> column(j).withOdds(Math.exp(distance * (j - (dimension - 1) / 2.0)));
        return derived.computeIfAbsent(distance, key -> with(moved));
    }

    /**
     * Simulated columns as these equally weighted data would show them: ranked, and with the same ties, censoring and
     * gaps.
     */
    public PseudoObservations showing(double[][] simulated, RandomGenerator random) {
        return with(j -> column(j).showing(simulated[j], random));
    }

    /**
     * Gives simulated columns the ties and the censoring of these equally weighted data. Each value becomes the middle
     * of its cell.
     */
    public double[][] coarsened(double[][] simulated) {
        return Vectors.columns(dimension, j -> {
            RankedColumn column = column(j);
            return column.hasIntervals ? Vectors.map(simulated[j], x -> column.u[column.rowShowing(x)]) : simulated[j];
        });
    }

    private int[] knownRows(int first, int second) {
        return Vectors.where(
                rows, i -> !column(first).isMissing(i) && !column(second).isMissing(i));
    }

    /** Two columns, in the rows where both are known. */
    public PseudoObservations pair(int first, int second) {
        PseudoObservations both = columns(first, second);
        if (both.allValues()) {
            return both;
        }
        int[] known = knownRows(first, second);
        return known.length == rows ? both : both.select(known);
    }

    /** Kendall's tau-b of two columns, without the weights. It is 0 where a subsample leaves a column constant. */
    public double tau(int first, int second) {
        return taus.computeIfAbsent(List.of(Math.min(first, second), Math.max(first, second)), key -> {
            PseudoObservations pair = pair(first, second);
            double tau =
                    pair.column(0).ranks.get().kendallTau(pair.column(1).ranks.get());
            return Double.isNaN(tau) ? 0 : tau;
        });
    }

    /** One term for each row, whose mean is that tau and whose spread gives half its standard error. */
    public double[] concordances(int first, int second) {
        PseudoObservations pair = pair(first, second);
        double[] terms =
                pair.column(0).ranks.get().concordances(pair.column(1).ranks.get());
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
        double[] all = Vectors.of(rows, i -> mean);
        int[] known = knownRows(first, second);
        for (int k = 0; k < known.length; k++) {
            all[known[k]] += (terms[k] - mean) * rows / known.length;
        }
        return all;
    }

    /**
     * The influence of each row's cell in one column on a mean of terms, which it has through the ranks of all rows. It
     * takes the derivatives of each row's term by the lower and the upper end of that cell; for a value, each is half
     * the derivative.
     */
    public double[] rankEffect(int j, double[] lowerSlopes, double[] upperSlopes) {
        EmpiricalDistribution law =
                distributions.computeIfAbsent(j, key -> column(j).distribution(weights));
        return law.influence(lowerSlopes, upperSlopes);
    }

    /** The weighted mean of one term for each row, with its standard error. */
    public Estimate mean(double[] terms) {
        Estimate plain = Replicates.mean(weights.scaled(terms));
        return new Estimate(weights.sum(terms) / weights.total, plain.standardError());
    }

    /**
     * At most some number of the pairs of d columns. They are taken at even steps along the diagonals of the d × d
     * matrix, so every column is in about as many.
     */
    public static List<int[]> pairs(int d, double most) {
        long all = d * (d - 1L) / 2;
        int kept = (int) Math.min(all, (long) Math.ceil(most));
        List<int[]> pairs = Vectors.list(kept, step -> {
            long k = step * all / kept;
            int a = (int) (k % d);
            int b = (int) ((a + k / d + 1) % d);
            return new int[] {Math.min(a, b), Math.max(a, b)};
        });
        pairs.sort(Arrays::compare);
        return pairs;
    }
}
