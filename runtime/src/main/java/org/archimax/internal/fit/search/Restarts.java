package org.archimax.internal.fit.search;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;

/**
 * Checks the end of a search against searches from other starts. A search can end at a local maximum in two ways. If
 * several parameters can each explain the dependence, such as those of the two trees, it may have chosen the wrong one.
 * And on a boundary, such as a weight of 0, the likelihood may be flat although it is higher inside.
 */
public final class Restarts {
    /**
     * The values that are tried for a search coordinate. Most axes are logarithmic, so these reach strong dependence.
     */
    private static final double[] GRID = {0.03, 0.1, 0.2, 0.4, 0.7, 1, 1.5, 2, 3, 4, 5};

    /**
     * Beyond this coordinate, a bounded parameter is within 2% of the end of its range, where the likelihood flattens.
     */
    private static final double FLAT = 4;

    /** Below this coordinate the dependence is so weak that the likelihood of some families is flat. */
    private static final double WEAK = 0.2;

    /** The likelihood has collapsed where it has lost this much for each row. */
    private static final double COLLAPSE = 1;

    /** The most searches in which one parameter starts with the dependence. */
    private static final int MAX_STARTS = 2;

    /**
     * The grid and the other searches use at most this many rows. Only one that ends higher on all rows is finished.
     */
    private static final int ROWS = 1000;

    private final CompiledTemplate template;
    private final PseudoObservations data;
    private final PseudoObservations sample;
    private final Objective objective;
    private final long seed;
    private final Workers workers;

    /** A point of the search, and the objective of the sample there. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Point(double[] z, double value) {
        static final Comparator<Point> HIGHEST_FIRST = Comparator.comparingDouble(point -> -point.value);
    }

    private Restarts(FitState start, PseudoObservations data, long seed, Workers workers) {
        this.data = data;
        this.seed = seed;
        this.workers = workers;
        template = start.template();
        sample = data.head(ROWS);
        objective = Estimator.of(start, sample, Tuning.CAREFUL.pairRows(), seed, workers)
                .objective();
    }

    /** The best of a finished search and those from other starts. The state is the one that the search started from. */
    public static Fit best(Fit found, FitState start, PseudoObservations data, long seed, Workers workers) {
        if (!start.shrinkages().isEmpty() || !start.template().estimated.isEmpty()) {
            return found;
        }
        Restarts restarts = new Restarts(start, data, seed, workers.quiet());
        Fit best = found;
        for (double[] point : start.isByLikelihood() ? restarts.byOneParameter(start.z()) : List.<double[]>of()) {
            best = restarts.better(best, start.at(point));
        }
        double[] inside = restarts.offBoundary(best.state().z());
        return Arrays.equals(inside, best.state().z()) ? best : restarts.better(best, start.at(inside));
    }

    /** The search from another start, if it ends higher than a finished one, and otherwise that one. */
    private Fit better(Fit best, FitState start) {
        FitState other = Fit.of(start, sample, Tuning.CAREFUL, seed, workers).state();
        if (other.capped()
                || !(Estimator.of(other, data, Tuning.FINAL.pairRows(), seed, workers)
                                .value()
                        > best.value())) {
            return best;
        }
        Fit finished = Fit.of(other, data, Tuning.FINAL, seed, workers);
        return finished.state().capped() ? best : finished;
    }

    /**
     * The best point inside the box that differs from a given one in one coordinate. The grid ends where the likelihood
     * has collapsed, because members with still stronger dependence are no better and are slow to compute.
     */
    private Point bestAlong(double[] z, int k) {
        List<Point> tried = new ArrayList<>();
        for (double value : GRID) {
            double[] point = Objective.shifted(z, k, value - z[k]);
            if (!template.atBoundary(point, k)) {
                Point latest = new Point(point, objective.valueIfComputable(point));
                tried.add(latest);
                double loss = Collections.min(tried, Point.HIGHEST_FIRST).value - latest.value;
                if (loss > COLLAPSE * sample.effectiveRows()) {
                    break;
                }
            }
        }
        return Collections.min(tried, Point.HIGHEST_FIRST);
    }

    /** Whether a coordinate gives weak dependence, and the objective cannot tell that from none. */
    private boolean isFlat(double[] z, int k) {
        double[] weakest = Objective.shifted(z, k, template.lowest[k] - z[k]);
        return z[k] < WEAK
                && objective.valueIfComputable(z) - objective.valueIfComputable(weakest) < Tuning.CAREFUL.tolerance();
    }

    /** A point with each coordinate that lies on or near a boundary moved to its best place inside. */
    private double[] offBoundary(double[] end) {
        double[] z = end;
        for (int k : Vectors.where(
                end.length, place -> template.atBoundary(end, place) || end[place] > FLAT || isFlat(end, place))) {
            z = bestAlong(z, k).z;
        }
        return z;
    }

    /**
     * For each number of a top node, the best point at which it alone leaves its typical value. The few best of those
     * are returned, and none if there is only one such number.
     */
    private List<double[]> byOneParameter(double[] start) {
        int[] tops = Vectors.where(
                template.free.size(),
                k -> !template.free.get(k).followsParent
                        && !template.free.get(k).isListed());
        if (tops.length < 2) {
            return List.of();
        }
        double[] typical = start.clone();
        template.choose((k, axis, own) -> {
            typical[k] = Ints.contains(tops, k) ? axis.coordinate(template.free.get(k).typical) : typical[k];
            return typical[k];
        });
        return Arrays.stream(tops)
                .mapToObj(k -> bestAlong(typical, k))
                .filter(point -> Double.isFinite(point.value))
                .sorted(Point.HIGHEST_FIRST)
                .limit(MAX_STARTS)
                .map(Point::z)
                .toList();
    }
}
