package org.archimax.internal.fit.margins;

import java.util.List;
import org.archimax.api.Parameters;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.margins.families.FrequencyFamily;

/** The estimates of the parameters that a parametric margin or a Pareto tail leaves out. */
interface MarginEstimates {
    /** All parameters, the fixed ones too. */
    Parameters values();

    /** The estimated ones, named by their keys alone. Their errors and intervals take time. */
    List<FittedParameter> parameters();

    /** The estimates under the constraint that the shape of a {@link FrequencyFamily} is 0. */
    MarginEstimates withShapeZero();
}
