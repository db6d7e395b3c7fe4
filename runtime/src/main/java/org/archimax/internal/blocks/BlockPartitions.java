package org.archimax.internal.blocks;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothStdf;
import org.archimax.api.SubsetQuadrature;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * The derivative of exp(−V ℓ) by some variables of a block, as a polynomial in V. Its k-th coefficient is the sum of Π
 * |D_B ℓ| over the partitions of those variables into k parts B, as in the paper's density.
 */
public final class BlockPartitions {
    /** The recursion over subsets takes about 3^m steps for m variables, which is half a million here. */
    public static final int MAX_VARIABLES = 12;

    /** The log x that stands for x = 0, since a plugin's derivatives take finite logarithms only. */
    private static final double LOG_ZERO = -1e200;

    /** Says which variables each row is differentiated by. */
    @FunctionalInterface
    public interface Values {
        boolean has(int variable, int row);
    }

    private BlockPartitions() {}

    /** Why a block cannot be differentiated by the given number of its variables, if so. */
    static Optional<String> obstacle(StdfBlock block, int values) {
        boolean smooth = block.generator instanceof SmoothStdf;
        if (values > MAX_VARIABLES && smooth && !block.hasOwnSums()) {
            return Optional.of(
                    "a density over " + values + " variables in one block of " + PluginFaults.label(block.provider)
                            + " is past the limit of 12. Use a submodel, or smaller blocks");
        }
        if (block.singular()) {
            return Optional.of("the model has no density: with these parameters " + PluginFaults.label(block.provider)
                    + " ties some variables together exactly. Use the cdf");
        }
        return smooth || block.hasOwnSums()
                ? Optional.empty()
                : Optional.of("no density can be computed: " + PluginFaults.label(block.provider)
                        + " gives no partial derivatives of its stdf");
    }

    /**
     * Returns the polynomial, or null if no row has a value, and writes log ℓ. It takes a column of log x for every
     * variable of the model.
     */
    public static @Nullable LogPolynomial sums(
            StdfBlock block, double[][] logX, Values values, double[] logValue, int n, Effort effort, Scratch scratch) {
        int[] variables = Arrays.stream(block.visible)
                .filter(j -> IntStream.range(0, n).anyMatch(i -> values.has(j, i)))
                .toArray();
        int m = variables.length;
        boolean all = m == block.visible.length
                && Arrays.stream(variables).allMatch(j -> IntStream.range(0, n).allMatch(i -> values.has(j, i)));
        if (m == 0) {
            BlockValues.logValues(block, logX, logValue, n, effort);
            return null;
        }
        double[][] sums = scratch.columns(m, n);
        if (all && block.hasOwnSums()) {
            ((PartitionSums) block.generator)
                    .logPartitionSums(block.select(logX, () -> logValue), logValue, sums, n, effort);
            return new LogPolynomial(1, sums, n);
        }
        try (Scratch inner = Scratch.open()) {
            double[][] partials = inner.columns(1 << m, n);
            partials(block, variables, logX, values, partials, n, effort);
            if (all && block.exact()) {
                // Euler's theorem: ℓ = Σ x_j D_j ℓ.
                double[][] first = new double[m][];
                double[][] own = new double[m][];
                Arrays.setAll(first, k -> partials[1 << k]);
                Arrays.setAll(own, k -> logX[variables[k]]);
                LogSum.products(first, 0, own, 0, 1, m, logValue, n);
            } else {
                BlockValues.logValues(block, logX, logValue, n, effort);
            }
            recur(partials, m, sums, n, inner);
        }
        return all ? new LogPolynomial(1, sums, n) : withoutStandIns(sums, variables, values, n, scratch);
    }

    /**
     * log |D_B ℓ| for each subset B. A variable that a row is not differentiated by stands in as a part of its own with
     * the factor 1, so that all rows share one recursion.
     */
    private static void partials(
            StdfBlock block, int[] variables, double[][] logX, Values values, double[][] out, int n, Effort effort) {
        SmoothStdf stdf = (SmoothStdf) block.generator;
        int[] positions = IntStream.range(0, block.columns.length)
                .filter(k -> Arrays.stream(variables).anyMatch(j -> j == block.columns[k]))
                .toArray();
        int[][] subsets = new int[out.length][];
        subsets[0] = new int[0];
        for (int set = 1; set < out.length; set++) {
            subsets[set] = Arrays.copyOf(subsets[set - Integer.highestOneBit(set)], Integer.bitCount(set));
            subsets[set][subsets[set].length - 1] = positions[31 - Integer.numberOfLeadingZeros(set)];
        }
        double[] point = new double[block.columns.length];
        for (int i = 0; i < n; i++) {
            Interrupts.check();
            for (int k = 0; k < point.length; k++) {
                point[k] = block.columns[k] < 0 ? LOG_ZERO : Math.max(LOG_ZERO, logX[block.columns[k]][i]);
            }
            int standIns = 0;
            for (int k = 0; k < variables.length; k++) {
                standIns |= values.has(variables[k], i) ? 0 : 1 << k;
            }
            int differentiated = (out.length - 1) & ~standIns;
            double[] shared = differentiated > 0 && stdf instanceof SubsetQuadrature quadrature
                    ? quadrature.logPartials(point, subsets[differentiated])
                    : null;
            // The subsets without stand-ins come in the same order here as in the quadrature's results.
            for (int set = 1, next = 1; set < out.length; set++) {
                out[set][i] = (set & standIns) == 0
                        ? (shared != null ? shared[next++] : stdf.logPartial(point, subsets[set], effort))
                        : Integer.bitCount(set) == 1 ? 0 : Double.NEGATIVE_INFINITY;
            }
        }
    }

    /** Lowers each row's degrees by the number of its stand-ins. */
    private static LogPolynomial withoutStandIns(
            double[][] sums, int[] variables, Values values, int n, Scratch scratch) {
        double[][] terms = scratch.columns(sums.length + 1, n);
        for (int i = 0; i < n; i++) {
            int standIns = 0;
            for (int j : variables) {
                standIns += values.has(j, i) ? 0 : 1;
            }
            for (int degree = 0; degree < terms.length; degree++) {
                int parts = degree + standIns;
                terms[degree][i] = parts >= 1 && parts <= sums.length ? sums[parts - 1][i] : Double.NEGATIVE_INFINITY;
            }
        }
        return new LogPolynomial(0, terms, n);
    }

    /** Sums over the partitions of each subset, by choosing the part that holds its lowest variable. */
    private static void recur(double[][] partials, int m, double[][] out, int n, Scratch scratch) {
        int all = (1 << m) - 1;
        double[][][] byParts = new double[all + 1][][];
        double[][] parts = new double[1 << (m - 1)][];
        double[][] rests = new double[1 << (m - 1)][];
        // Once the first variable's part is fixed, only sets without that variable remain.
        for (int set = Math.min(2, all); set <= all; set += set == all - 1 ? 1 : 2) {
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

    /** Whether a block has a density, but no derivative by only this many of its variables. */
    public static boolean lacksPartials(StdfBlock block, int values) {
        return values > 0
                && values < block.visible.length
                && (!(block.generator instanceof SmoothStdf) || (block.hasOwnSums() && values > MAX_VARIABLES));
    }
}
