package org.archimax.internal.blocks;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.Effort;
import org.archimax.api.Stdf;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;

/** The ℓ of a block: the plugin's own, or E max x_j W_j by simulation. */
public final class BlockValues {

    private BlockValues() {}

    /** Writes log ℓ, given a column of log x for every variable of the model. */
    public static void logValues(StdfBlock block, double[][] logX, double[] out, int n, Effort effort) {
        try (Scratch scratch = Scratch.open()) {
            double[][] own = block.select(logX, () -> scratch.filled(Double.NEGATIVE_INFINITY, n));
            Stdf stdf = block.generator instanceof Stdf known ? known : new Simulated(block);
            stdf.logValues(own, out, n, effort);
        }
    }

    /**
     * Estimates ℓ as Σ x_j times the ratio of E max x_j W_j to E Σ x_j W_j. The ratio keeps the estimate between max x
     * and Σ x, and steadies it under heavy tails. Its bias is of the order of its variance, and so far below its
     * standard error.
     */
    private record Simulated(StdfBlock block) implements Stdf {
        @Override
        public int dimension() {
            return block.columns.length;
        }

        @Override
        public void draw(RandomGenerator random, double[] w) {
            block.generator.draw(random, w);
        }

        @Override
        public double value(double[] x, Effort effort) {
            RandomGenerator random = new RandomStream(effort.random().nextLong(), 0);
            int batch = (int) Math.min(256, (long) StdfWork.DRAWS_PER_POINT * effort.points());
            double largest = 0;
            double all = 0;
            try (Scratch scratch = Scratch.open()) {
                double[][] w = scratch.columns(x.length, batch);
                for (long done = 0; done < (long) StdfWork.DRAWS_PER_POINT * effort.points(); done += batch) {
                    block.draw(random, w, batch);
                    for (int i = 0; i < batch; i++) {
                        double max = 0;
                        for (int j = 0; j < x.length; j++) {
                            max = Math.max(max, x[j] * w[j][i]);
                            all += x[j] * w[j][i];
                        }
                        largest += max;
                    }
                }
            }
            return Arrays.stream(x).sum() * (all > 0 ? largest / all : 1);
        }
    }
}
