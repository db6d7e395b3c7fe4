package org.archimax.stdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.archimax.numerics.Columns;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Student;

/**
 * The probability that the variables of an {@link EffectTree} lie below their limits, for every way to mark some of
 * them. A marked variable enters by its density at its limit, or by the probability of an interval above it. All values
 * are logarithms, and keep their relative accuracy however small they are. An instance serves one set of limits.
 */
final class TreeProbabilities {
    /** What a marked variable contributes, and which sets of marks are wanted. */
    enum Marks {
        /** Its density, summed over all variables with one mark at a time. The result is at index 1. */
        SINGLE_DENSITIES,
        /** Its density, for every subset. */
        DENSITIES,
        /** The probability of its interval, for every subset. */
        INTERVALS
    }

    /** An interval is integrated by a series if its length times the slope of the log-density is below this. */
    private static final double NARROW = 0.05;

    /** Over a shift of this length, its weight falls by the factor 1e-14. */
    private static final double NEGLIGIBLE_SHIFT = 32;

    /**
     * For each variable: its limit, which may be infinite; the length of its interval; the log of a factor on its mark,
     * or −∞ if the mark is negligible.
     */
    final double[] limit;

    final double[] length;
    final double[] logFactor;

    private final Marks marks;
    private final int[] marked;
    private final double[] ownSd;
    /** Values beyond which no variable pulls the sums down, or up. */
    private double lowest;

    private double highest;

    /** Functions of one node's sum: one for each set of marks below it. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Table(int[] sets, double[][] logs) {}

    /** Where the mean of a node's sum may lie given the limits, and a bound on its variance. */
    private record Window(double low, double high, double variance) {
        double from() {
            return low - NormalSmoothing.REACH * Math.sqrt(variance);
        }

        double to() {
            return high + NormalSmoothing.REACH * Math.sqrt(variance);
        }
    }

    TreeProbabilities(Marks marks, int[] marked, double[] ownSd) {
        this.marks = marks;
        this.marked = marked;
        this.ownSd = ownSd;
        limit = new double[ownSd.length];
        length = new double[ownSd.length];
        logFactor = new double[ownSd.length];
    }

    /** How many results there are. */
    int size() {
        return marks == Marks.SINGLE_DENSITIES ? 2 : 1 << marked.length;
    }

    private int densities() {
        return marks == Marks.SINGLE_DENSITIES ? 1 : marked.length;
    }

    /** Finds how far the limits pull the sums, and returns the distance between those two ends. */
    double span() {
        double reach = 1 + EffectTree.reachOfLargest(limit.length);
        lowest = Double.POSITIVE_INFINITY;
        highest = Double.NEGATIVE_INFINITY;
        for (int j = 0; j < limit.length; j++) {
            lowest = Math.min(lowest, limit[j] - reach * ownSd[j]);
        }
        for (int j : marked) {
            if (logFactor[j] > Double.NEGATIVE_INFINITY) {
                highest = Math.max(highest, limit[j] + (marks == Marks.INTERVALS ? reach * ownSd[j] : 0));
            }
        }
        return highest - lowest;
    }

    /** How far beyond its limit a shift can leave a variable within its interval, while the weight e^s still counts. */
    double longestInterval() {
        return marks == Marks.INTERVALS
                ? Math.min(NEGLIGIBLE_SHIFT, Arrays.stream(length).max().orElseThrow())
                : 0;
    }

    /** The probabilities themselves. */
    double[] plain(EffectTree root) {
        span();
        Window start = new Window(0, 0, 0);
        Table table = root.sd > 0 ? smoothed(root, new double[1], start) : product(root, new double[1], start);
        return bySet(table, logs -> logs[0]);
    }

    /**
     * Their integrals over a common shift s of all limits, with the weight e^s. The root's own effect plays no part.
     */
    double[] overShifts(EffectTree root) {
        span();
        double variance = root.varianceBelow();
        Window window = new Window(lowest - variance, highest + longestInterval(), variance);
        double step = root.step(densities(), false);
        double[] points = NormalSmoothing.grid(window.from(), window.to(), step);
        double[] terms = new double[points.length];
        return bySet(product(root, points, window), logs -> {
            Columns.subtract(logs, points, terms, terms.length);
            return LogSum.ofValues(terms, terms.length) + Math.log(step);
        });
    }

    private double[] bySet(Table table, ToDoubleFunction<double[]> total) {
        double[] out = new double[size()];
        for (int k = 1; k < table.sets.length; k++) {
            out[table.sets[k]] = total.applyAsDouble(table.logs[k]);
        }
        return out;
    }

    /** A node's functions, given its parent's sum. */
    private Table smoothed(EffectTree node, double[] parents, Window above) {
        double variance = node.sd * node.sd;
        double pull = variance * node.precision / (1 + variance * node.precision);
        Window window = new Window(
                above.low + pull * Math.min(0, lowest - above.low),
                above.high + pull * Math.max(0, highest - above.high),
                above.variance + variance);
        double step = node.step(densities(), true);
        double furthestPull = pull * (Math.max(highest, above.to()) - Math.min(lowest, above.from()));
        NormalSmoothing smoothing = new NormalSmoothing(
                parents,
                node.sd,
                step,
                window.from(),
                window.to(),
                (NormalSmoothing.REACH * node.sd + furthestPull) / step);
        Table table = product(node, smoothing.points, window);
        for (int k = 0; k < table.logs.length; k++) {
            table.logs[k] = k > 0 && marks == Marks.SINGLE_DENSITIES
                    ? smoothing.ofAny(table.logs[k])
                    : smoothing.ofLogConcave(table.logs[k]);
        }
        return table;
    }

    /** A node's functions, given its own sum. */
    private Table product(EffectTree node, double[] points, Window window) {
        int n = points.length;
        List<Table> branches = new ArrayList<>();
        for (int j : node.variables) {
            branches.add(variable(j, points));
        }
        node.children.forEach(child -> branches.add(smoothed(child, points, window)));
        double[] unmarked = new double[n];
        if (marks == Marks.SINGLE_DENSITIES) {
            for (Table branch : branches) {
                Columns.add(unmarked, branch.logs[0], unmarked, n);
                Columns.subtract(branch.logs[1], branch.logs[0], branch.logs[1], n);
            }
            double[] any = new double[n];
            LogSum.of(branches.stream().map(branch -> branch.logs[1]).toArray(double[][]::new), any, n);
            Columns.add(any, unmarked, any, n);
            return new Table(new int[] {0, 1}, new double[][] {unmarked, any});
        }
        branches.sort(Comparator.comparingInt(branch -> branch.sets.length));
        return branches.stream()
                .reduce((first, second) -> times(first, second, n))
                .orElseThrow();
    }

    private static Table times(Table first, Table second, int n) {
        int count = first.sets.length;
        Table both = new Table(new int[count * second.sets.length], new double[count * second.sets.length][n]);
        for (int k = 0; k < both.sets.length; k++) {
            both.sets[k] = first.sets[k % count] | second.sets[k / count];
            Columns.add(first.logs[k % count], second.logs[k / count], both.logs[k], n);
        }
        return both;
    }

    private Table variable(int j, double[] points) {
        int n = points.length;
        double[] z = new double[n];
        Columns.affine(-1 / ownSd[j], points, limit[j] / ownSd[j], z, n);
        double[] below = new double[n];
        for (int i = 0; i < n; i++) {
            below[i] = z[i] > NormalSmoothing.REACH ? 0 : Student.NORMAL.logCdf(z[i]);
        }
        int place = Arrays.binarySearch(marked, j);
        if (place < 0 && marks != Marks.SINGLE_DENSITIES) {
            return new Table(new int[1], new double[][] {below});
        }
        double logScale = logFactor[j] - (marks == Marks.INTERVALS ? 0 : Math.log(ownSd[j]));
        for (int i = 0; i < n; i++) {
            z[i] = place < 0 || logScale == Double.NEGATIVE_INFINITY
                    ? Double.NEGATIVE_INFINITY
                    : logScale
                            + (marks == Marks.INTERVALS
                                    ? logInterval(z[i], length[j] / ownSd[j])
                                    : Student.NORMAL.logDensity(z[i]));
        }
        return new Table(new int[] {0, marks == Marks.SINGLE_DENSITIES ? 1 : 1 << place}, new double[][] {below, z});
    }

    /** The log of the standard normal probability of an interval, without cancellation. */
    private static double logInterval(double from, double length) {
        double middle = from + length / 2;
        if (length * (1 + Math.abs(middle)) < NARROW) {
            double x = middle * middle;
            double w = length * length;
            return Student.NORMAL.logDensity(middle)
                    + Math.log(length * (1 + w * (x - 1) / 24 + w * w * (x * x - 6 * x + 3) / 1920));
        }
        double larger = Student.NORMAL.logCdf(middle > 0 ? -from : from + length);
        return larger + LogScale.log1mExp(Student.NORMAL.logCdf(middle > 0 ? -from - length : from) - larger);
    }
}
