package org.archimax.laws;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.archimax.fit.Cell;
import org.archimax.numerics.Vectors;

/** Draws rows of values, intervals and missing cells on the unit cube. */
final class RandomCells {
    /** The most values in a row, since each further one can double the work. Quick models have no such limit. */
    private static final int MAX_VALUES = 4;

    private static final int QUICK_DENSITIES = 1000;

    /** Tails and narrow intervals have probabilities down to ten to minus this power. */
    private static final double MAX_DECADES = 9;

    private RandomCells() {}

    /** A probability between a tenth and a billionth, uniform on the log scale. */
    static double small(RandomGenerator random) {
        return Math.pow(10, -random.nextDouble(1, MAX_DECADES));
    }

    /** A row of the sample, or a point anywhere in the cube, or one in the lower or the upper joint tail. */
    static double[] point(Trial trial) {
        RandomGenerator random = trial.random;
        double tail = small(random);
        return switch (random.nextInt(8)) {
            case 0 -> random.doubles(trial.dimension, 0.01, 0.99).toArray();
            case 1 -> Vectors.map(trial.anyRow(), u -> tail * (1 + u));
            case 2 -> Vectors.map(trial.anyRow(), u -> 1 - tail * (2 - u));
            default -> trial.anyRow();
        };
    }

    /** An interval that holds a level and a good part of the variable's probability on one or both sides of it. */
    static Cell wide(double u, RandomGenerator random) {
        double lower = u * random.nextDouble(0.1, 0.9);
        double upper = 1 - (1 - u) * random.nextDouble(0.1, 0.9);
        return switch (random.nextInt(3)) {
            case 0 -> Cell.atMost(upper);
            case 1 -> Cell.above(lower);
            default -> Cell.between(lower, upper);
        };
    }

    /** An interval of any kind and width that holds a level or ends at it. */
    static Cell interval(double u, RandomGenerator random) {
        double halfWidth = Math.max(Math.min(u, 1 - u) * Math.sqrt(small(random)), 4 * Math.ulp(u));
        return switch (random.nextInt(6)) {
            case 0, 1 -> Cell.atMost(u);
            case 2 -> Cell.above(u);
            case 3 -> Cell.between(u - halfWidth, u + halfWidth);
            default -> wide(u, random);
        };
    }

    /** A row of cells of all kinds around a point. It has values only if the model has a density. */
    static Cell[] row(Trial trial, double[] point) {
        RandomGenerator random = trial.random;
        double missingShare = random.nextInt(3) / 3.0;
        double valueShare = trial.hasDensity() ? random.nextInt(3) / 2.0 : 0;
        int valuesLeft = trial.affordsDensities(QUICK_DENSITIES) ? trial.dimension : MAX_VALUES;
        Cell[] row = missing(trial.dimension);
        int known = 0;
        for (int j : trial.someVariables(trial.dimension)) {
            if (known++ < 2 || random.nextDouble() >= missingShare) {
                row[j] = random.nextDouble() < valueShare && valuesLeft-- > 0
                        ? Cell.of(point[j])
                        : interval(point[j], random);
            }
        }
        return row;
    }

    static Cell[] missing(int dimension) {
        return Stream.generate(Cell::missing).limit(dimension).toArray(Cell[]::new);
    }

    /** A copy of a row with one cell replaced. */
    static Cell[] with(Cell[] row, int j, Cell cell) {
        Cell[] changed = row.clone();
        changed[j] = cell;
        return changed;
    }

    /** Whether a row of numbers lies in a row of cells. Only an interval that is open above leaves its end out. */
    static boolean contains(Cell[] cells, double[] x) {
        for (int j = 0; j < cells.length; j++) {
            boolean open = cells[j].upper() == Double.POSITIVE_INFINITY;
            if (!(x[j] <= cells[j].upper() && (open ? x[j] > cells[j].lower() : x[j] >= cells[j].lower()))) {
                return false;
            }
        }
        return true;
    }

    /** The rows of a sample that lie in a row of cells. */
    static double[][] within(Cell[] cells, double[][] sample) {
        return Arrays.stream(sample).filter(x -> contains(cells, x)).toArray(double[][]::new);
    }
}
