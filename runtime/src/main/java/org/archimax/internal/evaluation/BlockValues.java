package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.Effort;
import org.archimax.api.PartitionSums;
import org.archimax.api.Stdf;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.structure.TailBlock;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;

/** The ℓ of a block: the plugin's own, or E max x_j W_j by simulation. */
final class BlockValues {
    private static final int DRAWS_PER_POINT = 32;

    private BlockValues() {}

    /** Writes log ℓ, given a column of log x for every variable of the model. */
    static void logValues(TailBlock block, double[][] logX, double[] out, int n, Effort effort) {
        try (Scratch scratch = Scratch.open()) {
            double[][] own = block.select(logX, () -> scratch.filled(Double.NEGATIVE_INFINITY, n));
            Stdf stdf = block.generator instanceof Stdf known ? known : new Simulated(block);
            stdf.logValues(own, out, n, effort);
        }
    }

    /** The work of one value for each point of effort, in the units of {@link Precision}. */
    static double cost(TailBlock block) {
        double d = block.columns.length;
        if (block.generator instanceof PartitionSums && block.exact()) {
            return d / 16;
        }
        if (!(block.generator instanceof Stdf)) {
            return DRAWS_PER_POINT * d / 2;
        }
        // An exact value beyond a pair takes a quadrature or two.
        return block.exact() ? (d == 2 ? 20 : 600 + 50 * d) : d <= 20 ? d * d : d * (4 + d / 100);
    }

    static double cost(Structure structure) {
        return 1 + structure.blocks.stream().mapToDouble(BlockValues::cost).sum();
    }

    /**
     * Σ x_j times the share of E Σ x_j W_j that the largest term has. As a ratio it stays between max x and Σ x, and is
     * steady under heavy tails; its bias is of the order of its variance, and so far below its standard error.
     */
    private record Simulated(TailBlock block) implements Stdf {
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
            int batch = (int) Math.min(256, (long) DRAWS_PER_POINT * effort.points());
            double largest = 0;
            double all = 0;
            try (Scratch scratch = Scratch.open()) {
                double[][] w = scratch.columns(x.length, batch);
                for (long done = 0; done < (long) DRAWS_PER_POINT * effort.points(); done += batch) {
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
