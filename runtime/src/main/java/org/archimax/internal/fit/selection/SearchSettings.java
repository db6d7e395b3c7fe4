package org.archimax.internal.fit.selection;

import org.archimax.api.Family;
import org.archimax.internal.evaluation.effort.Costs;

/**
 * The constants of the automatic choice.
 *
 * @param mostVariables up to this number of variables, models without a polynomial-time density are tried unasked
 * @param mostEstimatedVariables the same for families with estimators of their own, whose time the search cannot limit
 * @param highestFitCost a family that declares a higher {@link Family#fitCost()} is tried only if it is named
 * @param binnedRows the most rows of a search by binned pairs. More would make the noise of simulated frailties count
 * @param binnedPairs the most pairs of such a search, which is all pairs of 25 variables
 * @param exactRows the most rows of a search by an exact likelihood, whose time grows with them
 * @param exactCells the likelihood of an Archimax copula is so cheap that its search takes this many cells, if those
 *     are more
 * @param scoredCells folds are held out until their scored rows have this many cells, or all rows are scored
 * @param binnedWork the limit on a search by binned pairs from its best start, in the unit of {@link Costs}. A crossed
 *     model of eight variables needs this much
 * @param exactWork the same for a search by an exact likelihood
 * @param laterStartShare each further start gets this share of the work of the one before it
 * @param fewestGradients a search uses whole rows only if its limit on work allows this many gradients, which is about
 *     one round of moves
 * @param tie what a flip, a block and a generator's second parameter each add to the criterion. Many models have
 *     several names, and this exceeds the error of a maximised likelihood, so it decides among those
 * @param evidence by how much a model's held-out log-likelihood must exceed a simpler one's. For two given models of
 *     which the simpler is true, the probability of that is at most exp(−evidence) (Wasserman, Ramdas and Balakrishnan
 *     2020)
 */
public record SearchSettings(
        int mostVariables,
        int mostEstimatedVariables,
        double highestFitCost,
        int binnedRows,
        int binnedPairs,
        int exactRows,
        double exactCells,
        double scoredCells,
        double binnedWork,
        double exactWork,
        double laterStartShare,
        int fewestGradients,
        double tie,
        double evidence) {
    public static final SearchSettings STANDARD = new SearchSettings(
            12, 50, 100, 5000, 300, 600, 2e4, 1e4, 10 * Costs.SECOND, 3 * Costs.SECOND, 0.2, 24, 0.5, 4);
}
