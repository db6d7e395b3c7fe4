package org.archimax.internal.evaluation;

import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.api.Stdf;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.evaluation.closed.ModelTraits;
import org.archimax.internal.evaluation.integrals.FrailtyLattice;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.text.InputErrors;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/** Sorts the offers of the {@link Algorithm}s for a row. The plan, the cost of a likelihood and the description of a method all follow from that list. Thread-safe. */
public final class Planner {
    /** Rows with more two-sided cells than this are slow enough to be shared out among the threads one by one. */
    private static final int FEW_TWO_SIDED = 6;

    private static final List<Algorithm> ALGORITHMS = List.of(Algorithm.values());

    public final ModelTraits traits;
    final CompiledModel model;

    /** The model with its powers apart, and its lattice if it has one. */
    final Supplier<CompiledModel> apart;

    final Supplier<Optional<FrailtyLattice>> lattice;

    /** Plans for a model whose logistic blocks have been rewritten as frailties. */
    Planner(CompiledModel model) {
        this.model = model;
        traits = new ModelTraits(model);
        apart = Suppliers.memoize(() -> LogisticFrailties.withPowersApart(model));
        lattice = Suppliers.memoize(() -> traits.closedForm || !traits.exactStdf || !traits.canBeSampled()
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

    /** The offers for a row, in the order in which to try them until one is accurate enough: by kind, and then by cost. */
    List<Offer> plan(RowPattern row) {
        List<Offer> offers = offers(row);
        if (offers.isEmpty() || offers.get(0).kind() != Offer.Kind.REDUCTION) {
            traits.obstacle(row).ifPresent(reason -> {
                throw InputErrors.at(model.location(model.blocks.isEmpty() ? "frailty" : "stdf"), reason);
            });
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
        double total = 0;
        for (int i = 0; i < cells.rows() && Double.isFinite(total); i++) {
            total += exactCost(new RowPattern(cells, i));
        }
        return total / cells.rows();
    }

    /** The work of one exact density. */
    public double densityCost() {
        return exactCost(traits.allValues());
    }

    /** The work of the offers up to the first that is usually enough. */
    private double exactCost(RowPattern row) {
        double cost = 0;
        for (Offer offer : offers(row)) {
            cost += isExact(offer) || offer.kind() == Offer.Kind.REDUCTION ? offer.cost() : Double.POSITIVE_INFINITY;
            if (offer.usuallyEnough()) {
                return cost;
            }
        }
        return Double.POSITIVE_INFINITY;
    }

    /** Whether an offer's result is right to rounding where it converges. */
    boolean isExact(Offer offer) {
        return offer.kind() == Offer.Kind.EXACT && traits.exactStdf;
    }

    /** How many rows like this one to give a thread at a time, so that slow rows are shared out evenly. */
    int taskRows(RowPattern row) {
        if (row.twoSided > FEW_TWO_SIDED || offers(row).stream().noneMatch(this::isExact)) {
            return 1;
        }
        return Math.min(
                traits.batchRows(row.values > 0),
                traits.polynomial() && row.twoSided == 0 ? ModelTraits.MAX_BATCH_ROWS : 16);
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
        if (traits.exactStdf) {
            return new Method(Method.Kind.EXACT, "closed form or deterministic quadrature");
        }
        boolean formula = model.blocks.stream().allMatch(block -> block.generator instanceof Stdf);
        return new Method(
                Method.Kind.ESTIMATED, formula ? "the family's randomised integration" : "simulation of E max x W");
    }

    /** The quick exact algorithm that is sure to give a result, or else the first and the last of the plan. */
    private Method method(RowPattern row) {
        Optional<String> obstacle = traits.obstacle(row);
        if (obstacle.isPresent()) {
            return new Method(Method.Kind.UNAVAILABLE, obstacle.get());
        }
        List<Offer> offers = offers(row);
        Optional<Offer> sure = offers.stream()
                .filter(offer -> offer.kind() == Offer.Kind.REDUCTION
                        || (offer.kind() == Offer.Kind.EXACT
                                && offer.algorithm().alwaysEnds()
                                && (row.twoSided == 0 || offer.cost() <= Algorithm.MAX_QUICK_COST)))
                .findFirst();
        if (sure.isPresent()) {
            return traits.exactStdf
                    ? new Method(Method.Kind.EXACT, sure.get().description())
                    : new Method(Method.Kind.ESTIMATED, sure.get().description() + ", with an estimated stdf");
        }
        return !traits.canBeSampled()
                ? traits.sampling()
                : new Method(
                        Method.Kind.ESTIMATED,
                        Stream.of(offers.get(0), offers.get(offers.size() - 1))
                                .map(Offer::description)
                                .distinct()
                                .collect(Collectors.joining(", else ")));
    }
}
