package org.archimax.internal.fit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.GoodnessOfFit;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.SpatialModels;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.data.TieRule;
import org.archimax.internal.fit.diagnostics.BootstrapTest;
import org.archimax.internal.fit.diagnostics.FigureChecks;
import org.archimax.internal.fit.diagnostics.PairComparison;
import org.archimax.internal.fit.diagnostics.RowChecks;
import org.archimax.internal.fit.diagnostics.SearchWarnings;
import org.archimax.internal.fit.diagnostics.Verdict;
import org.archimax.internal.fit.margins.FittedMargins;
import org.archimax.internal.fit.scoring.HeldOut;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Refits;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.selection.ModelSelection;
import org.archimax.internal.fit.selection.Structure;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.model.Sites;

/** One fit, as a chain of stages from the table to the result. It belongs to one thread. */
public final class Fitter {
    /** The one task whose progress a fit reports. */
    private static final String TASK = "fitting";

    /** The most variables whose signs are checked against a template's flips. The check takes every pair. */
    private static final int MAX_SIGN_CHECK = 300;

    /** The most columns with intervals on which a template is scored, because the yardsticks then fit every pair alone. */
    private static final int MAX_SCORED_COARSE_COLUMNS = 20;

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
        PreparedData data = new PreparedData(
                table, RowWeights.of(table), TieRule.NONE, FitOptions.defaults(), workers, warning -> {});
        return Structure.of(data.ranks, table.names(), true, workers).tree();
    }

    /** Runs it. The numbers are the shares of the time that usually lie before and after each stage. */
    public FitResult fit(Observations whole) {
        Optional<Model> template = options.template()
                .map(model -> withVariables(model, whole))
                .map(model -> options.sites()
                        .map(sites -> SpatialModels.withSites(model, sites, catalog))
                        .orElse(model));
        if (template.isPresent() && (!options.families().isEmpty() || !options.flips())) {
            throw new InputException(
                    "a template names its own families and flips. Leave out the template, or the choice of families and flips");
        }
        Observations table =
                template.map(model -> whole.select(model.variables())).orElse(whole);
        (template.isPresent()
                        ? Sites.in(new CompiledTemplate(template.get(), catalog).describe())
                        : options.sites().map(sites -> sites.select(table.names())))
                .ifPresent(SpatialModels::requireApart);
        PreparedData data = new PreparedData(
                table, RowWeights.of(table), TieRule.of(options), options, workers.part(TASK, 0, 0.02), warnings::add);
        FittedMargins margins = FittedMargins.of(
                data,
                template.map(Model::margins).orElse(Map.of()),
                catalog.margins().all(),
                options,
                workers.part(TASK, 0.02, 0.05),
                warnings::add);
        Optional<HeldOut> split = HeldOut.of(data.ranks);
        double end = options.goodnessOfFit() > 0 ? 0.3 : 1;
        double chosenAt = end * (template.isPresent() ? 0.2 : 0.6);
        Optional<ModelSelection> selection = template.isPresent()
                ? Optional.empty()
                : Optional.of(new ModelSelection(
                        catalog, table.names(), split.map(HeldOut::training).orElse(data.ranks), options, workers));
        Optional<ModelSelection.Result> chosen =
                selection.map(race -> race.choose(data.ranks, workers.part(TASK, 0.05, chosenAt), warnings::add));
        FitState start =
                chosen.map(ModelSelection.Result::state).orElseGet(() -> given(template.orElseThrow(), data.ranks));
        if (template.isPresent()
                && table.names().size() <= MAX_SIGN_CHECK
                && start.start().copulaBlocks.isEmpty()) {
            new TauMatrix(data.ranks.head(2 * Tuning.SAMPLE_ROWS), workers.quiet())
                    .negative(start.flips(), table.names())
                    .ifPresent(warnings::add);
        }
        Fit searched = search(start, data.ranks, workers.part(TASK, chosenAt, 0.7 * end));
        Fit fit = Refits.allowingForBias(
                searched,
                data.ranks,
                data.ranks.effectiveRows(),
                options.seed(),
                workers.part(TASK, 0.7 * end, 0.85 * end));
        FitState state = fit.state();
        List<FittedParameter> parameters = fit.parameters().get();
        warnings.addAll(fit.warnings());
        SearchWarnings.warn(
                fit.converged(),
                Stream.concat(parameters.stream(), margins.parameters().stream())
                        .toList(),
                warnings::add);
        RowChecks.warn(table, workers, warnings::add);
        PairComparison.Result pairs =
                PairComparison.of(state.model(), data.ranks, workers.part(TASK, 0.85 * end, 0.9 * end), warnings::add);
        Model model =
                state.model().describe().toBuilder().margins(margins.byName()).build();
        FigureChecks figures = new FigureChecks(ModelCompiler.compile(model, catalog), table, options, workers);
        Verdict verdict = new Verdict(
                state, chosen.map(ModelSelection.Result::remarks).orElse(List.of()), pairs, figures.misses, options);
        if (options.heldOutScores() && split.isEmpty()) {
            verdict.lines.add("It has no held-out score, because the rows are too few.");
        } else if (options.heldOutScores()) {
            Workers scoring = workers.part(TASK, 0.9 * end, end);
            chosen.ifPresentOrElse(
                    result -> score(
                            result.trained().get(), split.orElseThrow(), selection.orElseThrow(), verdict, scoring),
                    () -> scoreTemplate(
                            template.orElseThrow(), searched.state(), split.orElseThrow(), verdict, scoring));
        }
        Optional<GoodnessOfFit> test = options.goodnessOfFit() == 0
                ? Optional.empty()
                : Optional.of(BootstrapTest.of(
                        searched.state(),
                        data.ranks,
                        options.goodnessOfFit(),
                        options.seed(),
                        workers.part(TASK, end, 1)));
        boolean full = state.method() == FitMethod.LIKELIHOOD;
        return new FitResult(
                verdict.noteIn(model, Math.round(data.ranks.effectiveRows())),
                state.method(),
                data.ranks.rows,
                data.dropped,
                full || state.method() == FitMethod.PAIRWISE ? OptionalDouble.of(fit.value()) : OptionalDouble.empty(),
                full ? OptionalDouble.of(2 * (state.parameters() - fit.value())) : OptionalDouble.empty(),
                fit.converged(),
                parameters,
                margins.parameters(),
                chosen.map(ModelSelection.Result::candidates).orElse(List.of()),
                pairs.pairs(),
                test,
                warnings,
                data.ties,
                chosen.map(ModelSelection.Result::independence),
                verdict.lines,
                verdict.scores,
                margins.choices(),
                figures.checks);
    }

    /** Fits a template to the training rows, and scores it. Of a very wide table, it scores evenly spread columns. */
    private void scoreTemplate(Model template, FitState fitted, HeldOut split, Verdict verdict, Workers scoring) {
        PseudoObservations training = split.training();
        FitState start = fitted.shrinkages().isEmpty()
                ? fitted
                : given(template, training).by(fitted.method());
        FitState trained = Fit.of(start, training, Tuning.CAREFUL, options.seed(), workers.quiet())
                .state();
        int d = training.dimension;
        int count = Math.min(d, training.hasIntervals() ? MAX_SCORED_COARSE_COLUMNS : ModelSelection.MAX_VARIABLES);
        int[] columns = IntStream.range(0, count).map(k -> k * d / count).toArray();
        if (count < d) {
            Model part = trained.model().submodel(columns).describe();
            trained = FitState.at(
                    new CompiledTemplate(part, catalog), FitState.flipsOf(part), FitMethod.PAIRWISE, new double[0]);
            verdict.lines.add("The held-out scores take " + count + " of the variables.");
        }
        HeldOut part = new HeldOut(training.columns(columns), split.scored().columns(columns));
        FitOptions plain = FitOptions.defaults().withSeed(options.seed());
        score(
                trained,
                part,
                new ModelSelection(catalog, trained.start().names, part.training(), plain, workers),
                verdict,
                scoring);
    }

    private static void score(
            FitState trained, HeldOut split, ModelSelection selection, Verdict verdict, Workers workers) {
        split.score(trained, workers)
                .ifPresentOrElse(
                        own -> {
                            Map<String, HeldOut.Scores> others = new LinkedHashMap<>();
                            selection
                                    .yardsticks(workers)
                                    .forEach((name, state) ->
                                            split.score(state, workers).ifPresent(found -> others.put(name, found)));
                            verdict.addScores(split.scored(), own, others);
                        },
                        () -> verdict.lines.add("It has no held-out score, because some pairs have no exact density."));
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

    /** A template at its first guess. A free matrix that lists no groups gets the tree of its columns. */
    FitState given(Model template, PseudoObservations data) {
        CompiledTemplate compiled = new CompiledTemplate(template, catalog);
        for (FreeMatrix matrix : compiled.matrices) {
            if (matrix.tree().children().isEmpty()) {
                Node tree = Structure.of(
                                data.head(Tuning.SAMPLE_ROWS).columns(matrix.columns),
                                matrix.variables(),
                                true,
                                workers)
                        .tree();
                compiled = new CompiledTemplate(matrix.withTree(compiled.describe(), tree), catalog);
            }
        }
        return FitState.of(compiled, FitState.flipsOf(template), options.method(), data);
    }

    /** Searches to the end. */
    Fit search(FitState start, PseudoObservations data, Workers stage) {
        MethodChoice.obstacle(start, data).ifPresent(obstacle -> {
            throw new InputException("the method " + start.method().name().toLowerCase(Locale.ROOT)
                    + " cannot fit this model: " + obstacle
                    + (start.shrinkages().isEmpty() || start.method() != FitMethod.PAIRWISE
                            ? ". Let the fit choose its method"
                            : ". Keep a free matrix's variables in one frailty node"));
        });
        int parameters = start.template().free.size();
        if (Math.max(data.rows, data.effectiveRows()) <= parameters) {
            throw new InputException("the data have " + data.rows + " complete rows for " + parameters
                    + " parameters. Add rows, or fix some parameters");
        }
        if (start.method() == FitMethod.TAU
                && !start.estimator(data, Tuning.PAIR_ROWS, options.seed(), stage)
                        .identifies(start.z())) {
            throw new InputException(
                    "Kendall's tau cannot tell this model's parameters apart. Fix some of them, or choose the method moments");
        }
        // A search on a part of a long table saves most of the steps on all of it.
        FitState warm = options.template().isPresent()
                        && start.method() == FitMethod.LIKELIHOOD
                        && data.rows > Tuning.SANDWICH_ROWS
                ? Fit.of(
                                start,
                                data.head(Tuning.SANDWICH_ROWS / Tuning.ROUND_GROWTH),
                                Tuning.CAREFUL,
                                options.seed(),
                                stage.quiet())
                        .state()
                : start;
        Fit found = Fit.of(warm, data, Tuning.FINAL, options.seed(), stage);
        if (!Double.isFinite(found.value())) {
            throw PluginFaults.notANumber(start.start(), "the likelihood at the start of the search");
        }
        return found;
    }
}
