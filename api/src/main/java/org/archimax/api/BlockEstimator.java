package org.archimax.api;

/**
 * Estimates the parameters of one block from data. A {@link DNormFamily} implements it where it can do better than the
 * runtime's numerical search of the likelihood, as a mixture can by the EM algorithm. A fit then calls it for each node
 * of that family which has no children, leaves a parameter out, and states no list of components. Immutable and
 * thread-safe.
 */
@FunctionalInterface
public interface BlockEstimator {
    /**
     * Estimates what a node leaves out. The same arguments must give the same result.
     *
     * @param given the values that the node states; a list of components may be given as their number
     * @param sample the rows
     * @param seed that of any random draws
     * @return the estimate
     * @throws ParameterException if the family cannot be fitted with the given values, or to these rows
     */
    Result estimate(Parameters given, Sample sample, long seed);

    /**
     * Rows of the block's own copula, in random order. They hold the levels U = exp(−E), which are uniform on (0, 1)
     * and high where the variable is high; the runtime has removed any flip and any frailty. A cell is a value if its
     * two ends are equal. Otherwise it is an interval, as for a tie or a censored cell, and it is missing if that
     * interval is (0, 1). The estimator must not change the arrays.
     *
     * @param lower a column of lower ends for each variable
     * @param upper a column of upper ends for each variable
     * @param weights the number of observations that each row counts for, which need not be whole
     */
    @SuppressWarnings("ArrayRecordComponent") // a bundle of arguments, never compared
    record Sample(double[][] lower, double[][] upper, double[] weights) {}

    /**
     * An estimate.
     *
     * @param parameters all values of the node
     * @param effectiveNumber the number of parameters that were estimated, in which a shrunk one counts as a part of
     *     one
     * @param refit the estimator that a bootstrap applies to its replicates. It may keep whatever was chosen by
     *     cross-validation, and is otherwise the family itself
     */
    record Result(Parameters parameters, double effectiveNumber, BlockEstimator refit) {}
}
