package org.archimax.internal.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.archimax.internal.blocks.ValuesInBlock;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.Planner;
import org.archimax.internal.evaluation.closed.FrailtyPosterior;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.integrals.CellSubsets;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowCoordinates;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.Decimal;
import org.archimax.result.Method;

/**
 * The ways to draw rows given some conditions. Each offers a sampler that meets some or all of them, and
 * {@link ConditionalPlanner} completes the offers by rejection and chooses among them.
 */
enum ConditionalAlgorithm {
    /**
     * The frailties from their exact {@link FrailtyPosterior}. It meets the cells outside the blocks, one cell of each
     * block, and several values of a max-stable block within one frailty node.
     */
    POSTERIOR {
        @Override
        Optional<DrawsOffer> offer(Conditions conditions, Method plain, int truncation) {
            if (plain.kind() == Method.Kind.UNAVAILABLE || conditions.isEmpty()) {
                return Optional.empty();
            }
            CompiledModel tree = conditions.withPowersApart();
            Cells row = conditions.row;
            Cells met = CellSubsets.onePerBlock(tree, CellSubsets.conditionable(tree, row));
            List<ValuesInBlock> values = new ArrayList<>();
            for (StdfBlock block : tree.stdfBlocks) {
                int[] given = conditions.valuesOf(block);
                if (ValuesInBlock.applies(tree, block, given)) {
                    values.add(new ValuesInBlock(
                            block, given, RowCoordinates.of(tree, row).logNear(), conditions.precision.seed()));
                    Arrays.stream(given)
                            .forEach(k -> met.columns()[block.columns[k]] = row.columns()[block.columns[k]]);
                }
            }
            FrailtyDraws prior = new FrailtyDraws(tree);
            double error = values.stream().mapToDouble(block -> block.error).sum();
            Method method = new Method(
                    error > NEGLIGIBLE_ERROR ? Method.Kind.APPROXIMATE : plain.kind(),
                    fromPosterior(plain, prior)
                            + (values.isEmpty() ? "" : ", and a partition of the given values among Poisson points")
                            + (error > 0
                                    ? ", whose estimated weights leave probabilities an error of about "
                                            + Decimal.rounded(error, 1)
                                    : ""));
            return FrailtyPosterior.of(tree, prior, met, values, conditions.precision)
                    .map(posterior -> new TopDownFrailties(tree, prior, Optional.of(posterior)))
                    .map(frailties -> new DrawsOffer(
                            new RowsGivenFrailties(tree, frailties, met, values, truncation), met, method, 1, error));
        }
    },

    /** The frailties from their {@link JointPosterior}. It meets all the cells that each block can be drawn given. */
    JOINT_POSTERIOR {
        @Override
        Optional<DrawsOffer> offer(Conditions conditions, Method plain, int truncation) {
            Cells met = CellSubsets.conditionable(conditions.model, conditions.row);
            if (plain.kind() == Method.Kind.UNAVAILABLE || new RowPattern(met, 0).known().length == 0) {
                return Optional.empty();
            }
            return JointPosterior.of(conditions.model, met, conditions.precision)
                    .map(posterior -> new DrawsOffer(
                            new RowsGivenFrailties(
                                    posterior.model(), posterior.frailties(), met, List.of(), truncation),
                            met,
                            Double.isInfinite(posterior.effectiveDraws())
                                    ? new Method(
                                            plain.kind(), fromPosterior(plain, new FrailtyDraws(posterior.model())))
                                    : new Method(
                                            Method.Kind.APPROXIMATE,
                                            "the conditions are too rare for exact draws of several frailties, so these are resampled from what is worth "
                                                    + Decimal.rounded(posterior.effectiveDraws(), 2)
                                                    + " different draws"),
                            1 / posterior.acceptance(),
                            0));
        }
    },

    /** Plain rows, which meet no condition. */
    PRIOR {
        @Override
        Optional<DrawsOffer> offer(Conditions conditions, Method plain, int truncation) {
            if (plain.kind() == Method.Kind.UNAVAILABLE) {
                return Optional.empty();
            }
            CompiledModel tree = conditions.withPowersApart();
            Cells none = Cells.missing(tree.dimension, 1);
            FrailtySource frailties = new TopDownFrailties(tree, new FrailtyDraws(tree), Optional.empty());
            return Optional.of(new DrawsOffer(
                    new RowsGivenFrailties(tree, frailties, none, List.of(), truncation), none, plain, 1, 0));
        }
    },

    /** {@link InversionDraws}. It meets all conditions, and needs an exact likelihood. */
    INVERSION {
        @Override
        Optional<DrawsOffer> offer(Conditions conditions, Method plain, int truncation) {
            Planner planner = conditions.evaluator.likelihood().planner;
            if (!planner.traits.hasDensity() || !planner.traits.hasAllPartials()) {
                return Optional.empty();
            }
            InversionDraws draws = new InversionDraws(conditions);
            double cost = draws.work / (Costs.frailtyDraw(conditions.model) + Costs.blockDraws(conditions.model));
            Method method = new Method(Method.Kind.EXACT, "numerical inversion of one conditional cdf after another");
            return Optional.of(new DrawsOffer(draws, conditions.row, method, Math.max(LEAST_INVERSION_COST, cost), 0))
                    .filter(any -> Double.isFinite(cost));
        }
    };

    /** Estimated weights count as exact below this error, which a sample of a million rows could not show. */
    private static final double NEGLIGIBLE_ERROR = 5e-4;

    /** Even on the quickest closed form, a row by inversion costs as much as this many plain rows. */
    private static final double LEAST_INVERSION_COST = 500;

    /** The offer, given how the model is sampled without conditions; empty if the algorithm does not apply. */
    abstract Optional<DrawsOffer> offer(Conditions conditions, Method plain, int truncation);

    private static String fromPosterior(Method plain, FrailtyDraws prior) {
        return "frailties from their posterior laws"
                + (plain.kind() == Method.Kind.EXACT ? prior.errorNote() : ", and " + plain.description());
    }
}
