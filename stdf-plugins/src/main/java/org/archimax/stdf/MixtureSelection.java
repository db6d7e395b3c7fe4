package org.archimax.stdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.archimax.api.BlockEstimator;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/**
 * Chooses the {@link MixtureTuning} by cross-validation of the copula's own likelihood. For each number of components
 * in turn, it moves ν and the two shrinkages along their grids for as long as the score rises.
 */
final class MixtureSelection {
    private static final int FOLDS = 3;

    /** Half the iterations of the final fit rank the choices alike. */
    private static final int ITERATIONS = 30;

    /** Further rows would make the choice slower, and hardly change it. */
    private static final int MAX_ROWS = 9000;

    /** The search ends after this many numbers of components in a row that gain nothing. */
    private static final int PATIENCE = 2;

    /** With fewer rows than this for each component, cross-validation would choose their number by its own noise. */
    private static final int ROWS_PER_COMPONENT = 20;

    private static final double[] COMPONENTS = {1, 2, 3, 4, 6, 8, 12};
    private static final double[] NUS = {2.5, 4, 6, 10, 20, 60};
    private static final double[] TOWARDS_POOLED = {0.3, 1.5, 6, 25};
    private static final double[] TOWARDS_EQUAL = {0.001, 0.1, 0.5, 1.5, 4, 12};

    /** The places in those grids at which the search starts. */
    private static final List<Integer> START = List.of(0, 2, 1, 0);

    private final double[][] grids;
    private final long seed;
    private final List<BlockEstimator.Sample> training = new ArrayList<>();
    private final List<MixtureScore> heldOut = new ArrayList<>();
    private final Map<MixtureTuning, Double> scores = new HashMap<>();

    /** Prepares the folds. A number of components or a ν that the node gives is the only one on its grid. */
    MixtureSelection(Parameters given, BlockEstimator.Sample sample, long seed) {
        this.seed = seed;
        int n = Math.min(MAX_ROWS, sample.weights().length);
        double[] counts = Arrays.stream(COMPONENTS)
                .filter(k -> k == 1 || k * ROWS_PER_COMPONENT <= n)
                .toArray();
        grids = new double[][] {
            given.has(TMixture.COMPONENTS) ? new double[] {given.get(TMixture.COMPONENTS)} : counts,
            given.has(TMixture.NU) ? new double[] {given.get(TMixture.NU)} : NUS,
            TOWARDS_POOLED,
            TOWARDS_EQUAL
        };
        if (n < FOLDS * grids[0][0]) {
            throw new ParameterException(
                    given, "the data have too few rows for " + Decimal.of(grids[0][0]) + " components. Ask for fewer");
        }
        for (int fold : Vectors.indices(FOLDS)) {
            training.add(rows(sample, Vectors.where(n, i -> i % FOLDS != fold)));
            heldOut.add(new MixtureScore(rows(sample, Vectors.where(n, i -> i % FOLDS == fold)), seed));
        }
    }

    private static BlockEstimator.Sample rows(BlockEstimator.Sample sample, int[] rows) {
        return new BlockEstimator.Sample(
                Vectors.columns(sample.lower().length, j -> ArrayPicks.of(sample.lower()[j], rows)),
                Vectors.columns(sample.lower().length, j -> ArrayPicks.of(sample.upper()[j], rows)),
                ArrayPicks.of(sample.weights(), rows));
    }

    /** The tuning with the highest score that the search finds. */
    MixtureTuning best() {
        List<Integer> point = Vectors.list(grids.length, axis -> Math.min(START.get(axis), grids[axis].length - 1));
        List<Integer> best = point;
        for (int k = 0; k < grids[0].length && k <= best.get(0) + PATIENCE; k++) {
            point = moved(point, 0, k);
            for (int axis = grids.length - 1; axis > 0; axis--) {
                point = bestAlong(point, axis);
            }
            best = score(point) > score(best) ? point : best;
        }
        return tuning(best);
    }

    private static List<Integer> moved(List<Integer> point, int axis, int place) {
        return Vectors.list(point.size(), a -> a == axis ? place : point.get(a));
    }

    /** Steps up one grid while the score rises, or else down. */
    private List<Integer> bestAlong(List<Integer> start, int axis) {
        List<Integer> point = start;
        for (int direction = 1; direction >= -1 && point.equals(start); direction -= 2) {
            for (int place = start.get(axis) + direction;
                    place >= 0 && place < grids[axis].length && score(moved(point, axis, place)) > score(point);
                    place += direction) {
                point = moved(point, axis, place);
            }
        }
        return point;
    }

    /** One component is its own pool, so that shrinkage has no effect on it. */
    private MixtureTuning tuning(List<Integer> point) {
        double[] values = Vectors.of(grids.length, axis -> grids[axis][point.get(axis)]);
        return new MixtureTuning((int) values[0], values[1], values[0] == 1 ? 0 : values[2], values[3]);
    }

    private double score(List<Integer> point) {
        return scores.computeIfAbsent(
                tuning(point),
                tuning -> Vectors.sum(
                        FOLDS,
                        fold -> heldOut.get(fold)
                                .of(new MixtureEm(training.get(fold), tuning, new RandomStream(seed, fold))
                                        .run(ITERATIONS))));
    }
}
