package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothStdf;
import org.archimax.api.Stdf;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.structure.TailBlock;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;

/** A block's sums over set partitions of Π |D_B ℓ|, by the number of parts: the inner sum of the paper's density. */
final class BlockDensity {
    static final int MAX_RECURSION = 12;
    /** How far below the others, in log scale, a variable that a marginal model leaves out is put. */
    private static final double LEFT_OUT = 5000;

    private BlockDensity() {}

    private static boolean ownSums(TailBlock block) {
        return block.generator instanceof PartitionSums && block.visible.length == block.columns.length;
    }

    /** Why the block has no density, if so. */
    static Optional<String> obstacle(TailBlock block) {
        String label = Catalog.label(block.provider);
        if (block.visible.length > MAX_RECURSION && block.generator instanceof SmoothStdf && !ownSums(block)) {
            return Optional.of("a density over " + block.visible.length + " variables in one block of " + label
                    + " is past the limit of 12. Use a marginal model, or smaller blocks");
        }
        if (block.generator instanceof Stdf stdf && stdf.singular()) {
            return Optional.of("the model has no density: with these parameters " + label
                    + " ties some variables together exactly. Use the cdf");
        }
        if (!ownSums(block) && !(block.generator instanceof SmoothStdf)) {
            return Optional.of("no density can be computed: " + label + " gives no partial derivatives of its stdf");
        }
        return Optional.empty();
    }

    /** The work for each point of effort, in the units of {@link Precision}. */
    static double cost(Structure structure) {
        return 1
                + structure.blocks.stream()
                        .mapToDouble(block -> ownSums(block)
                                ? block.visible.length * (block.visible.length + 4) / 16.0
                                : Math.scalb(
                                        block.exact()
                                                ? (block.visible.length == 2 ? 8.0 : 200.0)
                                                : block.visible.length / 2.0,
                                        block.visible.length))
                        .sum();
    }

    /** The sums as a polynomial, and log ℓ, given a column of log x for every variable of the model. */
    static LogPolynomial sums(
            TailBlock block, double[][] logX, double[] logValue, int n, Effort effort, Scratch scratch) {
        double[][] sums = scratch.columns(block.visible.length, n);
        if (ownSums(block)) {
            ((PartitionSums) block.generator)
                    .logPartitionSums(block.select(logX, () -> logValue), logValue, sums, n, effort);
            return new LogPolynomial(1, sums, n);
        }
        int m = block.visible.length;
        try (Scratch inner = Scratch.open()) {
            double[][] partials = inner.columns(1 << m, n);
            partials(block, logX, partials, n, effort);
            if (block.exact()) {
                // Euler's theorem: ℓ = Σ x_j D_j ℓ.
                double[][] first = new double[m][];
                double[][] own = new double[m][];
                Arrays.setAll(first, k -> partials[1 << k]);
                Arrays.setAll(own, k -> logX[block.visible[k]]);
                LogSum.products(first, 0, own, 0, 1, m, logValue, n);
            } else {
                BlockValues.logValues(block, logX, logValue, n, effort);
            }
            recur(partials, m, sums, n, inner);
        }
        return new LogPolynomial(1, sums, n);
    }

    private static void partials(TailBlock block, double[][] logX, double[][] out, int n, Effort effort) {
        SmoothStdf stdf = (SmoothStdf) block.generator;
        int[] positions = IntStream.range(0, block.columns.length)
                .filter(k -> block.columns[k] >= 0)
                .toArray();
        int[][] subsets = new int[out.length][];
        subsets[0] = new int[0];
        for (int mask = 1; mask < out.length; mask++) {
            subsets[mask] = Arrays.copyOf(subsets[mask - Integer.highestOneBit(mask)], Integer.bitCount(mask));
            subsets[mask][subsets[mask].length - 1] = positions[31 - Integer.numberOfLeadingZeros(mask)];
        }
        double[] point = new double[block.columns.length];
        for (int i = 0; i < n; i++) {
            double least = Double.POSITIVE_INFINITY;
            for (int j : block.visible) {
                least = Math.min(least, logX[j][i]);
            }
            for (int k = 0; k < point.length; k++) {
                point[k] = block.columns[k] < 0 ? least - LEFT_OUT : logX[block.columns[k]][i];
            }
            for (int mask = 1; mask < out.length; mask++) {
                out[mask][i] = stdf.logPartial(point, subsets[mask], effort);
            }
        }
    }

    /** Over subsets, fixing the part that holds the lowest variable: about 3^m steps. */
    private static void recur(double[][] partials, int m, double[][] out, int n, Scratch scratch) {
        int all = (1 << m) - 1;
        double[][][] byParts = new double[all + 1][][];
        double[][] parts = new double[1 << (m - 1)][];
        double[][] rests = new double[1 << (m - 1)][];
        // Once the first variable's part is fixed, only sets without that variable remain.
        for (int set = 2; set <= all; set += set == all - 1 ? 1 : 2) {
            int size = Integer.bitCount(set);
            int others = set & (set - 1);
            byParts[set] = set == all ? out : scratch.columns(size, n);
            System.arraycopy(partials[set], 0, byParts[set][0], 0, n);
            for (int k = 2; k <= size; k++) {
                int count = 0;
                for (int rest = others; rest > 0; rest = (rest - 1) & others) {
                    if (Integer.bitCount(rest) >= k - 1) {
                        parts[count] = partials[set ^ rest];
                        rests[count++] = byParts[rest][k - 2];
                    }
                }
                LogSum.products(parts, 0, rests, 0, 1, count, byParts[set][k - 1], n);
            }
        }
    }
}
