package org.archimax.internal.fit;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.GoodnessOfFit;
import org.archimax.fit.HeldOutScore;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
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
import org.archimax.internal.fit.diagnostics.Verdict;
import org.archimax.internal.fit.margins.FittedMargins;
import org.archimax.internal.fit.scoring.HeldOutScores;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Restarts;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.search.Uncertainty;
import org.archimax.internal.fit.selection.ModelSelection;
import org.archimax.internal.fit.selection.SearchSettings;
import org.archimax.internal.fit.trees.TauTree;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Fitted;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.model.Sites;

/** One fit, as a chain of stages from the table to the result. It belongs to one thread. */
public record Fitter(Catalog catalog, FitOptions options, Workers workers) {
    /** The most variables whose signs are checked against a template's flips. The check takes every pair. */
    private static final int MAX_SIGN_CHECK = 300;

    /** The tree that the automatic fit starts from, with no families or parameters. */
    public static Node learnTree(Observations table, Workers workers) {
        if (table.names().size() < 2) {
            throw new InputException(
                    "a tree needs at least two numeric columns, and the data have only " + Names.list(table.names()));
        }
        PreparedData data = new PreparedData(table, RowWeights.of(table), TieRule.NONE, FitOptions.defaults(), workers);
        return new TauTree(data.observed, table.names(), true, workers).tree();
    }

    /**
     * The workers of a stage, which report its progress between two shares of the whole fit. With a goodness-of-fit
     * test, that test takes most of the time.
     */
    private Workers stage(double from, double to) {
        double end = options.goodnessOfFit() > 0 ? 0.3 : 1;
        return workers.part("fitting", from * end, to * end);
    }

    public FitResult fit(Observations whole) {
        Optional<Model> template = options.template().map(model -> placed(withVariables(model, whole)));
        Observations table = whole.select(template.map(Model::variables).orElse(whole.names()));
        options.sites()
                .filter(any -> template.isEmpty())
                .ifPresent(sites -> SpatialModels.requireApart(sites.select(table.names())));
        PreparedData data = new PreparedData(table, RowWeights.of(table), TieRule.of(options), options, stage(0, 0.02));
        PseudoObservations ranks = data.ranks;
        Map<String, Margin> stated = template.map(Model::margins).orElse(Map.of());
        FittedMargins margins = new FittedMargins(data, stated, catalog, options, stage(0.02, 0.05));
        ColumnFindings columns = new ColumnFindings(table, margins, workers);
        if (ranks.dimension == 1) {
            return ofOneColumn(data, template, margins, columns);
        }
        List<String> warnings = Lists.newArrayList(Iterables.concat(data.warnings, margins.warnings));
        Optional<ModelSelection> choice = template.isPresent()
                ? Optional.empty()
                : Optional.of(new ModelSelection(
                        catalog, table.names(), ranks, options, SearchSettings.STANDARD, stage(0.05, 0.6)));
        choice.ifPresent(made -> warnings.addAll(made.warnings));
        FitState start = choice.isPresent() ? choice.get().start() : given(template.orElseThrow(), ranks);
        boolean onlyPositive = start.start().isArchimax();
        if (choice.isEmpty() && onlyPositive && ranks.dimension <= MAX_SIGN_CHECK) {
            TauMatrix tau = new TauMatrix(ranks.head(2 * Tuning.SAMPLE_ROWS), workers);
            tau.negative(start.flips(), table.names()).ifPresent(warnings::add);
        }
        Fit searched = search(start, ranks, choice.isEmpty(), stage(choice.isPresent() ? 0.6 : 0.2, 0.7));
        Fit fit = Uncertainty.of(searched, ranks, ranks.effectiveRows(), options.seed(), stage(0.7, 0.85));
        FitState state = fit.state();
        PairComparison pairs = new PairComparison(state.model(), data.observed, stage(0.85, 0.9));
        Model.Builder model = state.model().describe().toBuilder().margins(margins.byName);
        FigureChecks figures = new FigureChecks(ModelCompiler.compile(model.build(), catalog), table, options, workers);
        List<String> remarks = new ArrayList<>();
        List<HeldOutScore> scores = List.of();
        if (options.heldOutScores() && ranks.effectiveRows() < HeldOutScores.MIN_ROWS) {
            remarks.add("It has no held-out score, because the rows are too few.");
        } else if (options.heldOutScores()) {
            TemplateScores templates = new TemplateScores(this, table, ranks);
            HeldOutScores held = choice.map(made -> made.scores(templates::rivals))
                    .orElseGet(() -> templates.of(template.orElseThrow(), searched.state(), remarks));
            scores = held.scores;
            remarks.addAll(held.lines);
        }
        choice.ifPresent(made -> remarks.addAll(made.remarks));
        Verdict verdict =
                new Verdict(state, ranks.effectiveRows(), remarks, pairs, figures.misses, columns.doubts, options);
        List<FittedParameter> parameters = fit.parameters();
        List.of(
                        Verdict.ofSearch(fit),
                        Verdict.ofParameters(Iterables.concat(parameters, columns.parameters)),
                        columns.warnings,
                        verdict.warnings)
                .forEach(warnings::addAll);
        stage(0.9, 1).progress("scoring", 1, 1);
        Optional<GoodnessOfFit> test = Optional.of(options.goodnessOfFit())
                .filter(count -> count > 0)
                .map(count -> BootstrapTest.of(
                        searched.state(), ranks, count, options.seed(), workers.part("fitting", 0.3, 1)));
        options.perYear().ifPresent(model::perYear);
        return new FitResult(
                model.fitted(verdict.fitted).build(),
                state.method(),
                ranks.rows,
                table.rows() - ranks.rows,
                state.isByLikelihood() ? OptionalDouble.of(fit.value()) : OptionalDouble.empty(),
                fit.aic(),
                fit.converged(),
                parameters,
                columns.parameters,
                choice.map(ModelSelection::candidates).orElse(List.of()),
                pairs.pairs,
                test,
                warnings,
                data.ties,
                choice.map(made -> made.independence),
                verdict.lines,
                scores,
                margins.choices,
                figures.checks,
                fit.covarianceOfParameters());
    }

    /** A table of one column has a margin and no copula. */
    private FitResult ofOneColumn(
            PreparedData data, Optional<Model> template, FittedMargins margins, ColumnFindings columns) {
        String name = Names.quote(data.table.names().get(0));
        if (margins.byName.isEmpty()
                || options.tail().isPresent()
                || template.flatMap(model -> model.frailty().or(model::stdf)).isPresent()) {
            throw new InputException("a copula needs at least two numeric columns, and the data have only " + name
                    + ". Add another, or fit its margin alone");
        }
        Model.Builder model = Model.builder()
                .variables(data.table.names())
                .margins(margins.byName)
                .fitted(new Fitted(
                        Math.round(data.ranks.effectiveRows()),
                        Fitted.Side.ALL,
                        0,
                        List.of(),
                        columns.doubts,
                        options.logReturns()));
        options.perYear().ifPresent(model::perYear);
        return new FitResult(
                model.build(),
                FitMethod.LIKELIHOOD,
                data.ranks.rows,
                data.table.rows() - data.ranks.rows,
                OptionalDouble.empty(),
                OptionalDouble.empty(),
                true,
                List.of(),
                columns.parameters,
                List.of(),
                List.of(),
                Optional.empty(),
                Lists.newArrayList(
                        Iterables.concat(margins.warnings, Verdict.ofParameters(columns.parameters), columns.warnings)),
                TieMethod.AVERAGE,
                Optional.empty(),
                List.of("The table has the one column " + name + ", so the model is its "
                        + margins.choices.get(0).family() + " margin."),
                List.of(),
                margins.choices,
                List.of());
    }

    /** A checked template with the sites of the options. */
    private Model placed(Model template) {
        if (!options.families().isEmpty() || !options.flips()) {
            throw new InputException(
                    "a template names its own families and flips. Leave out the template, or the choice of families and flips");
        }
        return withSites(template);
    }

    Model withSites(Model template) {
        Model model = options.sites().isEmpty()
                ? template
                : SpatialModels.withSites(template, options.sites().get(), catalog);
        Sites.in(new CompiledTemplate(model, catalog).describe()).ifPresent(SpatialModels::requireApart);
        return model;
    }

    static Model withVariables(Model template, Observations table) {
        List<String> known = table.names();
        for (String name : Iterables.filter(template.variables(), name -> !known.contains(name))) {
            String message = "the data have no numeric column " + Names.quote(name) + ". " + Names.suggest(name, known);
            throw InputErrors.at(template.location("variables"), message);
        }
        Model model = template.variables().isEmpty()
                ? template.toBuilder().variables(known).build()
                : template;
        for (String name : Iterables.concat(model.flip(), model.margins().keySet())) {
            if (!model.variables().contains(name)) {
                String key = model.flip().contains(name) ? "flip" : "margins";
                throw InputErrors.unknownVariable(model.location(key), name, model.variables());
            }
        }
        return model;
    }

    /** A template at its starting point. A free matrix that lists no groups gets the tree of its columns. */
    FitState given(Model template, PseudoObservations data) {
        CompiledTemplate compiled = new CompiledTemplate(template, catalog);
        for (FreeMatrix matrix : compiled.matrices) {
            if (matrix.tree().children().isEmpty()) {
                PseudoObservations own = data.head(Tuning.SAMPLE_ROWS).columns(matrix.columns);
                Node tree = new TauTree(own, matrix.variables(), true, workers).tree();
                compiled = new CompiledTemplate(matrix.withTree(compiled.describe(), tree), catalog);
            }
        }
        return FitState.of(compiled, FitState.flipsOf(template), options.method(), data);
    }

    /**
     * Maximises the objective, and on request checks the result from other starts. The automatic fit needs none, having
     * compared many other models.
     */
    Fit search(FitState start, PseudoObservations data, boolean restarts, Workers stage) {
        Optional<String> obstacle = MethodChoice.obstacle(start, data);
        if (obstacle.isPresent()) {
            boolean spans = !start.shrinkages().isEmpty() && start.method() == FitMethod.PAIRWISE;
            String remedy =
                    spans ? "Keep a free matrix's variables in one frailty node" : "Let the fit choose its method";
            throw new InputException("the method " + start.method().name().toLowerCase(Locale.ROOT)
                    + " cannot fit this model: " + obstacle.get() + ". " + remedy);
        }
        int parameters = start.template().free.size();
        if (Math.max(data.rows, data.effectiveRows()) <= parameters) {
            throw new InputException("the data have " + data.rows + " complete rows for " + parameters
                    + " parameters. Add rows, or fix some parameters");
        }
        FitState warm = start;

        if (start.isByWholeRows() && parameters > 0 && data.rows > Tuning.SANDWICH_ROWS) {
            PseudoObservations part = data.head(Tuning.PILOT_ROWS);
            warm = Fit.of(start, part, Tuning.CAREFUL, 0, stage.quiet()).state();
        }
        Fit found = Fit.of(warm, data, Tuning.FINAL, options.seed(), stage);
        if (!Double.isFinite(found.value())) {
            throw PluginFaults.notANumber(start.start(), "the likelihood at the start of the search");
        }
        return restarts ? Restarts.best(found, start, data, options.seed(), stage) : found;
    }
}
