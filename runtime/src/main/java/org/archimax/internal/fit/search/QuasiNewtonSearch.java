package org.archimax.internal.fit.search;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * A projected quasi-Newton search on a box. Each step starts from the objective's own information matrix, such as the
 * outer product of the scores, and corrects it by the steps before, as L-BFGS does (Nocedal 1980). That needs a few
 * gradients where the optimisers of Commons Math need hundreds of values.
 */
public final class QuasiNewtonSearch {
    /** No coordinate moves further in one step. A family may be slow or refuse its values far from the data. */
    private static final double LONGEST_STEP = 1.5;

    /** The number of earlier steps that correct the information. */
    private static final int MEMORY = 12;

    /** A step that fails is cut at most this often. */
    private static final int MAX_CUTS = 14;

    /**
     * Neither one cut nor the scale of the information shortens a step to less than this share, because one odd value
     * may mislead.
     */
    private static final double LEAST_SHARE = 0.1;

    /** A search is taken to gain at most this multiple of what its next step promises. */
    private static final double LARGEST_GAIN = 3;

    private final Objective objective;
    private final double[] lowest;
    private final double[] highest;

    /** The information matrix of a sum of squares needs no correction, and noisy gradients would only spoil one. */
    private final boolean learns;

    /** The steps so far, the latest first. They may start with those of a search of similar rows. */
    final List<Step> steps = new ArrayList<>();

    /** The best point so far, and the objective there. */
    public double[] z;

    public double value;

    /** A move, and by how much it lowered the gradient. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Step(double[] move, double[] fall) {
        Step times(double factor) {
            return new Step(move, MathArrays.scale(factor, fall));
        }
    }

    public QuasiNewtonSearch(Objective objective, double[] lowest, double[] highest, double[] start) {
        this.objective = objective;
        this.lowest = lowest;
        this.highest = highest;
        this.z = start;
        this.value = objective.value(start);
        learns = !(objective instanceof LeastSquaresObjective) && objective.noise(value) == 0;
    }

    /** Iterates until the predicted gain of the next step is below a tolerance, and says whether that was reached. */
    public boolean climb(double tolerance, int maxSteps, Workers workers) {
        return climb(tolerance, maxSteps, Double.NEGATIVE_INFINITY, workers);
    }

    /** The same, but it gives up once some needed value is out of reach. */
    boolean climb(double tolerance, int maxSteps, double needed, Workers workers) {
        double[] lastZ = z;
        double[] lastGradient = z;
        for (int step = 0; step < maxSteps && z.length > 0 && Double.isFinite(value); step++) {
            // The number of steps is not known in advance, and is usually about ten.
            workers.progress("searching", step, step + 5);
            Objective.Derivatives derivatives = objective.derivatives(z);
            double[] gradient = derivatives.gradient();
            if (learns && !Arrays.equals(z, lastZ)) {
                steps.add(
                        0, new Step(MathArrays.ebeSubtract(z, lastZ), MathArrays.ebeSubtract(lastGradient, gradient)));
            }
            steps.subList(Math.min(MEMORY, steps.size()), steps.size()).clear();
            double[] direction = direction(derivatives);
            double gain = Vectors.dot(direction, gradient) / 2;
            if (gain < Math.max(tolerance, objective.resolution())) {
                return true;
            } else if (value + LARGEST_GAIN * gain < needed) {
                return false;
            }
            lastZ = z;
            lastGradient = gradient;
            double before = value;
            if (!advance(direction, gain)) {
                if (steps.isEmpty()) {
                    // No step raises the value. That counts as a maximum, unless the predicted gain is still large.
                    return gain < Math.max(0.01, 10 * Math.max(tolerance, objective.resolution()));
                }
                steps.clear();
                value = objective.value(z);
            } else if (Math.abs(value - before) < objective.leastGain()) {
                return true;
            }
        }
        return z.length == 0;
    }

    /** The quasi-Newton step. A coordinate that lies on a face of the box and would leave it is held there. */
    private double[] direction(Objective.Derivatives derivatives) {
        double[] mask = Vectors.of(z.length, k -> leaves(k, derivatives.gradient()) ? 0 : 1);
        while (true) {
            double[] move = solve(
                    derivatives,
                    MathArrays.ebeMultiply(derivatives.gradient(), mask),
                    mask,
                    0,
                    scale(derivatives, mask));
            if (!Vectors.any(z.length, k -> leaves(k, move))) {
                return move;
            }
            Arrays.setAll(mask, k -> leaves(k, move) ? 0 : mask[k]);
        }
    }

    /** Whether a move would take a coordinate out of the box. */
    private boolean leaves(int k, double[] move) {
        return (z[k] <= lowest[k] && move[k] < 0) || (z[k] >= highest[k] && move[k] > 0);
    }

    /**
     * The factor s′y / y′H⁻¹y on the inverse of the objective's information H, for the latest move s and its fall y in
     * the gradient (Shanno and Phua 1978).
     */
    private double scale(Objective.Derivatives derivatives, double[] mask) {
        if (steps.isEmpty()) {
            return 1;
        }
        double[] fall = MathArrays.ebeMultiply(steps.get(0).fall, mask);
        double ratio = Vectors.dot(steps.get(0).move, fall) / Vectors.dot(fall, solve(derivatives, fall, mask));
        return ratio > 0 ? Math.max(LEAST_SHARE, Math.min(1, ratio)) : 1;
    }

    /** Multiplies a vector by the inverse information, after the BFGS updates of the steps from some age on. */
    private double[] solve(Objective.Derivatives derivatives, double[] vector, double[] mask, int age, double scale) {
        if (age == steps.size()) {
            return MathArrays.scale(scale, solve(derivatives, vector, mask));
        }
        double[] move = MathArrays.ebeMultiply(steps.get(age).move, mask);
        double[] fall = MathArrays.ebeMultiply(steps.get(age).fall, mask);
        double bend = Vectors.dot(move, fall);
        if (!(bend > 0)) {
            return solve(derivatives, vector, mask, age + 1, scale);
        }
        double along = Vectors.dot(move, vector) / bend;
        double[] result = solve(derivatives, Vectors.combined(1, vector, -along, fall), mask, age + 1, scale);
        return Vectors.combined(1, result, along - Vectors.dot(fall, result) / bend, move);
    }

    /** Multiplies a vector by the inverse of the objective's own information matrix. */
    private double[] solve(Objective.Derivatives derivatives, double[] vector, double[] mask) {
        double[][] information = derivatives.information();
        int[] free = Vectors.where(information.length, k -> mask[k] > 0);
        double[] solved = Matrices.solveRegularised(Matrices.select(information, free), ArrayPicks.of(vector, free));
        double[] first = Vectors.of(information.length, k -> mask[k] > 0 ? solved[Ints.indexOf(free, k)] : 0);
        return Doubles.concat(
                first, derivatives.stepOfRest().apply(Arrays.copyOfRange(vector, first.length, z.length)));
    }

    private double[] moved(double[] direction, double length) {
        return Vectors.of(z.length, k -> Math.max(lowest[k], Math.min(highest[k], z[k] + length * direction[k])));
    }

    /**
     * Moves along a direction to a higher value. It shortens a step that fails, and doubles one along which the value
     * is still nearly straight.
     */
    private boolean advance(double[] direction, double gain) {
        double longest = LONGEST_STEP / Doubles.max(Vectors.map(direction, Math::abs));
        double length = Math.min(1, longest);
        for (int cuts = 0; cuts < MAX_CUTS && 2 * length * gain >= objective.leastGain(); cuts++) {
            double[] next = moved(direction, length);
            double reached = objective.valueIfComputable(next);
            if (reached > value - objective.noise(value)) {
                // A straight line would gain 2 × length × gain.
                while (cuts == 0 && learns && reached - value > 1.6 * length * gain && 2 * length < longest) {
                    length *= 2;
                    double[] further = moved(direction, length);
                    double beyond = objective.valueIfComputable(further);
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
            // The parabola through both values, with the slope at the start, has its top at this share of the step.
            double top = length * gain / (value - reached + 2 * length * gain);
            length *= top > LEAST_SHARE ? top : LEAST_SHARE;
        }
        return false;
    }
}
