package org.archimax.internal.fit.selection;

import java.util.List;
import org.archimax.fit.FitMethod;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;

/** The likelihood by which one search fits and compares its models, on some rows. Thread-safe. */
interface Likelihood {
    PseudoObservations rows();

    /** Whether it is that of whole rows, a sum over pairs, or made from simulated moments. */
    FitMethod method();

    /** How often each variable of a node with some number of variables enters a term together with another of them. */
    double termsPerVariable(int variables);

    /** What one parameter of such a node adds to the criterion. */
    default double parameterPenalty(int variables) {
        // The ranks of dependent columns err together, which lets a needless parameter gain about 1 for each column.
        double ofRanks = method() == FitMethod.PAIRWISE ? 0 : variables;
        return termsPerVariable(variables) * Math.log(rows().effectiveRows()) + ofRanks;
    }

    /** The work of one gradient, in the unit of {@link Costs}. It is infinite if the model has no such likelihood. */
    double gradientCost(FitState state);

    /** A fit whose value is this log-likelihood. The search may stop once a needed value is out of reach. */
    Fit maximised(FitState start, double needed);

    /** A likelihood that gives the same kind of estimates for other rows. */
    Likelihood on(PseudoObservations other);

    /** The moves of a search by this likelihood, in the order in which it tries them. */
    default List<Move> moves(SearchSettings settings) {
        // Of many variables only some pairs are used, and those are too few to say where one variable belongs.
        boolean thinned = method() == FitMethod.PAIRWISE && rows().dimension > settings.mostVariables();
        return thinned ? Move.WITHOUT_MOVE_VARIABLE : Move.ALL;
    }

    /** The limit on the work of such a search from its best start, in the unit of {@link Costs}. */
    default double workLimit(SearchSettings settings) {
        return settings.binnedWork();
    }
}
