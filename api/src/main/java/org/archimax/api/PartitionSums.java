package org.archimax.api;

/**
 * A stable tail dependence function that sums its derivatives over set partitions itself. The runtime prefers this to
 * the subset recursion on a {@link SmoothStdf}, and sets no limit on its dimension.
 */
public interface PartitionSums extends Stdf {
    /**
     * Computes, for k = 1, …, d, the sum over the partitions π of the variables into k blocks of Π_{B ∈ π} |D_B ℓ(x)|.
     *
     * @param logX one column of log x_j for each variable, finite
     * @param logValue receives log ℓ(x)
     * @param out column {@code k - 1} receives the log of the sum for k blocks
     * @param n how many points
     * @param effort the draws that estimates may use
     */
    void logPartitionSums(double[][] logX, double[] logValue, double[][] out, int n, Effort effort);
}
