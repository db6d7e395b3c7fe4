package org.archimax.internal.fit;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.GoodnessOfFit;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeMatrix;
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
import org.archimax.internal.fit.diagnostics.Verdict;
import org.archimax.internal.fit.margins.FittedMargins;
import org.archimax.internal.fit.scoring.HeldOut;
import org.archimax.internal.fit.scoring.ModelForecast;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MatrixFit;
import org.archimax.internal.fit.search.RankBias;
import org.archimax.internal.fit.search.SearchEffort;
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

    /** Below so many rows, the bias of ranks in an entry of a free matrix can reach its standard error. */
    private static final int SHORT_FOR_MATRIX = 200;

    /**
     * Each value of the profile takes a search for every pair, so the shared parameters come from fewer pairs than
     * those of a tree.
     */
    private static final SearchEffort SHARED_PARAMETERS = new SearchEffort(Estimator.PAIR_ROWS / 2, 0.02, 50);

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
        FitState start =
                selection.map(ModelSelection.Result::state).orElseGet(() -> given(template.orElseThrow(), data.ranks));
        Function<int[], Node> learner = CacheBuilder.newBuilder()
                .build(CacheLoader.from((int[] columns) -> ModelSelection.learnTree(
                        data.ranks.columns(columns),
                        Arrays.stream(columns).mapToObj(table.names()::get).toList(),
                        workers)))::getUnchecked;
        boolean matrices = !FreeMatrix.in(start.template()).isEmpty();
        CopulaEstimate estimate =
                matrices ? withMatrices(start, data.ranks, learner) : plain(start, data.ranks, template.isPresent());
        FitState state = estimate.state();
        SearchWarnings.warn(
                estimate.converged(),
                Stream.concat(estimate.parameters().stream(), margins.parameters().stream())
                        .toList(),
                warnings::add);
        RowChecks.warn(table, workers, warnings::add);
        Model model =
                state.model().describe().toBuilder().margins(margins.byName()).build();
        PairComparison.Result pairs = PairComparison.of(state.model(), data.ranks, workers, warnings::add);
        Verdict verdict = new Verdict(model, estimate.remarks(), pairs, options);
        if (options.heldOutScores()) {
            score(matrices ? start : estimate.searched(), data.ranks, learner, selection, verdict);
        }
        selection.ifPresent(chosen -> verdict.lines.addAll(chosen.remarks()));
        Optional<GoodnessOfFit> test = options.goodnessOfFit() == 0
                ? Optional.empty()
                : Optional.of(BootstrapTest.of(
                        estimate.searched(), data.ranks, options.goodnessOfFit(), options.seed(), workers));
        boolean full = state.method() == FitMethod.LIKELIHOOD;
        return new FitResult(
                model,
                state.method(),
                data.ranks.rows,
                data.dropped,
                full || state.method() == FitMethod.PAIRWISE
                        ? OptionalDouble.of(estimate.value())
                        : OptionalDouble.empty(),
                full ? OptionalDouble.of(2 * (state.z().length - estimate.value())) : OptionalDouble.empty(),
                estimate.converged(),
                estimate.parameters(),
                margins.parameters(),
                selection.map(ModelSelection.Result::candidates).orElse(List.of()),
                pairs.pairs(),
                test,
                warnings,
                data.ties,
                selection.map(ModelSelection.Result::independence),
                verdict.lines,
                verdict.scores);
    }

    private CopulaEstimate plain(FitState start, PseudoObservations data, boolean warmUp) {
        SpikeGuard.Result found = search(start, data, warmUp);
        RankBias.Result estimate = RankBias.allowFor(
                found.state(),
                found.estimator().parameters(found.state().z()),
                found.data(),
                options.seed(),
                workers,
                warnings::add);
        SearchWarnings.warn(found, warnings::add);
        double[] z = estimate.state().z();
        return new CopulaEstimate(
                estimate.state(),
                found.state(),
                estimate.parameters(),
                Arrays.equals(z, found.state().z())
                        ? found.optimum().value()
                        : found.estimator().value(z),
                found.optimum().converged(),
                List.of());
    }

    private CopulaEstimate withMatrices(FitState start, PseudoObservations data, Function<int[], Node> learner) {
        if (options.method().filter(method -> method != FitMethod.PAIRWISE).isPresent()) {
            throw new InputException("a free matrix is fitted by pairs. Let the fit choose its method");
        }
        if (options.goodnessOfFit() > 0 && options.template().isPresent()) {
            throw new InputException(
                    "the goodness of fit of a free matrix cannot be tested. Leave out the test; the verdict scores the fit on held-out rows");
        }
        MatrixFit fit = MatrixFit.of(catalog, start.template(), start.flips(), data, SHARED_PARAMETERS, workers);
        if (!Double.isFinite(fit.optimum.value())) {
            throw PluginFaults.notANumber(start.start(), "the likelihood at the start of the search");
        }
        if (data.effectiveRows() < SHORT_FOR_MATRIX) {
            warnings.add(
                    "the table is short for a free matrix. Ranks then understate the strongest dependence, and the errors may be too small");
        }
        MatrixFit.Entries entries = fit.entries(learner);
        FitState state = entries.state();
        return new CopulaEstimate(
                state,
                state,
                entries.parameters(state),
                data.effectiveRows()
                        * data.dimension
                        * (data.dimension - 1)
                        / 2
                        * data.mean(new ModelForecast(state.model(), workers).ofPairs(data, workers))
                                .value(),
                fit.optimum.converged(),
                List.of("Each pair has a value of its own, pulled " + Math.round(100 * entries.shrinkage())
                        + "% of the way towards a tree."));
    }

    /** Fits the chosen structure to each half of the rows, and adds its scores on the other half to the verdict. */
    private void score(
            FitState state,
            PseudoObservations data,
            Function<int[], Node> learner,
            Optional<ModelSelection.Result> selection,
            Verdict verdict) {
        Optional<HeldOut> rows = HeldOut.of(data, workers);
        if (rows.isEmpty() || state.by(FitMethod.PAIRWISE).obstacle(data).isPresent()) {
            verdict.lines.add("It has no held-out score, because "
                    + (rows.isEmpty() ? "the rows are too few." : "some pairs have no exact density."));
            return;
        }
        HeldOut split = rows.get();
        HeldOut.Scores own = selection
                .flatMap(ModelSelection.Result::scores)
                .orElseGet(() -> split.scoreAll(half -> List.of(split.forecast(
                                MatrixFit.refitted(catalog, state, half, learner, options.seed(), workers)
                                        .model())))
                        .get(0));
        verdict.addScores(split, own);
        selection
                .flatMap(ModelSelection.Result::rival)
                .ifPresent(other -> verdict.addRival(split, own, other.description(), other.scores()));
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
        boolean[] flips = FitState.flipsOf(template);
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
                new SearchEffort(Estimator.PAIR_ROWS, start.method() == FitMethod.PAIRWISE ? 1e-3 : 1e-5, MAX_STEPS),
                options.seed(),
                workers);
        if (!Double.isFinite(found.optimum().value())) {
            throw PluginFaults.notANumber(start.start(), "the likelihood at the start of the search");
        }
        return found;
    }
}
