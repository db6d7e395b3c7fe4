package org.archimax.internal.fit.selection;

import com.google.common.primitives.Booleans;
import java.util.List;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.numerics.Vectors;

/**
 * The criterion of a search, of which the lowest is the best: the extended BIC of Chen and Chen (2008), which is −2
 * log-likelihood, plus log n for each parameter, plus 2 log C(d, g) for each group of g among d variables. A pairwise
 * likelihood counts each variable of a node several times, and that node's penalties then count as often (Gao and Song
 * 2010). The full likelihood of ranks adds the number of its variables to the penalty of a node's parameter.
 */
record Criterion(Likelihood likelihood, SearchSettings settings) {
    /** A model after its search. */
    record Scored(Specification specification, Fit fit, double criterion) {
        FitState state() {
            return fit.state();
        }
    }

    double penalty(Specification specification, FitState state) {
        int d = likelihood.rows().dimension;
        List<FreeParameter> shared = state.template().free;
        double parameters = Vectors.sum(
                shared.size(),
                k -> likelihood.parameterPenalty(shared.get(k).node.allColumns().length));
        // A free matrix has a mean and a shrinkage as parameters. AIC has chosen the shrinkage, so its entries count as
        // in AIC.
        double entries = state.parameters() - shared.size();

        double groups = specification.groups().stream()
                .mapToDouble(group -> likelihood.termsPerVariable(group.size())
                        * CombinatoricsUtils.binomialCoefficientLog(d, group.size()))
                .sum();
        return parameters
                + 2 * state.shrinkages().size() * likelihood.parameterPenalty(d)
                + 2 * (groups + entries)
                + settings.tie() * detours(specification, state);
    }

    /**
     * The number of features that another name for the same model could lack. The Gumbel copula is also a logistic
     * stdf, BB1 is Clayton over a logistic stdf, and a symmetric copula is its own flip.
     */
    private static double detours(Specification specification, FitState state) {
        boolean simple = specification.frailties().variants().values().stream().allMatch(Variant::hasOneParameter);
        double flipped = (double) Booleans.countTrue(state.flips()) / state.flips().length;
        return (simple ? 0 : 2) + (specification.blocks().groups().isEmpty() ? 0 : 1) + flipped;
    }

    /** Fits a model from a start. The fit may stop early once the criterion cannot fall below a bound. */
    Scored scored(Specification specification, FitState start, double bound) {
        double penalty = penalty(specification, start);
        Fit fit = likelihood.maximised(start, (penalty - bound) / 2);
        return new Scored(specification, fit, penalty - 2 * fit.value());
    }
}
