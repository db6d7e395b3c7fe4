package org.archimax.internal.fit;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.data.TieRule;
import org.archimax.internal.fit.margins.FittedMargins;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Refits;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Fitted;
import org.archimax.model.Margin;
import org.archimax.model.Model;

/**
 * Fits a model's own structure again and again to reweighted data. The spread of any figure over these models is the
 * uncertainty of the fit.
 */
public final class FitBootstrap {
    private static final int MAX_REPLICATES = 10_000;

    private FitBootstrap() {}

    /**
     * The refitted models, margins included. Each keeps the model's trees, families, flips, matrices, outer powers and
     * bounds.
     */
    public static List<Model> of(
            Catalog catalog, Model fitted, Observations whole, FitOptions given, int replicates, Workers workers) {
        if (replicates < 2 || replicates > MAX_REPLICATES) {
            throw new InputException("the number of bootstrap replicates is " + replicates + ". Choose 2 to 10,000");
        }
        Model template = Fitter.withVariables(CompiledTemplate.freed(fitted, false), whole);
        Map<String, Margin> margins = new LinkedHashMap<>(fitted.margins());
        margins.replaceAll((name, margin) -> FittedMargins.freed(name, margin, catalog));
        Observations table = whole.select(fitted.variables());
        FitOptions options = asFitted(fitted, given.withMargins("uniform"));
        Workers quiet = workers.quiet();
        PreparedData plain = new PreparedData(table, RowWeights.of(table), TieRule.of(given), options, quiet);
        // This checks the bounds and the families once, on the data as they are.
        FittedMargins unused = new FittedMargins(plain, margins, catalog, options, quiet);
        Fitter fitter = new Fitter(catalog, options, workers);
        FitState first = fitted.variables().size() == 1
                ? FitState.at(
                        new CompiledTemplate(fitted, catalog), new boolean[1], FitMethod.LIKELIHOOD, new double[0])
                : fitter.given(template, plain.ranks);
        boolean copulaIsFixed =
                first.z().length == 0 && first.template().estimated.isEmpty();
        FitState centre = copulaIsFixed
                ? first
                : fitter.search(first, plain.ranks, true, quiet).state();
        return Refits.run("refitting", centre, replicates, options.seed(), workers, one -> {
            RowWeights weights = plain.weights.perturbed(one.random());
            PreparedData data = new PreparedData(table, weights, TieRule.of(given), options, quiet);
            Model copula = (copulaIsFixed ? centre : one.fit(data.ranks, Tuning.CAREFUL))
                    .model()
                    .describe();
            FittedMargins refitted = new FittedMargins(data, margins, catalog, options, quiet);
            return copula.toBuilder().margins(refitted.byName).build();
        });
    }

    /** The options with the tail that the model remembers, unless they name one. */
    private static FitOptions asFitted(Model model, FitOptions options) {
        Fitted fitted = model.fitted().orElse(null);
        if (fitted == null || fitted.side() == Fitted.Side.ALL || options.tail().isPresent()) {
            return options;
        }
        return fitted.side() == Fitted.Side.LOWER
                ? options.withLowerTail(fitted.tail())
                : options.withUpperTail(fitted.tail());
    }
}
