package org.archimax.internal.evaluation;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.closed.BlockSeries;
import org.archimax.internal.evaluation.closed.ClosedForm;
import org.archimax.internal.evaluation.closed.InclusionExclusion;
import org.archimax.internal.evaluation.closed.MixtureQuadrature;
import org.archimax.internal.evaluation.closed.PositiveSeries;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.integrals.LatticeLikelihood;
import org.archimax.internal.evaluation.integrals.LikelihoodGivenFrailties;
import org.archimax.internal.evaluation.integrals.OneFrailtyQuadrature;
import org.archimax.internal.evaluation.integrals.Simulation;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.Columns;

/** The ways to find the likelihood of a row. Each says whether it applies to a row and what it costs, and the {@link Planner} sorts their offers. */
enum Algorithm {
    /** The probability of the row's only cell that is not missing. */
    MARGINAL {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            return when(row.missing >= on.model.dimension - 1, Offer.Kind.REDUCTION, 0, "closed form");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            RowResults results = new RowResults(cells.rows());
            for (CellColumn column : cells.columns()) {
                Columns.add(results.logScale, column.logWeight(), results.logScale, cells.rows());
            }
            return results.exact();
        }
    },

    /** The likelihood under the submodel of the cells that are not missing. */
    SUBMODEL {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            boolean simpler = row.missing > 0
                    && !on.traits.frailtiesOnly
                    && (!on.traits.closedForm || row.values + row.twoSided > 0)
                    && ONE_FRAILTY.offer(on, row).isEmpty();
            return when(simpler, Offer.Kind.REDUCTION, 0, "a submodel");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            RowResults results = new RowResults(cells.rows());
            for (int[] rows : cells.byPattern()) {
                int[] known = new RowPattern(cells, rows[0]).known();
                RowResults found =
                        with.submodel(known).evaluate(cells.select(rows).on(known), precision, maySimulate);
                IntStream.range(0, rows.length).forEach(k -> results.copy(rows[k], found, k));
            }
            return results;
        }

        @Override
        List<int[]> submodels(Planner on, RowPattern row) {
            return List.of(row.known());
        }
    },

    /** The product over the parts of a model that are independent of each other. A closed form multiplies them by itself. */
    PRODUCT {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            return when(on.parts.size() > 1, Offer.Kind.REDUCTION, 0, "a product over independent parts");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.planner.parts.stream()
                    .map(part -> with.submodel(part).evaluate(cells.on(part), precision, maySimulate))
                    .reduce(RowResults::times)
                    .orElseThrow();
        }

        @Override
        List<int[]> submodels(Planner on, RowPattern row) {
            return on.parts;
        }
    },

    /** {@link OneFrailtyQuadrature}. */
    ONE_FRAILTY {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            if (on.model.copulaBlocks.isEmpty()
                    || !on.traits.hasPartials(row)
                    || !Costs.quickGivenFrailties(on.model, row)) {
                return Optional.empty();
            }
            boolean exact = on.model.copulaBlocks.stream()
                    .allMatch(block -> row.likelihood(block).exact());
            String how = !on.model.root.constant()
                    ? "quadrature over the frailty" + (exact ? "" : ", with the family's randomised integration")
                    : exact ? "the family's formula or quadrature" : "the family's randomised integration";
            return on.quadrature
                    .get()
                    .flatMap(quadrature ->
                            when(true, exact ? Offer.Kind.EXACT : Offer.Kind.SIMULATION, quadrature.cost(row), how));
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.planner.quadrature.get().orElseThrow().of(cells, precision);
        }
    },

    /** {@link ClosedForm}. */
    CLOSED_FORM {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            String how = row.values == 0
                    ? "closed form"
                    : on.traits.polynomial()
                            ? "closed form, in polynomial time"
                            : "closed form, by the subset recursion";
            return when(
                    on.closedFormApplies(row) && row.twoSided == 0,
                    Offer.Kind.EXACT,
                    Costs.blocks(on.model, row) + Costs.treePass(on.model),
                    how);
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.sums().closedForm(cells, precision);
        }
    },

    /** {@link InclusionExclusion} over the ends of every two-sided cell. */
    DIFFERENCES {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            double cost = Costs.differences(on.model, row);
            boolean affordable =
                    on.traits.exactStdf ? cost <= MAX_LAST_RESORT_COST : REPEATS_AFFORDED * cost <= MAX_QUICK_COST;
            String where = on.traits.frailtiesOnly
                    ? "or sums of positive terms where they cancel"
                    : "with an error where they cancel";
            return Optional.of(new Offer(
                            this,
                            Offer.Kind.EXACT,
                            cost,
                            !on.traits.frailtiesOnly || row.logVolume > RowPattern.LOG_SMALLEST_VOLUME,
                            "differences of the closed form, " + where))
                    .filter(any -> on.closedFormApplies(row) && row.twoSided > 0 && affordable);
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.sums().overCells(InclusionExclusion::differences, cells.anyValue(), cells, precision);
        }
    },

    /** {@link InclusionExclusion} with narrow cells integrated by Gauss's rule. */
    CELL_QUADRATURE {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            return integration(on, row, row.narrow > 0, Math.pow(InclusionExclusion.GAUSS_POINTS / 2.0, row.narrow));
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.sums().overCells(InclusionExclusion::withQuadrature, true, cells, precision);
        }
    },

    /** {@link InclusionExclusion} with the rarest two-sided cell integrated by the tanh-sinh rule. */
    RAREST_CELL {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            return integration(on, row, row.twoSided > 0, InclusionExclusion.TANH_SINH_STEPS);
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.sums().overCells(InclusionExclusion::overRarestCell, true, cells, precision);
        }
    },

    /** {@link PositiveSeries}. Cells that reach 1 under a frailty with a heavy tail usually defeat it. */
    SERIES {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            CompiledModel model = on.model;
            if (!on.closedFormApplies(row)
                    || row.twoSided == 0
                    || row.twoSided > MAX_SERIES_CELLS
                    || on.traits.frailtyObstacle.isPresent()
                    || model.blocks.stream().anyMatch(block -> row.values(block) > 0)
                    || !(Costs.quickGivenFrailties(model, row)
                            || model.blocks.stream()
                                    .allMatch(block ->
                                            BlockSeries.hasMasses(block, row.count(block, CellColumn::isTwoSided))))) {
                return Optional.empty();
            }
            boolean heavyTail = model.nodes.stream()
                    .anyMatch(node ->
                            node.power > 1 || node.generator.upperTailIndex().orElse(1) < 1);
            double cost = Costs.givenFrailties(model, row)
                    + Costs.series(model, row.narrow == row.twoSided ? NARROW_SERIES_TERMS : WIDE_SERIES_TERMS);
            return Optional.of(new Offer(
                    this,
                    Offer.Kind.EXACT,
                    cost,
                    on.traits.frailtiesOnly && (!heavyTail || row.openAbove == 0),
                    "a series where it converges"));
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.sums().series(cells, precision);
        }
    },

    /** {@link MixtureQuadrature}. */
    MIXTURE {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            return when(
                    on.traits.frailtiesOnly && row.twoSided > 0 && row.twoSided <= MAX_SERIES_CELLS,
                    Offer.Kind.EXACT,
                    Costs.mixture(on.model, row.twoSided),
                    "sums of positive terms while the work allows");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return byRow(
                    cells,
                    row -> new MixtureQuadrature(with.planner.model, with.sums().form, row, precision).integrate());
        }
    },

    /** The difference of two rows in which one likely cell starts at 0. It repeats the other algorithms, and so comes after them. */
    SPLIT {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            int likely =
                    on.closedFormApplies(row) && !on.traits.frailtiesOnly && row.twoSided > 0 ? row.likely().length : 0;
            return when(
                    likely > 0 && likely <= MAX_SPLITS,
                    Offer.Kind.EXACT,
                    Double.POSITIVE_INFINITY,
                    "splitting a likely cell");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return byRow(cells, row -> with.split(row, precision, maySimulate));
        }
    },

    /** {@link LatticeLikelihood}. */
    FRAILTY_LATTICE {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            if (on.traits.closedForm
                    || row.twoSided > MAX_LATTICE_CELLS
                    || !on.traits.hasPartials(row)
                    || on.lattice.get().isEmpty()) {
                return Optional.empty();
            }
            double cost = LatticeLikelihood.USUAL_RAYS
                    * (LatticeLikelihood.takesMasses(on.model, row)
                            ? Costs.derivative(on.model.blocks.get(0), row.twoSided)
                            : Costs.differences(on.model, row));
            return when(
                    cost <= (on.traits.hasRough ? MAX_LAST_RESORT_COST : Costs.SECOND / 4),
                    Offer.Kind.QUADRATURE,
                    cost,
                    "quadrature over the frailties where it converges");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return byRow(
                    cells,
                    row -> LatticeLikelihood.of(
                            with.planner.apart.get(), with.planner.lattice.get().orElseThrow(), row, precision));
        }
    },

    /** {@link Simulation#withinCells}. It draws no frailties, which makes it the cheapest of the simulations. */
    CELL_SIMULATION {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            boolean suits = row.twoSided > 0
                    && !on.traits.hasRough
                    && (row.twoSided > row.openAbove || row.values > 0)
                    && on.traits.hasDensity();
            return when(
                    on.traits.closedForm && (suits || !on.traits.hasPartials(row)),
                    Offer.Kind.SIMULATION,
                    Costs.SECOND / 2,
                    "simulation within the cells");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return byRow(
                    cells,
                    row -> Simulation.withinCells(
                            with.planner.model, with.sums().form, with.planner.traits, row, precision));
        }
    },

    /** The likelihood under the same model with quick estimates in place of its slow quadratures. */
    ROUGH {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            return simulation(on, row, on.traits.hasRough, "simulation of the frailties");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.rough.get().evaluate(cells, precision, maySimulate);
        }
    },

    /** {@link LikelihoodGivenFrailties}. */
    FRAILTY_INTEGRAL {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            return simulation(
                    on, row, !on.traits.hasRough && !countingIsCheaper(on, row), "simulation of the frailties");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return byRow(
                    cells,
                    row -> new LikelihoodGivenFrailties(with.planner.model, with.planner.traits, row)
                            .estimate(with.frailtyIntegral.get(), precision));
        }
    },

    /** {@link Simulation#shareOfRows}. */
    COUNTING {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            return simulation(on, row, !on.traits.hasRough && countingIsCheaper(on, row), "simulation");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return byRow(cells, row -> Simulation.shareOfRows(with.sampler.get(), row, precision));
        }
    };

    /** A sum of closed forms may take a tenth of a second for a row, where another algorithm could serve. */
    static final double MAX_QUICK_COST = Costs.SECOND / 10;

    /** An exact algorithm that is the last before simulation may take a few seconds. */
    private static final double MAX_LAST_RESORT_COST = 4 * Costs.SECOND;

    /** An estimated ℓ is repeated, so this many sums must fit into the time of one exact sum. */
    private static final int REPEATS_AFFORDED = 8;

    /** The extra terms that the series usually needs, for narrow cells and for wide ones. */
    private static final int NARROW_SERIES_TERMS = 16;

    private static final int WIDE_SERIES_TERMS = 96;

    /** The polynomials of more two-sided cells than this take minutes. */
    private static final int MAX_SERIES_CELLS = 1000;

    /** Each split doubles the work, and so does each two-sided cell on the lattice. */
    private static final int MAX_SPLITS = 6;

    private static final int MAX_LATTICE_CELLS = 6;

    /** What the algorithm offers for a row of a model; empty if it does not apply. */
    abstract Optional<Offer> offer(Planner on, RowPattern row);

    /** The sets of variables whose submodels a reduction hands a row on to. */
    List<int[]> submodels(Planner on, RowPattern row) {
        return List.of();
    }

    /** Whether it gives a result for every row that it applies to. The series and the mixture may give up. */
    final boolean alwaysEnds() {
        return this != SERIES && this != MIXTURE;
    }

    /** Runs it on rows for which it has made an offer. */
    abstract RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate);

    final Optional<Offer> when(boolean applies, Offer.Kind kind, double cost, String description) {
        return applies ? Optional.of(new Offer(this, kind, cost, true, description)) : Optional.empty();
    }

    /** The offer to integrate some cells of a model with blocks, at a multiple of the cost of their differences. */
    final Optional<Offer> integration(Planner on, RowPattern row, boolean hasSuchCells, double multiple) {
        double cost = multiple * Costs.differences(on.model, row);
        return when(
                hasSuchCells
                        && on.traits.closedForm
                        && !on.traits.frailtiesOnly
                        && on.traits.exactStdf
                        && cost <= MAX_QUICK_COST
                        && on.traits.hasAllPartials()
                        && on.traits.hasDensity(),
                Offer.Kind.EXACT,
                cost,
                "quadrature within the cells");
    }

    /** The offer to draw frailties or rows. A closed form needs that only for two-sided cells, and the quadrature over one frailty never does. */
    final Optional<Offer> simulation(Planner on, RowPattern row, boolean suits, String description) {
        return when(
                suits
                        && ONE_FRAILTY.offer(on, row).isEmpty()
                        && (!on.traits.closedForm
                                || (row.twoSided > 0
                                        && on.traits.hasPartials(row)
                                        && (on.traits.hasRough || on.traits.canBeSampled()))),
                Offer.Kind.SIMULATION,
                Costs.SECOND,
                description);
    }

    private static boolean countingIsCheaper(Planner on, RowPattern row) {
        return row.values == 0 && row.twoSided > 0 && !Costs.quickGivenFrailties(on.model, row);
    }

    private static RowResults byRow(Cells cells, Function<Cells, RowResults> ofOne) {
        RowResults results = new RowResults(cells.rows());
        for (int i = 0; i < cells.rows(); i++) {
            results.copy(i, ofOne.apply(cells.select(i)), 0);
        }
        return results;
    }
}
