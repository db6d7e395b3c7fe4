package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Function;
import org.archimax.fault.InputException;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitOptions;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.diagnostics.IndependenceTest;
import org.archimax.internal.fit.scoring.Folds;
import org.archimax.internal.fit.scoring.HeldOutScores;
import org.archimax.internal.fit.scoring.Validated;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.trees.TauTree;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.result.Estimate;

/**
 * The automatic choice of a model. Independence wins unless a permutation test rejects it. Otherwise the
 * {@link FinalChoice} takes one of the {@link Finalists}.
 */
public final class ModelSelection {
    /** The limit of a free matrix. */
    public static final int MAX_VARIABLES = 200;

    /** The p-value of the test of independence. */
    public final Estimate independence;

    /** What the verdict should add, and what the user should be warned of. */
    public final List<String> remarks = new ArrayList<>();

    public final Set<String> warnings = new ConcurrentSkipListSet<>();

    private final PseudoObservations data;
    private final FitOptions options;
    private final SearchSettings settings;
    private final Families families;
    private final TauTree tau;
    private final Templates templates;
    private final Finalists source;
    private final List<Finalist> finalists;
    private final Finalist winner;

    /** Chooses the flips, the trees and the families. */
    public ModelSelection(
            Catalog catalog,
            List<String> names,
            PseudoObservations data,
            FitOptions options,
            SearchSettings settings,
            Workers progress) {
        if (names.size() > MAX_VARIABLES) {
            throw new InputException("the automatic fit has a limit of 200 columns, and the data have " + names.size()
                    + ". Choose columns, or give a template");
        }
        this.data = data;
        this.options = options;
        this.settings = settings;
        Workers workers = progress.quiet();
        families = new Families(catalog, names.size(), options, settings);
        tau = new TauTree(data, names, options.flips(), workers);
        templates = new Templates(catalog, tau, options.sites());
        source = new Finalists(data, families, new Candidates(templates, options, settings, warnings), workers);
        independence = IndependenceTest.pValue(data, options.seed(), workers);
        List<Finalist> found = independence.value() <= IndependenceTest.LEVEL ? source.find(progress) : List.of();
        finalists = found.isEmpty() ? List.of(source.asTemplate(Specification.INDEPENDENCE)) : found;
        winner = choose(finalists, settings);
        warnings.addAll(families.warnings);
        warnOfSigns();
        remarkOnLimits();
    }

    private static Finalist choose(List<Finalist> simplestFirst, SearchSettings settings) {
        return FinalChoice.of(
                simplestFirst, (one, other) -> one.validated().leadOver(other.validated()), settings.evidence());
    }

    private void warnOfSigns() {
        Specification model = winner.specification();
        tau.noteOn(tau.names.stream().filter(model::flips).toList()).ifPresent(warnings::add);
        if (model.isArchimax() && !model.groups().isEmpty()) {
            tau.tau.negative(winner.state().flips(), tau.names).ifPresent(warnings::add);
        }
    }

    private void remarkOnLimits() {
        if (!source.searches.isEmpty() && data.dimension > settings.mostVariables()) {
            String named = ", and these families, which FitOptions.withFamilies can name: "
                    + String.join(", ", families.leftOut);
            remarks.add("With more than " + settings.mostVariables()
                    + " variables, the search left out crossed trees and blocks across sectors"
                    + (families.leftOut.isEmpty() ? "" : named) + ".");
        }
        List<String> cut = source.searches.stream()
                .flatMap(search -> search.incomplete.stream())
                .map(Move::description)
                .distinct()
                .toList();
        if (!cut.isEmpty()) {
            remarks.add("The search reached its limit on work, and tried only some of these: " + String.join("; ", cut)
                    + ".");
        }
    }

    /** The chosen template, at the start of its own search on all rows. */
    public FitState start() {
        FitState state = winner.state().template().estimated.isEmpty()
                ? templates.start(winner.specification(), winner.state(), data)
                : winner.state();
        return state.by(options.method()
                .filter(named -> MethodChoice.obstacle(state.by(named), data).isEmpty())
                .orElseGet(() -> MethodChoice.best(state, data)));
    }

    /**
     * The held-out scores of the winner, beside those of the baselines and of the best Archimax copula and of some
     * rivals.
     */
    public HeldOutScores scores(Function<Folds, Map<String, Validated>> rivals) {
        Map<String, Validated> others = new LinkedHashMap<>();
        families.baselines.forEach((block, name) -> {
            Specification model = Baselines.alone(block, tau);
            Optional<Finalist> known =
                    finalists.stream().filter(finalist -> finalist.is(model)).findFirst();
            others.put(name, known.orElseGet(() -> source.asTemplate(model)).validated());
        });
        bestArchimax().ifPresent(best -> others.put(HeldOutScores.BEST_ARCHIMAX, best.validated()));
        HeldOutScores scores = new HeldOutScores(winner.validated(), others, rivals.apply(source.folds));
        bestArchimax()
                .ifPresent(best -> scores.lines.add("The best Archimax copula found is "
                        + best.specification().describe(tau)
                        + "; FitOptions.withFamilies(archimax) searches that class alone."));
        return scores;
    }

    /** The best Archimax copula, unless the winner is one. */
    private Optional<Finalist> bestArchimax() {
        List<Finalist> archimax = finalists.stream()
                .filter(finalist -> finalist.specification().isArchimax())
                .toList();
        return archimax.isEmpty() || archimax.contains(winner)
                ? Optional.empty()
                : Optional.of(choose(archimax, settings));
    }

    /** The winner and the other finalists with their held-out scores, and then the models of each search. */
    public List<Candidate> candidates() {
        List<Candidate> all = new ArrayList<>();
        for (Finalist finalist : finalists) {
            all.add(finalist.validated().candidate(finalist.specification().describe(tau), finalist.equals(winner)));
        }
        all.sort(Comparator.<Candidate, Boolean>comparing(one -> !one.chosen()).thenComparingDouble(Candidate::score));
        source.searches.forEach(search -> all.addAll(search.candidates()));
        return all;
    }
}
