package org.archimax.internal.conditional;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the rows of another sampler that meet the remaining conditions. Where too few do, as for a value, it keeps the
 * nearest rows, and is then approximate. Distances are in the log-odds of each variable's level.
 */
final class RejectionDraws implements UniformDraws {
    /** The trial that measures how many rows meet the conditions ends after this many rows, or this many hits. */
    private static final int TRIAL_ROWS = 1 << 17;

    private static final int ENOUGH_HITS = 100;

    /** The number of the trial's rows that must meet them for the rejection to be exact. */
    private static final int FEWEST_HITS = 10;

    /**
     * The share of rows that is kept when one condition is met only nearly, and when more are. It bounds the cost of a
     * row.
     */
    private static final double SHARE_FOR_ONE = 0.02;

    private static final double SHARE_FOR_MORE = 0.002;

    /** The share of rows that are kept. */
    final double acceptance;

    /** How far from its condition a kept row may lie; 0 if the draws are exact. */
    final double window;

    private final UniformDraws source;
    private final int[] variables;
    private final double[] low;
    private final double[] high;

    RejectionDraws(UniformDraws source, Cells row, int[] variables, Precision precision) {
        this.source = source;
        this.variables = variables;
        low = Arrays.stream(variables)
                .mapToDouble(j -> logOdds(row.columns()[j].logLower()[0]))
                .toArray();
        high = Arrays.stream(variables)
                .mapToDouble(j -> logOdds(row.columns()[j].logUpper()[0]))
                .toArray();
        int n = Sampler.batchRows(row.columns().length);
        double[] distances = new double[TRIAL_ROWS];
        double[][] u = new double[row.columns().length][n];
        int tried = 0;
        int hits = 0;
        for (; tried < TRIAL_ROWS && hits < ENOUGH_HITS; tried += n) {
            precision.workers().progress("preparing the conditions", tried, TRIAL_ROWS);
            source.draw(new RandomStream(precision.seed(), tried / n), null, u, n, n);
            for (int i = 0; i < n; i++) {
                distances[tried + i] = distance(u, i);
                hits += distances[tried + i] == 0 ? 1 : 0;
            }
        }
        if (hits >= FEWEST_HITS) {
            acceptance = (double) hits / tried;
            window = 0;
        } else {
            Arrays.sort(distances);
            acceptance = variables.length == 1 ? SHARE_FOR_ONE : SHARE_FOR_MORE;
            window = distances[(int) (acceptance * TRIAL_ROWS)];
        }
    }

    private static double logOdds(double logU) {
        return logU - LogScale.log1mExp(logU);
    }

    private double distance(double[][] u, int i) {
        double largest = 0;
        for (int k = 0; k < variables.length; k++) {
            double level = Math.max(Double.MIN_NORMAL, Math.min(1 - 0x1p-53, u[variables[k]][i]));
            double odds = Math.log(level / (1 - level));
            largest = Math.max(largest, Math.max(low[k] - odds, odds - high[k]));
        }
        return largest;
    }

    @Override
    public int coordinates() {
        return 0;
    }

    @Override
    public void draw(RandomGenerator random, @Nullable Coordinates quasi, double[][] out, int n, int wanted) {
        double[][] proposed = new double[out.length][n];
        for (int kept = 0; kept < wanted; ) {
            Interrupts.check();
            source.draw(random, null, proposed, n, n);
            for (int i = 0; i < n && kept < wanted; i++) {
                if (distance(proposed, i) <= window) {
                    for (int j = 0; j < out.length; j++) {
                        out[j][kept] = proposed[j][i];
                    }
                    kept++;
                }
            }
        }
    }
}
