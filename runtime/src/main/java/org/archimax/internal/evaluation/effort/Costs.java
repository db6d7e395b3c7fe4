package org.archimax.internal.evaluation.effort;

import java.util.OptionalDouble;
import org.archimax.api.NestedLogistic;
import org.archimax.api.PartitionSums;
import org.archimax.api.Stdf;
import org.archimax.api.SubsetQuadrature;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.RowPattern;

/**
 * The work of each step of an evaluation. The unit is one evaluation of the normal cdf, which takes some tens of
 * nanoseconds. Work is counted, never timed, so that results repeat. The figures are orders of magnitude: they choose
 * between methods and end estimates, and no exact result depends on them.
 */
public final class Costs {
    /** About a second. */
    public static final double SECOND = 2e7;

    /** One exp or log in an array kernel. */
    static final double ARRAY_VALUE = 1 / 16.0;

    /** One variable of one draw of W. */
    private static final double DRAW_OF_W = 0.5;

    /** An exact ℓ of two variables: two t probabilities, or a few powers. */
    private static final double PAIR_STDF = 20;

    /**
     * An exact ℓ of more variables takes an adaptive quadrature: this much for its nodes, and more for each variable.
     */
    private static final double QUADRATURE = 600;

    private static final double QUADRATURE_VARIABLE = 50;

    /** The most variables for which an estimated ℓ sums d lattice rules of d steps. Beyond, it takes weighted draws. */
    private static final int MAX_LATTICE_VARIABLES = 20;

    /** One variable of a point's weighted draws, and one entry of the matrix that they multiply. */
    private static final double WEIGHTED_DRAW = 4;

    private static final double MATRIX_ENTRY = 0.01;

    /** One exact partial derivative of ℓ, for two variables and for more, which need a quadrature. */
    private static final double PAIR_PARTIAL = 8;

    private static final double PARTIAL = 200;

    /** The array passes that one variable adds to a polynomial, beside those that grow with its degree. */
    private static final int POLYNOMIAL_PASSES = 4;

    /** The pairs of points in one convolution of the mixture quadrature, over all its refinements. */
    private static final double MIXTURE_PAIRS = 5000;

    /** The draws of W for each point of effort, so that a point costs about as much as one of a lattice rule. */
    public static final int DRAWS_PER_POINT = 32;

    private Costs() {}

    /** One value of a block's ℓ, for each point of effort. */
    static double stdf(StdfBlock block) {
        double d = block.columns.length;
        if (statedWork(block, 0).isPresent()) {
            return statedWork(block, 0).getAsDouble();
        }
        if (block.generator instanceof PartitionSums
                && block.exact()
                && (d > 2 || block.generator instanceof NestedLogistic)) {
            return d * ARRAY_VALUE;
        }
        if (!(block.generator instanceof Stdf)) {
            return DRAWS_PER_POINT * d * DRAW_OF_W;
        }
        if (block.exact()) {
            return d == 2 ? PAIR_STDF : QUADRATURE + QUADRATURE_VARIABLE * d;
        }
        return d <= MAX_LATTICE_VARIABLES ? d * d : d * (WEIGHTED_DRAW + d * MATRIX_ENTRY);
    }

    /** One value of the whole ℓ, for each point of effort. */
    public static double stdf(CompiledModel model) {
        return 1 + model.blocks.stream().mapToDouble(Costs::stdf).sum();
    }

    /** A block's derivative by a number of its variables, or its value for none, for each point of effort. */
    public static double derivative(StdfBlock block, int values) {
        if (values == 0) {
            return stdf(block);
        }
        if (block.hasOwnSums()) {
            return values * (values + POLYNOMIAL_PASSES) * ARRAY_VALUE;
        }
        int d = block.visible.length;
        return statedWork(block, values)
                        .orElse(Math.scalb(!block.exact() ? d / 2.0 : d == 2 ? PAIR_PARTIAL : PARTIAL, values))
                + (values < d ? stdf(block) : 0);
    }

    /** One pass of polynomials up the frailty tree. */
    public static double treePass(CompiledModel model) {
        return model.dimension * (1 + model.nodes.size()) * ARRAY_VALUE;
    }

    /** One draw of every frailty, spread to the variables. */
    public static double frailtyDraw(CompiledModel model) {
        return model.nodes.size() + 2 * model.dimension * ARRAY_VALUE;
    }

    /**
     * The series for a row with two-sided cells, if it ends after the given extra terms. Each node multiplies two
     * polynomials of that length.
     */
    public static double series(CompiledModel model, int extraTerms) {
        double degree = model.dimension + extraTerms;
        return 2 * model.nodes.size() * degree * degree * ARRAY_VALUE;
    }

    /**
     * The mixture quadrature of a row with a number of two-sided cells. Each cell forms some thousands of pairs of points,
     * and each child node as many for every two degrees.
     */
    public static double mixture(CompiledModel model, int cells) {
        return MIXTURE_PAIRS * cells * (model.nodes.size() <= 2 ? 1 : cells);
    }

    private static OptionalDouble statedWork(StdfBlock block, int derivatives) {
        return block.generator instanceof SubsetQuadrature quadrature
                ? quadrature.work(derivatives)
                : OptionalDouble.empty();
    }

    /** The work of a row's blocks in one closed form, for each point of effort. */
    public static double blocks(CompiledModel model, RowPattern row) {
        return 1
                + model.blocks.stream()
                        .mapToDouble(block -> derivative(block, row.values(block)))
                        .sum();
    }

    /** Inclusion–exclusion over every two-sided cell of a row, for each point of effort. */
    public static double differences(CompiledModel model, RowPattern row) {
        return Math.scalb(
                blocks(model, row) + (row.values > 0 ? treePass(model) : model.dimension * ARRAY_VALUE), row.twoSided);
    }

    /** A row's likelihood given the frailties, in which each block has its own differences. An estimated ℓ is drawn twice. */
    public static double givenFrailties(CompiledModel model, RowPattern row) {
        return 1
                + model.blocks.stream()
                        .mapToDouble(block -> Math.scalb(
                                derivative(block, row.values(block)),
                                row.count(block, CellColumn::isTwoSided) + (block.exact() ? 0 : 1)))
                        .sum();
    }

    /** Whether that takes at most three milliseconds, so that a second holds a few hundred draws of the frailties. */
    public static boolean quickGivenFrailties(CompiledModel model, RowPattern row) {
        return givenFrailties(model, row) <= 3e-3 * SECOND;
    }

    /** The work of a row's blocks that are not max-stable, given the frailties and for each point of effort. */
    public static double copulaBlocks(CompiledModel model, RowPattern row) {
        return model.copulaBlocks.stream()
                .mapToDouble(block -> row.likelihood(block).work())
                .sum();
    }
}
