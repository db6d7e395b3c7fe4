package org.archimax.internal.fit;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.internal.fit.diagnostics.Outliers;
import org.archimax.internal.fit.diagnostics.RowChecks;
import org.archimax.internal.fit.diagnostics.Verdict;
import org.archimax.internal.fit.margins.FittedMargins;
import org.archimax.internal.work.Workers;
import org.archimax.model.Fitted;

/**
 * What a fit finds out about its columns one at a time, apart from the copula: the errors of the margins' parameters,
 * and the doubts about their tails and about the order of the rows.
 */
final class ColumnFindings {
    final List<FittedParameter> parameters;
    final List<String> warnings = new ArrayList<>();

    /** What the model remembers. */
    final List<Fitted.Doubt> doubts;

    ColumnFindings(Observations table, FittedMargins margins, Workers workers) {
        parameters = margins.parameters();
        doubts = new ArrayList<>(margins.doubts());
        List<String> names = List.copyOf(margins.byName.keySet());
        workers.quiet()
                .map("", names.size(), j -> Outliers.of(table, names.get(j)))
                .forEach(doubts::addAll);
        doubts.forEach(doubt -> warnings.add(doubt.text()));
        RowChecks rows = new RowChecks(table, workers);
        warnings.addAll(rows.warnings);
        doubts.addAll(rows.doubts);
        for (FittedParameter parameter : Iterables.filter(parameters, FittedParameter::atBoundary)) {
            String variable = parameter
                    .name()
                    .substring("margins.".length(), parameter.name().lastIndexOf('.'));
            doubts.add(
                    Fitted.Doubt.ofMargins(Fitted.Side.ALL, List.of(variable), Verdict.onBoundary(parameter.name())));
        }
    }
}
