package org.archimax.internal.sampling;

import java.util.Arrays;
import org.archimax.fault.InputException;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.RandomStream;

/**
 * Refuses a d-norm generator whose mean is plainly not 1. Under a heavy tail a sample mean usually falls short, so the
 * largest draws are set aside. The mean is too large if the rest alone passes 1. It is too small if it stays below 1
 * with a generous Pareto tail in their place.
 */
public final class MeanCheck {
    /** How many of the largest draws are set aside. */
    private static final int TOP = 200;
    /** The standard errors that a mean must miss by, so that a sound generator is never refused. */
    private static final double SIGMAS = 6;

    private MeanCheck() {}

    /** Simulates the block's W with a fixed seed. */
    public static void require(CompiledModel model, StdfBlock block) {
        int d = block.columns.length;
        int n = Math.max(4 * TOP, Math.min(100_000, 4_000_000 / d));
        double[][] w = new double[d][n];
        block.draw(new RandomStream(0, 0), w, n);
        for (int k = 0; k < d; k++) {
            double[] sorted = w[k];
            Arrays.sort(sorted);
            double cut = sorted[n - TOP - 1];
            double sum = 0;
            double squares = 0;
            double logExcess = 0;
            for (double value : sorted) {
                double trimmed = Math.min(value, cut);
                sum += trimmed / n;
                squares += trimmed * trimmed / n;
                logExcess += value > cut ? Math.log(value / cut) / TOP : 0;
            }
            double error = SIGMAS * Math.sqrt(Math.max(0, squares - sum * sum) / n) + 1e-9;
            double tailIndex = logExcess * (1 + SIGMAS / Math.sqrt(TOP));
            boolean tooSmall = tailIndex < 1 && sum + error + 2 * cut * TOP / n * tailIndex / (1 - tailIndex) < 1;
            if (block.columns[k] >= 0 && (sum - error > 1 || tooSmall)) {
                throw new InputException(PluginFaults.label(block.provider)
                        + " is not a d-norm generator: W has mean about "
                        + Decimal.rounded(Arrays.stream(sorted).average().orElse(0), 3) + " for "
                        + Names.quote(model.name(block.columns[k])) + ". Scale every W to mean 1");
            }
        }
    }
}
