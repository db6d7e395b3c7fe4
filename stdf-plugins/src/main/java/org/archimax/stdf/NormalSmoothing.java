package org.archimax.stdf;

import java.util.Arrays;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;

/** The mean of a function of one node's sum, given its parent's sum, by the trapezoid rule in log scale. */
final class NormalSmoothing {
    /** A normal density has fallen by e^−36 at this many standard deviations. */
    static final double REACH = 8.5;

    /** Ratios of neighbouring terms are multiplied only while their logarithms stay below this. */
    private static final double MAX_LOG_RATIO = 300;

    /** The points of a run, which is about as many as one peak of the terms covers. */
    private static final int RUN = 32;

    /** The values of the node's sum at which the function is needed. */
    final double[] points;

    private final double[] parents;
    private final double sd;
    private final double step;
    /** How many points each value of the parent's sum has to itself, or 0 if they share one grid. */
    private final int own;

    /**
     * One grid between two ends; or, for an effect so small that this takes fewer points, a fixed number of steps on
     * each side of each parent.
     */
    NormalSmoothing(double[] parents, double sd, double step, double low, double high, double sideSteps) {
        this.parents = parents;
        this.sd = sd;
        this.step = step;
        own = (2 * sideSteps + 1) * parents.length < (high - low) / step ? 2 * (int) Math.ceil(sideSteps) + 1 : 0;
        points = own == 0 ? grid(low, high, step) : new double[own * parents.length];
        for (int k = 0; own > 0 && k < points.length; k++) {
            points[k] = parents[k / own] + (k % own - (own - 1) / 2.0) * step;
        }
    }

    /** Evenly spaced points from one end to the other. */
    static double[] grid(double low, double high, double step) {
        double[] grid = new double[(int) ((high - low) / step) + 2];
        Arrays.setAll(grid, k -> low + k * step);
        return grid;
    }

    private double logTerm(double[] logs, int k, int parent) {
        double z = (points[k] - parents[parent]) / sd;
        return logs[k] - 0.5 * z * z;
    }

    private double logWeight() {
        return Math.log(step / sd) + Student.NORMAL.logDensity(0);
    }

    /**
     * The smoothed values of any function. The points are taken in runs, and a run is passed over if even its largest
     * value, at its nearest point, is negligible beside a term that has been seen.
     */
    double[] ofAny(double[] logs) {
        int count = own == 0 ? points.length : own;
        double[] out = new double[parents.length];
        double[] terms = new double[count];
        double[] largest = new double[(points.length + RUN - 1) / RUN];
        Arrays.setAll(
                largest,
                run -> Arrays.stream(logs, run * RUN, Math.min(points.length, (run + 1) * RUN))
                        .max()
                        .orElseThrow());
        for (int i = 0, peak = 0; i < out.length; i++) {
            int first = own * i;
            int end = first + count;
            // The largest term of the last parent is usually near that of this one.
            peak = own == 0 ? peak : first + own / 2;
            double highest = logTerm(logs, peak, i);
            int used = 0;
            for (int from = first, to; from < end; from = to) {
                to = Math.min(end, (from / RUN + 1) * RUN);
                double z = Math.max(0, Math.max(points[from] - parents[i], parents[i] - points[to - 1])) / sd;
                boolean negligible = largest[from / RUN] - 0.5 * z * z < highest + LogScale.NEGLIGIBLE;
                for (int k = from; k < to && !negligible; k++) {
                    terms[used] = logTerm(logs, k, i);
                    peak = terms[used] > highest ? k : peak;
                    highest = Math.max(highest, terms[used++]);
                }
            }
            out[i] = logWeight() + LogSum.ofValues(terms, used);
        }
        return out;
    }

    /**
     * The same for a log-concave function. Its terms have one peak, from which each follows from its neighbour without
     * an exponential.
     */
    double[] ofLogConcave(double[] logs) {
        double[] out = new double[parents.length];
        if (logs[0] == Double.NEGATIVE_INFINITY) {
            Arrays.fill(out, logs[0]);
            return out;
        }
        int n = points.length;
        double[] rises = new double[n];
        double[] falls = new double[n];
        for (int k = 0; k < n - 1; k++) {
            rises[k] = Math.max(-2 * MAX_LOG_RATIO, Math.min(2 * MAX_LOG_RATIO, logs[k + 1] - logs[k]));
        }
        Exp.exp(rises, rises, n);
        for (int k = 0; k < n; k++) {
            falls[k] = 1 / rises[k];
        }
        double s = step / sd;
        double bend = Math.exp(-s * s);
        double[] sums = new double[out.length];
        for (int i = 0, peak = 0; i < out.length; i++) {
            int first = own * i;
            int last = own == 0 ? n - 1 : first + own - 1;
            peak = Math.max(first, peak);
            while (peak < last && logTerm(logs, peak + 1, i) > logTerm(logs, peak, i)) {
                peak++;
            }
            while (peak > first && logTerm(logs, peak - 1, i) > logTerm(logs, peak, i)) {
                peak--;
            }
            double logRatio = -s * ((points[peak] - parents[i]) / sd + s / 2);
            if (Math.abs(logRatio) > MAX_LOG_RATIO) {
                int parent = i;
                out[i] = LogSum.ofValues(
                        Vectors.of(last - first + 1, k -> logTerm(logs, first + k, parent)), last - first + 1);
                sums[i] = 1;
            } else {
                double ratio = Math.exp(logRatio);
                out[i] = logTerm(logs, peak, i);
                sums[i] = 1
                        + side(rises, peak, last, 1, ratio, bend)
                        + side(falls, peak - 1, first - 1, -1, bend / ratio, bend);
            }
        }
        Log.log(sums, sums, out.length);
        Columns.combine(1, out, 1, sums, logWeight(), out, out.length);
        return out;
    }

    /** The terms on one side of the peak, relative to it. */
    private static double side(double[] ratios, int from, int to, int direction, double firstRatio, double bend) {
        double sum = 0;
        double term = 1;
        double ratio = firstRatio;
        for (int k = from; k != to && term > 1e-15; k += direction) {
            term *= ratios[k] * ratio;
            ratio *= bend;
            sum += term;
        }
        return sum;
    }
}
