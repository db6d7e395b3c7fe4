package org.archimax.internal.evaluation;

import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.api.Stdf;
import org.archimax.fault.InputException;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.compiled.Submodels;
import org.archimax.internal.evaluation.closed.ModelTraits;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.integrals.FrailtyLattice;
import org.archimax.internal.evaluation.integrals.OneFrailtyQuadrature;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.text.InputErrors;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/**
 * Sorts the offers of the {@link Algorithm}s for a row. The plan, the cost of a likelihood and the description of a
 * method all follow from that list. Thread-safe.
 */
public final class Planner {
    /** A thread takes about a hundredth of a second of work at a time. */
    private static final double TASK_COST = Costs.SECOND / 100;

    private static final List<Algorithm> ALGORITHMS = List.of(Algorithm.values());

    public final ModelTraits traits;
    final CompiledModel model;

    /** The model in which each outer power is a frailty node of its own, and its lattice if it has one. */
    final Supplier<CompiledModel> apart;

    final Supplier<Optional<FrailtyLattice>> lattice;

    /** The model with its powers apart and with quick estimates in place of slow quadratures of ℓ. */
    final Supplier<CompiledModel> forSimulation;

    /** The sets of variables that are independent of each other. */
    final Supplier<List<int[]>> parts;

    final Supplier<Optional<OneFrailtyQuadrature>> quadrature;

    private final Function<int[], Planner> ofSubmodel;

    /**
     * Plans for a model whose logistic blocks have been rewritten as frailties, given the planners of its submodels.
     */
    Planner(CompiledModel model, Function<int[], Planner> ofSubmodel) {
        this.ofSubmodel = ofSubmodel;
        this.model = model;
        traits = new ModelTraits(model);
        parts = Suppliers.memoize(() -> Submodels.independentParts(model));
        quadrature = Suppliers.memoize(() -> OneFrailtyQuadrature.of(traits));
        apart = Suppliers.memoize(() -> LogisticFrailties.withPowersApart(model));
        forSimulation = Suppliers.memoize(() -> apart.get().rough().orElse(apart.get()));
        lattice = Suppliers.memoize(
                () -> traits.closedForm || !model.isArchimax() || !traits.exactStdf || !traits.canBeSampled()
                        ? Optional.empty()
                        : FrailtyLattice.of(apart.get()));
    }

    /** Whether the model has a closed form that can be differentiated by a row's values. */
    boolean closedFormApplies(RowPattern row) {
        return traits.closedForm && traits.hasPartials(row);
    }

    /** Whether the closed form gives every row of a batch at once, with no need to plan each. */
    boolean closedFormServes(Cells cells) {
        if (!traits.closedForm || !traits.exactStdf || cells.anyTwoSided()) {
            return false;
        }
        return traits.frailtiesOnly || !cells.anyValue() || (cells.allValues() && traits.hasDensity());
    }

    /** The plan of each row of a batch. Rows with one pattern share theirs. */
    List<List<Offer>> plans(Cells cells) {
        return cells.allValues()
                ? Collections.nCopies(cells.rows(), plan(traits.allValues()))
                : byPattern(cells, this::plan);
    }

    private static <T> List<T> byPattern(Cells cells, Function<RowPattern, T> of) {
        Map<BitSet, T> known = new HashMap<>();
        List<T> results = new ArrayList<>(cells.rows());
        for (int i = 0; i < cells.rows(); i++) {
            if (cells.repeatsIntervals(i)) {
                results.add(results.get(i - 1));
            } else {
                RowPattern row = new RowPattern(cells, i);
                results.add(known.computeIfAbsent(row.key(), key -> of.apply(row)));
            }
        }
        return results;
    }

    /**
     * The offers for a row, in the order in which to try them until one is accurate enough: by kind, and then by cost.
     */
    List<Offer> plan(RowPattern row) {
        List<Offer> offers = offers(row);
        if (offers.isEmpty() || offers.get(0).kind() != Offer.Kind.REDUCTION) {
            traits.obstacle(row).ifPresent(reason -> {
                throw InputErrors.at(model.location(model.hasNoBlocks() ? "frailty" : "stdf"), reason);
            });
        }
        if (offers.isEmpty()) {
            throw new InputException(
                    traits.canBeSampled()
                            ? "this likelihood would take too long, because one block has many values beside many intervals with two ends. Use a submodel, or leave some cells out"
                            : "this likelihood has no formula and must be simulated, but "
                                    + traits.sampling().description());
        }
        return offers;
    }

    private List<Offer> offers(RowPattern row) {
        List<Offer> offers = new ArrayList<>();
        for (Algorithm algorithm : ALGORITHMS) {
            Optional<Offer> offer = algorithm.offer(this, row);
            if (offer.isPresent() && offer.get().kind() == Offer.Kind.REDUCTION) {
                return List.of(offer.get());
            }
            offer.ifPresent(offers::add);
        }
        offers.sort(Comparator.comparing(Offer::kind).thenComparingDouble(Offer::cost));
        return offers;
    }

    /** The mean work for the exact likelihood of one of these rows; infinite if one of them has none. */
    public double exactCost(Cells cells) {
        return byPattern(cells, this::exactCost).stream().reduce(0.0, Double::sum) / cells.rows();
    }

    /** The work of one exact density. */
    public double densityCost() {
        return exactCost(traits.allValues());
    }

    /** The work of the offers up to the first that is usually enough. */
    private double exactCost(RowPattern row) {
        double cost = 0;
        for (Offer offer : offers(row)) {
            cost += offer.kind() == Offer.Kind.REDUCTION
                    ? offer.algorithm().submodels(this, row).stream()
                            .mapToDouble(part -> ofSubmodel.apply(part).exactCost(row.on(part)))
                            .sum()
                    : offer.kind() == Offer.Kind.EXACT ? offer.cost() : Double.POSITIVE_INFINITY;
            if (offer.usuallyEnough()) {
                return cost;
            }
        }
        return Double.POSITIVE_INFINITY;
    }

    /** How many rows like this one to give a thread at a time, so that slow rows are shared out evenly. */
    int taskRows(RowPattern row) {
        double cost = exactCost(row);
        return (int) Math.max(1, Math.min(traits.batchRows(row.values > 0), TASK_COST / cost));
    }

    /** How an operation is carried out at a point inside the cube. */
    public Method method(Operation operation) {
        return switch (operation) {
            case SAMPLE -> traits.sampling();
            case STDF -> stdfMethod();
            case DENSITY -> method(traits.allValues());
            case CDF -> method(RowPattern.of(model, Levels.between(0, 0.5)));
            case SURVIVAL -> method(RowPattern.of(model, Levels.between(0.5, 1)));
        };
    }

    private Method stdfMethod() {
        CompiledModel limit = model.withLimitsOfBlocks();
        String of = model.isArchimax() ? "" : "that of the extreme-value limit, as E is not max-stable; ";
        if (limit.exactStdf()) {
            return new Method(Method.Kind.EXACT, of + "closed form or deterministic quadrature");
        }
        boolean formula = limit.stdfBlocks.stream().allMatch(block -> block.generator instanceof Stdf);
        return new Method(
                Method.Kind.ESTIMATED,
                of + (formula ? "the family's randomised integration" : "simulation of E max x W"));
    }

    /**
     * The quick exact algorithm that is sure to give a result, or else the first and the last of the plan. A product is
     * described by its hardest part.
     */
    private Method method(RowPattern row) {
        Optional<String> obstacle = traits.obstacle(row);
        if (obstacle.isPresent()) {
            return new Method(Method.Kind.UNAVAILABLE, obstacle.get());
        }
        List<Offer> offers = offers(row);
        if (!offers.isEmpty() && offers.get(0).kind() == Offer.Kind.REDUCTION) {
            return offers.get(0).algorithm().submodels(this, row).stream()
                    .map(part -> ofSubmodel.apply(part).method(row.on(part)))
                    .max(Comparator.comparing(Method::kind)
                            .thenComparingInt(method -> method.description().length()))
                    .orElse(new Method(Method.Kind.EXACT, offers.get(0).description()));
        }
        Optional<Offer> sure = offers.stream()
                .filter(offer -> offer.kind() == Offer.Kind.EXACT
                        && offer.algorithm().alwaysEnds()
                        && (row.twoSided == 0 || offer.cost() <= Algorithm.MAX_QUICK_COST))
                .findFirst();
        if (sure.isPresent()) {
            return new Method(Method.Kind.EXACT, sure.get().description());
        }
        return offers.isEmpty() || (!traits.closedForm && !traits.canBeSampled())
                ? traits.sampling()
                : new Method(
                        Method.Kind.ESTIMATED,
                        Stream.of(offers.get(0), offers.get(offers.size() - 1))
                                .map(Offer::description)
                                .distinct()
                                .collect(Collectors.joining(", else ")));
    }
}
