package org.archimax.stdf;

import java.util.random.RandomGenerator;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;

/**
 * Exact sampling by extremal functions (Dombry, Engelke and Oesting 2016), for many rows at once. Each family works
 * with levels, an increasing transform of the Fréchet scale on which its candidates are cheap to test. Logarithms and
 * powers can then be taken by the array. An instance belongs to one thread.
 */
abstract class ExtremalFunctions {
    /** The rows that are drawn together hold about this many levels, so that they stay in the cache. */
    private static final int LEVELS = 1 << 16;

    final int dimension;

    ExtremalFunctions(int dimension) {
        this.dimension = dimension;
    }

    /** The level of Z = 0. */
    abstract double lowest();

    /** Turns log(1/Z) into the level of Z, in place. */
    abstract void toLevels(double[] values, int n);

    /** Turns the level of Z into log(1/Z), in place. */
    abstract void fromLevels(double[] values, int n);

    /**
     * Draws a function with the given level at j. Unless it reaches the row's level at an earlier variable, it raises
     * the levels of the later ones and is accepted. The row starts at {@code levels[row]}.
     */
    abstract boolean offer(int j, double level, double[] levels, int row);

    final void sample(RandomGenerator random, double[][] e, int n) {
        int step = Math.max(16, LEVELS / dimension);
        for (int from = 0; from < n; from += step) {
            int rows = Math.min(step, n - from);
            try (Scratch scratch = Scratch.open()) {
                double[] levels = scratch.filled(lowest(), rows * dimension);
                for (int j = 0; j < dimension; j++) {
                    settle(random, j, levels, rows);
                    for (int i = 0; i < rows; i++) {
                        e[j][from + i] = levels[i * dimension + j];
                    }
                }
            }
        }
        for (int j = 0; j < dimension; j++) {
            fromLevels(e[j], n);
            Exp.exp(e[j], e[j], n);
        }
    }

    /** Runs each row's Poisson points for variable j until one is accepted or falls below the level reached. */
    private void settle(RandomGenerator random, int j, double[] levels, int rows) {
        try (Scratch scratch = Scratch.open()) {
            int[] starts = scratch.ints(rows);
            double[] arrival = scratch.filled(1e-30, rows);
            double[] level = scratch.doubles(rows);
            for (int i = 0; i < rows; i++) {
                starts[i] = i * dimension;
            }
            for (int pending = rows; pending > 0; ) {
                Draws.exponential(random, level, pending);
                Columns.add(arrival, level, arrival, pending);
                Log.log(arrival, level, pending);
                toLevels(level, pending);
                pending = round(j, levels, starts, arrival, level, pending);
            }
        }
    }

    private int round(int j, double[] levels, int[] starts, double[] arrival, double[] level, int pending) {
        int live = 0;
        for (int i = 0; i < pending; i++) {
            int row = starts[i];
            double reached = level[i];
            starts[live] = row;
            arrival[live] = arrival[i];
            level[live] = reached;
            live += Columns.negative(levels[row + j] - reached);
        }
        int rejected = 0;
        for (int i = 0; i < live; i++) {
            int row = starts[i];
            if (offer(j, level[i], levels, row)) {
                levels[row + j] = level[i];
            } else {
                starts[rejected] = row;
                arrival[rejected++] = arrival[i];
            }
        }
        return rejected;
    }
}
