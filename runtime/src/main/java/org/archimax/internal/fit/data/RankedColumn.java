package org.archimax.internal.fit.data;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Student;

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

    /** Whether every cell is a value, whether any is missing, and whether any other is an interval. */
    public final boolean allValues;

    public final boolean hasMissing;
    public final boolean hasIntervals;

    private final Supplier<Ranks> ranks;
    private final Supplier<double[]> normalScores;
    private final Supplier<RankedColumn> flipped = Suppliers.memoize(this::turned);
    private final Supplier<int[]> coarsening = Suppliers.memoize(this::coarseningTable);

    /** A column from the ends of its cells, which may be one array. */
    public RankedColumn(double[] lower, double[] upper) {
        allValues = Arrays.equals(lower, upper);
        this.lower = lower;
        this.upper = allValues ? lower : upper;
        double[] middles = allValues
                ? lower
                : IntStream.range(0, lower.length)
                        .mapToDouble(i -> (lower[i] + upper[i]) / 2)
                        .toArray();
        u = middles;
        hasMissing = !allValues && IntStream.range(0, lower.length).anyMatch(i -> upper[i] - lower[i] == 1);
        hasIntervals = !allValues
                && IntStream.range(0, lower.length).anyMatch(i -> lower[i] < upper[i] && upper[i] - lower[i] < 1);
        ranks = Suppliers.memoize(() -> new Ranks(middles));
        normalScores = Suppliers.memoize(
                () -> Arrays.stream(middles).map(Student::normalQuantile).toArray());
    }

    /** Whether nothing is known of a cell. */
    public boolean isMissing(int i) {
        return upper[i] - lower[i] == 1;
    }

    /** The ranks of the middles. */
    public Ranks ranks() {
        return ranks.get();
    }

    /** The normal quantiles of the middles. */
    public double[] normalScores() {
        return normalScores.get();
    }

    /** The cells of some rows. */
    public RankedColumn select(int[] rows) {
        double[] picked = ArrayPicks.of(lower, rows);
        return new RankedColumn(picked, allValues ? picked : ArrayPicks.of(upper, rows));
    }

    /** The same with each interval replaced by its middle. Gaps stay. */
    RankedColumn middles() {
        UnaryOperator<double[]> moved = ends -> IntStream.range(0, u.length)
                .mapToDouble(i -> isMissing(i) ? ends[i] : u[i])
                .toArray();
        return new RankedColumn(moved.apply(lower), moved.apply(upper));
    }

    /** The cells of 1 − U. */
    RankedColumn flipped() {
        return flipped.get();
    }

    private RankedColumn turned() {
        double[] turned = Arrays.stream(upper).map(end -> 1 - end).toArray();
        return new RankedColumn(
                turned,
                allValues ? turned : Arrays.stream(lower).map(end -> 1 - end).toArray());
    }

    /** The estimate that these levels came from, as far as these rows show it. */
    EmpiricalDistribution distribution(RowWeights weights) {
        return allValues
                ? new EmpiricalDistribution(lower, upper, weights)
                : new EmpiricalDistribution(
                        IntStream.range(0, u.length)
                                .mapToDouble(i -> Math.min(u[i], lower[i] + TOUCHING))
                                .toArray(),
                        IntStream.range(0, u.length)
                                .mapToDouble(i -> Math.max(u[i], upper[i] - TOUCHING))
                                .toArray(),
                        weights);
    }

    /**
     * A row whose cell is what this column would show for a true level. It gives simulated values the ties and the
     * censoring of the data, whose rows must have equal weights.
     */
    public int rowShowing(double level) {
        int[] rows = coarsening.get();
        return rows[Math.min(rows.length - 1, (int) (level * rows.length))];
    }

    /**
     * Spreads each known cell evenly over its interval. Together these points are uniform, so in sorted order they map
     * each level to a cell that holds it.
     */
    private int[] coarseningTable() {
        int[] known = IntStream.range(0, u.length).filter(i -> !isMissing(i)).toArray();
        int copies = hasIntervals ? Math.max(1, COARSENING_ENTRIES / Math.max(1, known.length)) : 1;
        RandomGenerator random = RandomStream.light(0, 0);
        double[] levels = new double[Math.max(1, known.length * copies)];
        for (int k = 0; k < known.length * copies; k++) {
            int i = known[k / copies];
            levels[k] = lower[i] + (upper[i] - lower[i]) * (k % copies + Draws.uniform(random)) / copies;
        }
        return Arrays.stream(new Ranks(levels).order())
                .map(k -> known.length == 0 ? 0 : known[k / copies])
                .toArray();
    }

    /**
     * Simulated values, one for each row, as this column would show their ranks. Rows that are missing here stay
     * missing.
     */
    RankedColumn showing(double[] simulated, RandomGenerator random) {
        int[] rows = IntStream.range(0, u.length).toArray();
        int[] known = Arrays.stream(new Ranks(simulated).order())
                .filter(i -> !isMissing(i))
                .toArray();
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
        return new RankedColumn(
                IntStream.range(0, u.length)
                        .mapToDouble(i -> law.first[i] <= last ? 0 : lower[i])
                        .toArray(),
                IntStream.range(0, u.length)
                        .mapToDouble(i -> law.last[i] <= last ? cut : upper[i])
                        .toArray());
    }
}
