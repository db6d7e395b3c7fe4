package org.archimax.internal.fit.diagnostics;

import java.util.List;
import java.util.function.Consumer;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.text.Names;

/** Says what a finished search leaves in doubt. */
public final class SearchWarnings {
    private SearchWarnings() {}

    /** Warns about the parameters of the copula and of the margins. */
    public static void warn(boolean converged, List<FittedParameter> parameters, Consumer<String> warnings) {
        if (!converged) {
            warnings.accept(
                    "the search did not converge, so the estimates may not be the best. Simplify the model, or fix some parameters");
        }
        List<String> boundary = parameters.stream()
                .filter(FittedParameter::atBoundary)
                .map(FittedParameter::name)
                .toList();
        if (!boundary.isEmpty()) {
            warnings.accept(
                    "on a boundary, at the end of its range or at its parent's value, and so without a standard error: "
                            + Names.list(boundary));
        }
        List<String> undetermined = parameters.stream()
                .filter(p -> !p.atBoundary() && p.standardError().isEmpty())
                .map(FittedParameter::name)
                .toList();
        if (!undetermined.isEmpty()) {
            warnings.accept("no standard error for " + Names.list(undetermined)
                    + ": the data do not determine all of them at once. Fix one, or simplify the model");
        }
    }
}
