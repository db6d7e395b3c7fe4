package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.closed.BlockSeries;
import org.archimax.internal.evaluation.closed.CellQuadrature;
import org.archimax.internal.evaluation.closed.ClosedForm;
import org.archimax.internal.evaluation.closed.MixtureQuadrature;
import org.archimax.internal.evaluation.closed.ModelTraits;
import org.archimax.internal.evaluation.closed.PositiveSeries;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.integrals.CellSubsets;
import org.archimax.internal.evaluation.integrals.FrailtySimulation;
import org.archimax.internal.evaluation.integrals.LatticeLikelihood;
import org.archimax.internal.evaluation.integrals.OneFrailtyQuadrature;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.Columns;
import org.archimax.result.Method;

/**
 * The ways to find the likelihood of a row. Each says whether it applies to a row and what it costs, and the
 * {@link Planner} sorts their offers. Every result carries its own error, so an offer only has to be a good guess.
 */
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

    /** The likelihood under the submodel of the cells that are not missing, where that model may be simpler. */
    SUBMODEL {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            boolean simpler = row.missing > 0
                    && !on.traits.frailtiesOnly
                    && (!on.traits.closedForm || row.values + row.twoSided > 0)
                    && !(on.model.blocks.size() == 1
                            && ONE_FRAILTY.offer(on, row).isPresent());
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

    /**
     * The product over the parts of a model that are independent of each other. A closed form multiplies them itself.
     */
    PRODUCT {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            boolean simpler = !on.traits.frailtiesOnly
                    && (!on.traits.closedForm || row.twoSided > 0)
                    && on.parts.get().size() > 1;
            return when(simpler, Offer.Kind.REDUCTION, 0, "a product over independent parts");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.planner.parts.get().stream()
                    .map(part -> with.submodel(part).evaluate(cells.on(part), precision, maySimulate))
                    .reduce(RowResults::times)
                    .orElseThrow();
        }

        @Override
        List<int[]> submodels(Planner on, RowPattern row) {
            return on.parts.get();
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
            return withStdf(
                    on,
                    on.closedFormApplies(row) && row.twoSided == 0,
                    Costs.blocks(on.model, row) + Costs.treePass(on.model),
                    true,
                    how);
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.sums.get().closedForm(cells, precision);
        }
    },

    /** Inclusion–exclusion over the ends of every two-sided cell. */
    DIFFERENCES {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            double cost = Costs.differences(on.model, row);
            boolean affordable = on.traits.exactStdf ? cost <= MAX_EXACT_COST : cost <= MAX_DRAW_COST;
            String where = on.traits.frailtiesOnly
                    ? "or sums of positive terms where they cancel"
                    : "with an error where they cancel";
            return withStdf(
                    on,
                    on.closedFormApplies(row) && row.twoSided > 0 && affordable,
                    cost,
                    !on.traits.frailtiesOnly || row.logVolume > RowPattern.LOG_SMALLEST_VOLUME,
                    "differences of the closed form, " + where);
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.sums.get().differences(cells, precision);
        }
    },

    /** {@link CellQuadrature}. */
    CELL_QUADRATURE {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            ModelTraits traits = on.traits;
            if (!traits.closedForm
                    || traits.frailtiesOnly
                    || !traits.exactStdf
                    || row.twoSided == 0
                    || !traits.hasAllPartials()
                    || !traits.hasDensity()) {
                return Optional.empty();
            }
            double cost = CellQuadrature.work(on.model, row);
            return when(cost <= MAX_QUICK_COST, Offer.Kind.EXACT, cost, "quadrature within the cells");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return byRow(cells, row -> CellQuadrature.of(with.sums.get(), row));
        }
    },

    /**
     * {@link PositiveSeries}. It usually fails to converge for cells that reach 1 under a frailty with a heavy tail.
     */
    SERIES {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            CompiledModel model = on.model;
            if (!on.closedFormApplies(row)
                    || !on.traits.exactStdf
                    || row.twoSided == 0
                    || row.twoSided > MAX_SERIES_CELLS
                    || on.traits.frailtyObstacle.isPresent()) {
                return Optional.empty();
            }
            double ofBlocks = Costs.differencesByBlock(model, row);
            boolean blocksHaveSeries = model.stdfBlocks.stream()
                    .allMatch(block -> row.values(block) == 0
                            && (ofBlocks <= MAX_DRAW_COST
                                    || BlockSeries.hasMasses(block, row.count(block, CellColumn::isTwoSided))));
            boolean heavyTail = model.nodes.stream()
                    .anyMatch(node ->
                            node.power > 1 || node.generator.upperTailIndex().orElse(1) < 1);
            return withStdf(
                    on,
                    blocksHaveSeries,
                    ofBlocks
                            + Costs.series(model, row.narrow == row.twoSided ? NARROW_SERIES_TERMS : WIDE_SERIES_TERMS),
                    on.traits.frailtiesOnly && (!heavyTail || row.openAbove == 0),
                    "a series where it converges");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.sums.get().series(cells, precision);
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
                    row -> new MixtureQuadrature(with.planner.model, with.sums.get().form, row, precision).integrate());
        }
    },

    /** {@link OneFrailtyQuadrature}. */
    ONE_FRAILTY {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            if (on.traits.closedForm
                    || !on.traits.exactStdf
                    || on.quadrature.get().isEmpty()) {
                return Optional.empty();
            }
            List<BlockCopula.Likelihood> blocks = on.traits.laws.stream()
                    .map(law -> law.likelihood(row::kind))
                    .toList();
            boolean exact = blocks.stream().allMatch(BlockCopula.Likelihood::exact);
            double cost = on.quadrature.get().orElseThrow().points()
                    * blocks.stream().mapToDouble(BlockCopula.Likelihood::work).sum();
            String how = !on.model.nodeOf[0].constant()
                    ? "quadrature over the frailty" + (exact ? "" : ", with the family's randomised integration")
                    : exact ? "the family's formula or quadrature" : "the family's randomised integration";
            return when(
                    cost <= (exact ? MAX_EXACT_COST : MAX_DRAW_COST),
                    exact ? Offer.Kind.EXACT : Offer.Kind.SIMULATION,
                    cost,
                    how);
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return with.planner.quadrature.get().orElseThrow().of(cells, precision);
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
            double cost = LatticeLikelihood.USUAL_RAYS * LatticeLikelihood.workOfRay(on.model, row);
            return when(
                    cost <= (on.traits.hasRough ? MAX_EXACT_COST : Costs.SECOND / 4),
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

    /** {@link FrailtySimulation#byLikelihood}. */
    FRAILTY_SIMULATION {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            // Without a random frailty, it would only repeat the blocks' own integration.
            boolean repeats =
                    on.model.nodeOf[0].constant() && ONE_FRAILTY.offer(on, row).isPresent();
            double cost = maySample(on, row) && !repeats
                    ? FrailtySimulation.work(on.forSimulation.get(), row)
                    : Double.POSITIVE_INFINITY;
            return when(cost <= MAX_EXACT_COST, Offer.Kind.SIMULATION, cost, "simulation of the frailties");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return byRow(
                    cells,
                    row -> new FrailtySimulation(with.planner.forSimulation.get(), row, precision).byLikelihood());
        }
    },

    /** {@link FrailtySimulation#byCounting}. */
    COUNTING {
        @Override
        Optional<Offer> offer(Planner on, RowPattern row) {
            if (!maySample(on, row) || on.traits.frailtiesOnly) {
                return Optional.empty();
            }
            Cells cells = row.cells();
            int[] counted = CellSubsets.leftOut(cells, CellSubsets.conditionable(on.forSimulation.get(), cells));
            // An approximate sampler has a bias that the error would not show, so it serves only if nothing else does.
            boolean unbiased = on.traits.sampling().kind() == Method.Kind.EXACT
                    || FRAILTY_SIMULATION.offer(on, row).isEmpty();
            return when(
                    unbiased
                            && counted.length > 0
                            && Arrays.stream(counted).allMatch(j -> row.kind(j).isInterval()),
                    Offer.Kind.SIMULATION,
                    Costs.frailtyDraw(on.model) + Costs.blockDraws(on.model),
                    "simulation");
        }

        @Override
        RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate) {
            return byRow(
                    cells, row -> new FrailtySimulation(with.planner.forSimulation.get(), row, precision).byCounting());
        }
    };

    /**
     * An algorithm that draws nothing may take this many times the work of a simulation, which is a second by default.
     */
    static final double EXACT_SECONDS = 4;

    private static final double MAX_EXACT_COST = EXACT_SECONDS * Costs.SECOND;

    /** A sum of closed forms may take a tenth of a second for a row, where another algorithm could serve. */
    static final double MAX_QUICK_COST = Costs.SECOND / 10;

    /** One draw or one point of an estimate may take three milliseconds, so that a second holds a few hundred. */
    private static final double MAX_DRAW_COST = 3e-3 * Costs.SECOND;

    /** The extra terms that the series usually needs, for narrow cells and for wide ones. */
    private static final int NARROW_SERIES_TERMS = 16;

    private static final int WIDE_SERIES_TERMS = 96;

    /** The polynomials of more two-sided cells than this take minutes. */
    private static final int MAX_SERIES_CELLS = 1000;

    /** Each two-sided cell doubles the work on the lattice. */
    private static final int MAX_LATTICE_CELLS = 6;

    /** What the algorithm offers for a row of a model; empty if it does not apply. */
    abstract Optional<Offer> offer(Planner on, RowPattern row);

    /** Runs it on rows for which it has made an offer. */
    abstract RowResults run(RowLikelihood with, Cells cells, Precision precision, boolean maySimulate);

    /** The sets of variables whose submodels a reduction hands a row on to. */
    List<int[]> submodels(Planner on, RowPattern row) {
        return List.of();
    }

    /** Whether it gives a result for every row that it applies to. The series and the mixture may end without one. */
    final boolean alwaysEnds() {
        return this != SERIES && this != MIXTURE;
    }

    final Optional<Offer> when(boolean applies, Offer.Kind kind, double cost, String description) {
        return applies ? Optional.of(new Offer(this, kind, cost, true, description)) : Optional.empty();
    }

    /** The offer of an algorithm that is exact if ℓ is. */
    final Optional<Offer> withStdf(
            Planner on, boolean applies, double cost, boolean usuallyEnough, String description) {
        return Optional.of(
                        on.traits.exactStdf
                                ? new Offer(this, Offer.Kind.EXACT, cost, usuallyEnough, description)
                                : new Offer(
                                        this,
                                        Offer.Kind.SIMULATION,
                                        cost,
                                        usuallyEnough,
                                        description + ", with an estimated stdf"))
                .filter(any -> applies);
    }

    /** Whether the frailties can be drawn, and the row has no closed form that would make that pointless. */
    private static boolean maySample(Planner on, RowPattern row) {
        return (!on.closedFormApplies(row) || row.twoSided > 0) && on.traits.canBeSampled();
    }

    private static RowResults byRow(Cells cells, Function<Cells, RowResults> ofOne) {
        RowResults results = new RowResults(cells.rows());
        for (int i = 0; i < cells.rows(); i++) {
            results.copy(i, ofOne.apply(cells.select(i)), 0);
        }
        return results;
    }
}
