package org.archimax.internal.fit.data;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;

/**
 * One column on the unit cube. A cell is a value, an interval of levels, or the whole of (0, 1) if it is missing.
 * Immutable; callers must not change its arrays.
 */
public final class RankedColumn {
    /** Intervals are shortened by this, so that those which only touch do not overlap. */
    private static final double TOUCHING = 1e-12;

    /** About the number of entries of the table that turns uniform numbers into cells. */
    private static final int COARSENING_ENTRIES = 1 << 15;

    public final double[] lower;
    public final double[] upper;

    /** The middle of each cell, which is the cell itself for a value. */
    public final double[] u;

    /** Whether every cell is a value, and whether any is an interval other than a missing one. */
    public final boolean allValues;

    public final boolean hasIntervals;

    /** The ranks of the middles, and their normal quantiles. */
    final Supplier<Ranks> ranks;

    public final Supplier<double[]> normalScores;
    private final Supplier<int[]> coarsening = Suppliers.memoize(this::coarseningTable);

    /** A column from the ends of its cells, which may be one array. */
    public RankedColumn(double[] lower, double[] upper) {
        allValues = Arrays.equals(lower, upper);
        this.lower = lower;
        this.upper = allValues ? lower : upper;
        double[] middles = allValues ? lower : Vectors.combined(0.5, lower, 0.5, upper);
        u = middles;
        hasIntervals = !allValues && Vectors.any(u.length, i -> lower[i] < upper[i] && upper[i] - lower[i] < 1);
        ranks = Suppliers.memoize(() -> new Ranks(middles));
        normalScores = Suppliers.memoize(() -> Vectors.map(middles, Student::normalQuantile));
    }

    public static RankedColumn of(int rows, IntToDoubleFunction lower, IntToDoubleFunction upper) {
        return new RankedColumn(Vectors.of(rows, lower), Vectors.of(rows, upper));
    }

    public boolean isValue(int i) {
        return lower[i] == upper[i];
    }

    /** Whether nothing is known of a cell. */
    public boolean isMissing(int i) {
        return upper[i] - lower[i] == 1;
    }

    RankedColumn select(int[] rows) {
        return new RankedColumn(ArrayPicks.of(lower, rows), ArrayPicks.of(upper, rows));
    }

    /** The same with each interval replaced by its middle. Gaps stay. */
    public RankedColumn middles() {
        return of(u.length, i -> isMissing(i) ? 0 : u[i], i -> isMissing(i) ? 1 : u[i]);
    }

    /** The same with each value that occurs more than once widened to an interval as long as its share of the rows. */
    RankedColumn withTiesAsIntervals(RowWeights weights) {
        Map<Double, Double> repeats = new HashMap<>();
        Map<Double, Double> masses = new HashMap<>();
        for (int i : Vectors.where(u.length, this::isValue)) {
            repeats.merge(u[i], weights.repeats[i], Double::sum);
            masses.merge(u[i], weights.values[i], Double::sum);
        }
        double known = Vectors.sum(u.length, i -> isMissing(i) ? 0 : weights.values[i]);
        double[] half = Vectors.of(
                u.length,
                i -> isValue(i) && repeats.getOrDefault(u[i], 0.0) > 1
                        ? masses.getOrDefault(u[i], 0.0) / known / 2
                        : 0);
        return of(u.length, i -> Math.max(0, lower[i] - half[i]), i -> Math.min(1, upper[i] + half[i]));
    }

    /** The cells of 1 − U. */
    RankedColumn flipped() {
        return of(u.length, i -> 1 - upper[i], i -> 1 - lower[i]);
    }

    /** The cells whose odds are a multiple of these. */
    RankedColumn withOdds(double factor) {
        DoubleUnaryOperator moved = level -> level * factor / (1 - level + level * factor);
        return new RankedColumn(Vectors.map(lower, moved), Vectors.map(upper, moved));
    }

    /** The estimate that these levels came from, as far as these rows show it. */
    EmpiricalDistribution distribution(RowWeights weights) {
        double[] from = Vectors.of(u.length, i -> Math.min(u[i], lower[i] + TOUCHING));
        return new EmpiricalDistribution(from, Vectors.of(u.length, i -> Math.max(u[i], upper[i] - TOUCHING)), weights);
    }

    /**
     * A row whose cell is the one in which this column would record a given true level. The rows must have equal
     * weights.
     */
    int rowShowing(double level) {
        int[] rows = coarsening.get();
        return rows[Math.min(rows.length - 1, (int) (level * rows.length))];
    }

    /**
     * Spreads each known cell evenly over its interval. These points are uniform, so in sorted order they map each
     * level to a cell that holds it.
     */
    private int[] coarseningTable() {
        int[] known = Vectors.where(u.length, i -> !isMissing(i));
        int copies = hasIntervals ? Math.max(1, COARSENING_ENTRIES / known.length) : 1;
        RandomGenerator random = RandomStream.light(0, 0);
        double[] levels = Vectors.of(known.length * copies, k -> {
            int i = known[k / copies];
            return lower[i] + (upper[i] - lower[i]) * (k % copies + Draws.uniform(random)) / copies;
        });
        int[] order = new Ranks(levels).order();
        return Arrays.stream(order).map(k -> known[k / copies]).toArray();
    }

    /**
     * The ranks of some simulated values, one for each row, with the ties and the censoring of this column. Rows that
     * are missing here stay missing.
     */
    RankedColumn showing(double[] simulated, RandomGenerator random) {
        int[] rows = Vectors.indices(u.length);
        int[] order = new Ranks(simulated).order();
        int[] known = Arrays.stream(order).filter(i -> !isMissing(i)).toArray();
        for (int rank = 0; rank < known.length; rank++) {
            rows[known[rank]] = rowShowing((rank + Draws.uniform(random)) / known.length);
        }
        return select(rows);
    }

    /**
     * The same with one cell for all that does not lie above the p-quantile. A tie at the quantile is censored whole.
     */
    RankedColumn censoredBelow(double p, RowWeights weights) {
        EmpiricalDistribution law = distribution(weights);
        int last = law.supportAt(p - TOUCHING);
        double cut = law.below[last + 1];
        return of(u.length, i -> law.first[i] <= last ? 0 : lower[i], i -> law.last[i] <= last ? cut : upper[i]);
    }
}
