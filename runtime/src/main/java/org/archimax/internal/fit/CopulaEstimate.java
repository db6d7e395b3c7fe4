package org.archimax.internal.fit;

import java.util.List;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.fit.search.FitState;

/**
 * The copula that a search ends with.
 *
 * @param state its template at the estimates
 * @param searched the same before any correction for the bias of ranks, which a bootstrap of the search starts from
 * @param value the method's objective at the estimates
 * @param remarks what the verdict should add
 */
record CopulaEstimate(
        FitState state,
        FitState searched,
        List<FittedParameter> parameters,
        double value,
        boolean converged,
        List<String> remarks) {}
