package org.archimax.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.diagnostics.Diagnostics;
import org.archimax.internal.fit.margins.EmpiricalKnots;
import org.archimax.internal.fit.margins.MarginLikelihood;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.selection.ModelSelection;
import org.archimax.internal.fit.selection.TreeLearner;
import org.archimax.internal.margins.MarginFamily;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;

/** One fit, from the table to the result. */
public final class Fitter {
    private static final int WARM_UP_ROWS = 4000;
    /** Beyond this many variables, the signs of all pairs are not checked against a template's flips. */
    private static final int MAX_SIGN_CHECK = 300;

    private final Catalog catalog;
    private final FitOptions options;
    private final Workers workers;
    private final List<String> warnings = new ArrayList<>();
    private final List<Candidate> candidates = new ArrayList<>();

    /** Prepares one fit. */
    public Fitter(Catalog catalog, FitOptions options, Workers workers) {
        this.catalog = catalog;
        this.options = options;
        this.workers = workers;
    }

    /** Runs it. */
    public FitResult fit(Observations table) {
        Optional<Model> template = options.template().map(model -> withVariables(model, table));
        PreparedData data = new PreparedData(
                template.map(model -> table.select(model.variables())).orElse(table),
                options.seed(),
                workers,
                warnings);
        List<FittedParameter> marginParameters = new ArrayList<>();
        Map<String, Margin> margins =
                margins(data.table, template.map(Model::margins).orElse(Map.of()), marginParameters);
        FitState choice =
                template.isPresent() ? given(template.get(), data.ranks) : learnt(data.table.names(), data.ranks);
        int n = data.ranks.rows;
        if (n <= choice.z().length) {
            throw new InputException("the data have " + n + " complete rows for " + choice.z().length
                    + " parameters. Add rows, or fix some parameters");
        }
        Estimator estimator = choice.estimator(data.ranks, Estimator.PAIR_ROWS, options.seed(), workers);
        if (choice.method() == FitMethod.TAU && !estimator.identifies(choice.z())) {
            throw new InputException(
                    "Kendall's tau cannot tell this model's parameters apart. Fix some of them, or choose the method moments");
        }
        if (choice.method() == FitMethod.LIKELIHOOD && n > 4 * WARM_UP_ROWS && template.isPresent()) {
            choice = choice.at(choice.estimator(data.ranks.head(WARM_UP_ROWS), 0, 0, workers)
                    .maximise(choice.z(), 0.01, 100)
                    .z());
        }
        Estimator.Optimum optimum =
                estimator.maximise(choice.z(), choice.method() == FitMethod.PAIRWISE ? 1e-3 : 1e-5, 200);
        if (!Double.isFinite(optimum.value())) {
            throw PluginFaults.notANumber(choice.start(), "the likelihood at the start of the search");
        }
        choice = choice.at(optimum.z());
        List<FittedParameter> parameters = estimator.parameters(optimum.z());
        warn(
                estimator,
                optimum,
                Stream.concat(parameters.stream(), marginParameters.stream()).toList());
        Model model = choice.model().describe().toBuilder().margins(margins).build();
        boolean full = choice.method() == FitMethod.LIKELIHOOD;
        return new FitResult(
                model,
                choice.method(),
                n,
                data.dropped,
                full || choice.method() == FitMethod.PAIRWISE
                        ? OptionalDouble.of(optimum.value())
                        : OptionalDouble.empty(),
                full ? OptionalDouble.of(2 * (parameters.size() - optimum.value())) : OptionalDouble.empty(),
                optimum.converged(),
                parameters,
                marginParameters,
                candidates,
                Diagnostics.pairs(choice.model(), data.ranks, workers),
                options.goodnessOfFit() == 0
                        ? Optional.empty()
                        : Optional.of(
                                Diagnostics.test(choice, data.ranks, options.goodnessOfFit(), options.seed(), workers)),
                warnings);
    }

    private static Model withVariables(Model template, Observations table) {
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
        Stream.concat(model.flip().stream(), model.margins().keySet().stream())
                .filter(name -> !model.variables().contains(name))
                .findFirst()
                .ifPresent(name -> {
                    throw InputErrors.unknownVariable(
                            model.location(model.flip().contains(name) ? "flip" : "margins"), name, model.variables());
                });
        return model;
    }

    private FitState given(Model template, PseudoObservations data) {
        List<String> names = template.variables();
        boolean[] flips = new boolean[names.size()];
        template.flip().forEach(name -> flips[names.indexOf(name)] = true);
        FitState choice = suited(FitState.of(template, catalog, flips, options.method(), data));
        if (names.size() <= MAX_SIGN_CHECK) {
            new TauMatrix(data.head(2000), workers).negative(flips, names).ifPresent(warnings::add);
        }
        return choice;
    }

    private static FitState suited(FitState choice) {
        Estimator.obstacle(choice.start(), choice.method()).ifPresent(obstacle -> {
            throw new InputException("the method " + choice.method().name().toLowerCase(Locale.ROOT)
                    + " cannot fit this model: " + obstacle + ". Let the fit choose its method");
        });
        return choice;
    }

    private FitState learnt(List<String> names, PseudoObservations data) {
        if (names.size() > ModelSelection.MAX_VARIABLES) {
            throw new InputException("the automatic fit has a limit of 200 columns, and the data have " + names.size()
                    + ". Choose columns, or give a template");
        }
        TauMatrix matrix = new TauMatrix(data, workers);
        boolean[] flips = matrix.flips();
        matrix.negative(flips, names).ifPresent(warnings::add);
        ModelSelection selection = new ModelSelection(catalog, data, options.seed(), workers);
        FitState choice = selection.choose(
                names,
                TreeLearner.learn(matrix, flips, names, workers),
                flips,
                options.method().equals(Optional.of(FitMethod.PAIRWISE)),
                warnings);
        candidates.addAll(selection.candidates);
        List<String> opposed = IntStream.range(0, flips.length)
                .filter(j -> flips[j])
                .mapToObj(names::get)
                .toList();
        if (!opposed.isEmpty()) {
            warnings.add(Names.list(opposed) + (opposed.size() == 1 ? " is" : " are")
                    + " negatively dependent on the other columns, so the model flips "
                    + (choice.model().describe().flip().containsAll(opposed) ? "" : "the others: ")
                    + Names.list(choice.model().describe().flip()));
        }
        return suited(options.method().map(choice::by).orElse(choice));
    }

    private Map<String, Margin> margins(Observations table, Map<String, Margin> given, List<FittedParameter> fitted) {
        List<String> names = table.names().stream()
                .filter(name -> given.containsKey(name) || !options.margins().equals("uniform"))
                .toList();
        List<List<FittedParameter>> estimates = names.stream()
                .<List<FittedParameter>>map(name -> new ArrayList<>())
                .toList();
        List<Margin> complete = workers.map("fitting margins", names.size(), j -> {
            String name = names.get(j);
            Margin margin = given.getOrDefault(name, Margin.of(options.margins()));
            MarginFamily family = MarginFamily.of(name, margin);
            double[] sorted = table.column(name);
            Arrays.sort(sorted);
            if (family.hasKnots()) {
                return EmpiricalKnots.complete(
                        name, margin, family == MarginFamily.EMPIRICAL_GPD, sorted, estimates.get(j));
            }
            if (margin.parameters().names().size() < family.parameters().size()) {
                for (FittedParameter parameter :
                        new MarginLikelihood(name, family, margin.parameters(), sorted).maximise()) {
                    margin = margin.with(parameter.name(), parameter.estimate());
                    estimates.get(j).add(MarginLikelihood.renamed(parameter, name, ""));
                }
            }
            return margin;
        });
        estimates.forEach(fitted::addAll);
        Map<String, Margin> margins = new LinkedHashMap<>();
        names.forEach(name -> margins.put(name, complete.get(margins.size())));
        return margins;
    }

    private void warn(Estimator estimator, Estimator.Optimum optimum, List<FittedParameter> parameters) {
        if (!optimum.converged()) {
            warnings.add(
                    "the search did not converge, so the estimates may not be the best. Simplify the model, or fix some parameters");
        }
        List<String> boundary = parameters.stream()
                .filter(FittedParameter::atBoundary)
                .map(FittedParameter::name)
                .toList();
        if (!boundary.isEmpty()) {
            warnings.add(
                    "on a boundary, at the end of its range or at its parent's value, and so without a standard error: "
                            + Names.list(boundary));
        }
        List<String> undetermined = parameters.stream()
                .filter(p -> !p.atBoundary() && p.standardError().isEmpty())
                .map(FittedParameter::name)
                .toList();
        if (!undetermined.isEmpty()) {
            warnings.add("no standard error for " + Names.list(undetermined)
                    + ": the data do not determine all of them at once. Fix one, or simplify the model");
        }
        long d = estimator.template.describe().variables().size();
        if (estimator.method != FitMethod.LIKELIHOOD && estimator.pairsUsed() < d * (d - 1) / 2) {
            warnings.add("to bound the time, the method used " + estimator.pairsUsed() + " of the " + d * (d - 1) / 2
                    + " pairs, from every pair of groups");
        }
    }

    /** The tree that the automatic fit starts from, with no families or parameters. */
    public static Node learnTree(Observations table, Workers workers) {
        TauMatrix matrix = new TauMatrix(new PreparedData(table, 1, workers, new ArrayList<>()).ranks, workers);
        return TreeLearner.learn(matrix, matrix.flips(), table.names(), workers);
    }
}
