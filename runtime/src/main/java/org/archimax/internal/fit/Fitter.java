package org.archimax.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.GoodnessOfFit;
import org.archimax.fit.Observations;
import org.archimax.fit.PairFit;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.data.TieRule;
import org.archimax.internal.fit.diagnostics.BootstrapTest;
import org.archimax.internal.fit.diagnostics.PairComparison;
import org.archimax.internal.fit.diagnostics.RowChecks;
import org.archimax.internal.fit.diagnostics.SearchWarnings;
import org.archimax.internal.fit.margins.FittedMargins;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.RankBias;
import org.archimax.internal.fit.search.SpikeGuard;
import org.archimax.internal.fit.selection.ModelSelection;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.model.Node;

/** One fit, as a chain of stages from the table to the result. It belongs to one thread. */
public final class Fitter {
    /** A full likelihood on many times so many rows starts from a search on that many. */
    private static final int WARM_UP_ROWS = 4000;

    /** Beyond this many variables, the signs of all pairs are not checked against a template's flips. */
    private static final int MAX_SIGN_CHECK = 300;

    private static final int MAX_STEPS = 200;

    private final Catalog catalog;
    private final FitOptions options;
    private final Workers workers;
    private final List<String> warnings = new ArrayList<>();

    /** Prepares one fit. */
    public Fitter(Catalog catalog, FitOptions options, Workers workers) {
        this.catalog = catalog;
        this.options = options;
        this.workers = workers;
    }

    /** The tree that the automatic fit starts from, with no families or parameters. */
    public static Node learnTree(Observations table, Workers workers) {
        return ModelSelection.learnTree(
                new PreparedData(
                                table,
                                RowWeights.of(table),
                                TieRule.NONE,
                                FitOptions.defaults(),
                                workers,
                                warning -> {})
                        .ranks,
                table.names(),
                workers);
    }

    /** Runs it. */
    public FitResult fit(Observations whole) {
        Optional<Model> template = options.template().map(model -> withVariables(model, whole));
        Observations table =
                template.map(model -> whole.select(model.variables())).orElse(whole);
        PreparedData data =
                new PreparedData(table, RowWeights.of(table), TieRule.of(options), options, workers, warnings::add);
        FittedMargins margins = FittedMargins.of(
                data,
                template.map(Model::margins).orElse(Map.of()),
                catalog.margins().all(),
                options,
                workers,
                warnings::add);
        Optional<ModelSelection.Result> selection = template.isPresent()
                ? Optional.empty()
                : Optional.of(
                        ModelSelection.choose(catalog, data.ranks, table.names(), options, workers, warnings::add));
        SpikeGuard.Result found = search(
                selection.map(ModelSelection.Result::state).orElseGet(() -> given(template.orElseThrow(), data.ranks)),
                data.ranks,
                template.isPresent());
        RankBias.Result estimate = RankBias.allowFor(
                found.state(),
                found.estimator().parameters(found.state().z()),
                found.data(),
                options.seed(),
                workers,
                warnings::add);
        FitState state = estimate.state();
        SearchWarnings.warn(
                found,
                Stream.concat(estimate.parameters().stream(), margins.parameters().stream())
                        .toList(),
                warnings::add);
        RowChecks.warn(table, workers, warnings::add);
        List<PairFit> pairs = PairComparison.of(state.model(), data.ranks, workers, warnings::add);
        Optional<GoodnessOfFit> test = options.goodnessOfFit() == 0
                ? Optional.empty()
                : Optional.of(
                        BootstrapTest.of(found.state(), data.ranks, options.goodnessOfFit(), options.seed(), workers));
        boolean full = state.method() == FitMethod.LIKELIHOOD;
        double value = Arrays.equals(state.z(), found.state().z())
                ? found.optimum().value()
                : found.estimator().value(state.z());
        return new FitResult(
                state.model().describe().toBuilder().margins(margins.byName()).build(),
                state.method(),
                data.ranks.rows,
                data.dropped,
                full || state.method() == FitMethod.PAIRWISE ? OptionalDouble.of(value) : OptionalDouble.empty(),
                full ? OptionalDouble.of(2 * (state.z().length - value)) : OptionalDouble.empty(),
                found.optimum().converged(),
                estimate.parameters(),
                margins.parameters(),
                selection.map(ModelSelection.Result::candidates).orElse(List.of()),
                pairs,
                test,
                warnings,
                data.ties,
                selection.map(ModelSelection.Result::independence));
    }

    static Model withVariables(Model template, Observations table) {
        for (String name : template.variables()) {
            if (!table.names().contains(name)) {
                throw InputErrors.at(
                        template.location("variables"),
                        "the data have no numeric column " + Names.quote(name) + ". "
                                + Names.suggest(name, table.names()));
            }
        }
        Model model = template.variables().isEmpty()
                ? template.toBuilder().variables(table.names()).build()
                : template;
        for (String name : Stream.concat(model.flip().stream(), model.margins().keySet().stream())
                .toList()) {
            if (!model.variables().contains(name)) {
                throw InputErrors.unknownVariable(
                        model.location(model.flip().contains(name) ? "flip" : "margins"), name, model.variables());
            }
        }
        return model;
    }

    /** A template at its first guess. */
    FitState given(Model template, PseudoObservations data) {
        List<String> names = template.variables();
        boolean[] flips = new boolean[names.size()];
        template.flip().forEach(name -> flips[names.indexOf(name)] = true);
        FitState state = FitState.of(new CompiledTemplate(template, catalog), flips, options.method(), data);
        if (names.size() <= MAX_SIGN_CHECK) {
            new TauMatrix(data.head(2000), workers).negative(flips, names).ifPresent(warnings::add);
        }
        return state;
    }

    /**
     * Searches to the end. A state that comes from a selection is near its optimum already, and needs no warming up.
     */
    SpikeGuard.Result search(FitState start, PseudoObservations data, boolean warmUp) {
        start.obstacle(data).ifPresent(obstacle -> {
            throw new InputException("the method " + start.method().name().toLowerCase(Locale.ROOT)
                    + " cannot fit this model: " + obstacle + ". Let the fit choose its method");
        });
        if (Math.max(data.rows, data.effectiveRows()) <= start.z().length) {
            throw new InputException("the data have " + data.rows + " complete rows for " + start.z().length
                    + " parameters. Add rows, or fix some parameters");
        }
        if (start.method() == FitMethod.TAU
                && !start.estimator(data, Estimator.PAIR_ROWS, options.seed(), workers)
                        .identifies(start.z())) {
            throw new InputException(
                    "Kendall's tau cannot tell this model's parameters apart. Fix some of them, or choose the method moments");
        }
        FitState warm = warmUp && start.method() == FitMethod.LIKELIHOOD && data.rows > 4 * WARM_UP_ROWS
                ? start.refitted(data.head(WARM_UP_ROWS), options.seed(), workers)
                : start;
        SpikeGuard.Result found = SpikeGuard.search(
                warm,
                data,
                Estimator.PAIR_ROWS,
                start.method() == FitMethod.PAIRWISE ? 1e-3 : 1e-5,
                MAX_STEPS,
                options.seed(),
                workers);
        if (!Double.isFinite(found.optimum().value())) {
            throw PluginFaults.notANumber(start.start(), "the likelihood at the start of the search");
        }
        return found;
    }
}
