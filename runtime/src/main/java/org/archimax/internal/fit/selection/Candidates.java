package org.archimax.internal.fit.selection;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.work.Workers;

/** Decides which models may be tried at all, and passes over those that a family refuses. Thread-safe. */
record Candidates(Templates templates, FitOptions options, SearchSettings settings, Set<String> warnings) {
    /** A model at the start of its search, with the work of one gradient. */
    record Prepared(Specification specification, FitState start, double work) {}

    /** The start of a model, unless the likelihood or the method that the user has asked for cannot fit it. */
    Optional<Prepared> prepare(Specification model, Optional<FitState> similar, Likelihood likelihood) {
        PseudoObservations rows = likelihood.rows();
        if (model.isCrossed() && !mayCross(model, rows.dimension)) {
            return Optional.empty();
        }
        FitState start = similar.map(state -> templates.start(model, state, rows))
                .orElseGet(() -> templates.start(model, Optional.of(likelihood.method()), rows));
        return Optional.of(new Prepared(model, start, likelihood.gradientCost(start)))
                .filter(prepared -> Double.isFinite(prepared.work) && suitsNamedMethod(start, rows));
    }

    /**
     * Whether a model's blocks may span frailty nodes. Its pairs are then simulated, which takes too long for many
     * variables, for a block with parameters for each variable or pair, and for the frailties of two-parameter
     * generators unless named.
     */
    private boolean mayCross(Specification model, int dimension) {
        Predicate<Variant> quick = generator -> generator.hasOneParameter()
                || options.families().contains(generator.family().name());
        return dimension <= settings.mostVariables()
                && model.frailties().variants().values().stream().allMatch(quick)
                && model.blocks().variants().values().stream().allMatch(Variant::isExchangeable);
    }

    /** Every model suits the method pairwise, because one without exact pairs is searched by binned ones. */
    boolean suitsNamedMethod(FitState state, PseudoObservations rows) {
        return options.method()
                .filter(named -> named != FitMethod.PAIRWISE)
                .flatMap(named -> MethodChoice.obstacle(state.by(named), rows))
                .isEmpty();
    }

    /** The results of some attempts, in their order. A plugin that fails gets a warning. */
    <T, R> List<R> each(List<T> tasks, Function<T, Optional<R>> attempt, Workers workers) {
        IntFunction<Optional<R>> guarded = k -> {
            try {
                return attempt.apply(tasks.get(k));
            } catch (InputException refused) {
                return Optional.empty();
            } catch (PluginException e) {
                warnings.add("a candidate was passed over: " + e.getMessage());
                return Optional.empty();
            }
        };
        return workers.map("", tasks.size(), guarded).stream()
                .flatMap(Optional::stream)
                .toList();
    }
}
