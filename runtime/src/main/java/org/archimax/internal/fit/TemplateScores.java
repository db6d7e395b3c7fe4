package org.archimax.internal.fit;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.scoring.Folds;
import org.archimax.internal.fit.scoring.HeldOutScores;
import org.archimax.internal.fit.scoring.Validated;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.selection.Baselines;
import org.archimax.internal.fit.selection.ModelSelection;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.numerics.Vectors;

/** Scores templates on held-out rows: the one that was fitted, and the rivals that the options name. */
record TemplateScores(Fitter fitter, Observations table, PseudoObservations data) {
    /**
     * The most columns with intervals on which a template is scored, because the baselines then fit every pair alone.
     */
    private static final int MAX_COARSE_COLUMNS = 20;

    /**
     * The scores of a fitted template. Of a very wide table they take evenly spread columns, and say so in the remarks.
     * One fold serves, unless there are rivals.
     */
    HeldOutScores of(Model template, FitState fitted, List<String> remarks) {
        int d = data.dimension;
        int count = Math.min(d, data.hasIntervals() ? MAX_COARSE_COLUMNS : ModelSelection.MAX_VARIABLES);
        int[] columns = IntStream.range(0, count).map(k -> k * d / count).toArray();
        if (count < d) {
            remarks.add("The held-out scores take " + count + " of the variables.");
        }
        Folds folds = Folds.of(data, fitter.options().rivals().isEmpty() ? 0 : Double.POSITIVE_INFINITY);
        Folds scored = count < d ? folds.columns(columns) : folds;
        // A free matrix chooses its shrinkage on the training rows alone.
        Function<PseudoObservations, FitState> start =
                rows -> fitted.shrinkages().isEmpty()
                        ? fitted
                        : fitter.given(template, rows).by(fitted.method());
        Validated own = validated(
                folds,
                scored,
                columns,
                rows -> Fit.of(
                                start.apply(rows),
                                rows,
                                Tuning.CAREFUL,
                                fitter.options().seed(),
                                workers())
                        .state());
        List<String> names = Arrays.stream(columns).mapToObj(table.names()::get).toList();
        return new HeldOutScores(
                own, Baselines.of(fitter.catalog(), names, scored, workers()), rivals(folds, scored, columns));
    }

    /** The rivals, fitted to some folds and scored on all columns. */
    Map<String, Validated> rivals(Folds folds) {
        return rivals(folds, folds, Vectors.indices(data.dimension));
    }

    private Map<String, Validated> rivals(Folds folds, Folds scored, int[] columns) {
        Map<String, Validated> all = new LinkedHashMap<>();
        fitter.options().rivals().forEach((name, rival) -> {
            Model named = Fitter.withVariables(rival, table);
            if (!Set.copyOf(named.variables()).equals(Set.copyOf(table.names()))) {
                throw new InputException(
                        "the template " + name + " has other variables than the fit. Give both the same");
            }
            Model ordered =
                    fitter.withSites(named).toBuilder().variables(table.names()).build();
            all.put(
                    name,
                    validated(
                            folds,
                            scored,
                            columns,
                            rows -> fitter.search(fitter.given(ordered, rows), rows, true, workers())
                                    .state()));
        });
        return all;
    }

    private Validated validated(Folds folds, Folds scored, int[] columns, Function<PseudoObservations, FitState> fit) {
        List<FitState> fits = folds.list().stream()
                .map(fold -> fit.apply(fold.training()))
                .map(whole -> columns.length < data.dimension
                        ? fixed(whole.model().submodel(columns).describe())
                        : whole)
                .toList();
        return new Validated(scored, fits, workers());
    }

    /** The state of a model that leaves nothing out. */
    private FitState fixed(Model model) {
        return FitState.at(
                new CompiledTemplate(model, fitter.catalog()),
                FitState.flipsOf(model),
                FitMethod.PAIRWISE,
                new double[0]);
    }

    private Workers workers() {
        return fitter.workers().quiet();
    }
}
