package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;

/**
 * A projected quasi-Newton search on a box. It starts from the objective's own curvature, such as the outer product of
 * the scores, which needs a few gradients where the optimisers of Commons Math need hundreds of values.
 */
final class QuasiNewtonSearch {
    private static final int OWN_CURVATURE_STEPS = 2;
    private static final double LONGEST_STEP = 1.5;

    private final Objective objective;
    private final CompiledTemplate template;
    private double[] z;
    private double value;

    private QuasiNewtonSearch(Objective objective, CompiledTemplate template, double[] start) {
        this.objective = objective;
        this.template = template;
        this.z = start;
        this.value = objective.value(start);
    }

    /** Climbs until the gain that the next step promises is below a tolerance. */
    static Estimator.Optimum maximise(
            Objective objective,
            CompiledTemplate template,
            double[] start,
            double tolerance,
            int maxSteps,
            Workers workers) {
        QuasiNewtonSearch search = new QuasiNewtonSearch(objective, template, start);
        boolean converged = start.length == 0
                || (Double.isFinite(search.value)
                        && search.climb(Math.max(tolerance, objective.resolution()), maxSteps, workers));
        return new Estimator.Optimum(search.z, search.value, converged);
    }

    private boolean climb(double tolerance, int maxSteps, Workers workers) {
        double[][] curvature = new double[0][];
        double[] lastZ = z;
        double[] lastGradient = z;
        int ownUntil = OWN_CURVATURE_STEPS;
        for (int step = 0; step < maxSteps; step++) {
            workers.progress("searching", step, maxSteps);
            Objective.Slope slope = objective.slope(z);
            boolean own = step < ownUntil || objective.leastSquares();
            curvature = own
                    ? slope.curvature()
                    : updated(curvature, difference(z, lastZ), difference(lastGradient, slope.gradient()));
            double[] direction = direction(curvature, slope.gradient());
            double gain = Cholesky.dot(direction, slope.gradient(), z.length) / 2;
            if (gain < tolerance) {
                return true;
            }
            lastZ = z;
            lastGradient = slope.gradient();
            if (!advance(direction, gain)) {
                if (own) {
                    // No step helps. That counts as a maximum, unless the gradient still promises a gain that matters.
                    return gain < Math.max(0.01, 10 * tolerance);
                }
                ownUntil = step + 2;
                value = objective.value(z);
            }
        }
        return false;
    }

    private static double[] difference(double[] a, double[] b) {
        double[] difference = new double[a.length];
        Columns.subtract(a, b, difference, a.length);
        return difference;
    }

    /** The BFGS update, with Powell's damping to keep it positive definite. */
    private static double[][] updated(double[][] b, double[] s, double[] y) {
        int p = s.length;
        double[] bs = Matrices.times(b, s);
        double sbs = Cholesky.dot(s, bs, p);
        double sy = Cholesky.dot(s, y, p);
        if (!(sbs > 0)) {
            return b;
        }
        double weight = sy < 0.2 * sbs ? 0.8 * sbs / (sbs - sy) : 1;
        Columns.combine(weight, y, 1 - weight, bs, 0, y, p);
        sy = Cholesky.dot(s, y, p);
        double[][] next = new double[p][p];
        for (int i = 0; i < p; i++) {
            for (int j = 0; j < p; j++) {
                next[i][j] = b[i][j] + y[i] * y[j] / sy - bs[i] * bs[j] / sbs;
            }
        }
        return next;
    }

    /** The Newton step. A coordinate that lies on a face of the box and would leave it is held there. */
    private double[] direction(double[][] curvature, double[] gradient) {
        boolean[] held = new boolean[z.length];
        double[] direction = gradient;
        for (boolean first = true; ; first = false) {
            boolean changed = false;
            for (int k = 0; k < z.length; k++) {
                boolean outward = (z[k] <= template.lowest[k] && direction[k] < 0)
                        || (z[k] >= template.highest[k] && direction[k] > 0);
                changed |= outward && !held[k];
                held[k] |= outward;
            }
            if (!changed && !first) {
                return direction;
            }
            int[] free = IntStream.range(0, z.length).filter(k -> !held[k]).toArray();
            double[] step = Matrices.solveRegularised(
                    Matrices.select(curvature, free),
                    Arrays.stream(free).mapToDouble(k -> gradient[k]).toArray());
            direction = new double[z.length];
            for (int k = 0; k < free.length; k++) {
                direction[free[k]] = step[k];
            }
        }
    }

    private double[] moved(double[] direction, double length) {
        double[] moved = new double[z.length];
        Columns.combine(1, z, length, direction, 0, moved, z.length);
        return template.clamp(moved);
    }

    /**
     * Moves along a direction to a higher value. It shortens a step that fails, and lengthens one that gains more than
     * the curvature predicts.
     */
    private boolean advance(double[] direction, double gain) {
        double longest =
                LONGEST_STEP / Arrays.stream(direction).map(Math::abs).max().orElseThrow();
        double length = Math.min(1, longest);
        for (int tries = 0; tries < 14; tries++, length *= 0.35) {
            double[] next = moved(direction, length);
            double reached = objective.value(next);
            if (reached > value - objective.noise(value)) {
                while (tries == 0
                        && !objective.leastSquares()
                        && reached - value > 1.6 * length * gain
                        && 2 * length < longest) {
                    length *= 2;
                    double[] further = moved(direction, length);
                    double beyond = objective.value(further);
                    if (!(beyond > reached)) {
                        reached = objective.value(next);
                        break;
                    }
                    next = further;
                    reached = beyond;
                }
                z = next;
                value = reached;
                return true;
            }
        }
        return false;
    }
}
