package org.archimax.internal.evaluation.effort;

import org.archimax.api.Nesting;
import org.archimax.internal.blocks.StdfWork;
import org.archimax.internal.compiled.CompiledModel;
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

    /** The pairs of points in one convolution of the mixture quadrature, over all its refinements. */
    private static final double MIXTURE_PAIRS = 5000;

    /** One frailty from its posterior, where its nesting is a power and where it is any other. */
    private static final double POSTERIOR_DRAW = 12;

    private static final double GENERAL_POSTERIOR_DRAW = 50;

    /** One entry of a weighted draw of W. A row of d variables takes about d such draws. */
    private static final double CONDITIONAL_DRAW = 2;

    private Costs() {}

    /** One value of the whole ℓ, for each point of effort. */
    public static double stdf(CompiledModel model) {
        return 1 + model.stdfBlocks.stream().mapToDouble(StdfWork::value).sum();
    }

    /** One pass of polynomials up the frailty tree. */
    public static double treePass(CompiledModel model) {
        return model.dimension * (1 + model.nodes.size()) * StdfWork.ARRAY_VALUE;
    }

    /** One draw of every frailty from its posterior, with its weight. */
    public static double frailtyDraw(CompiledModel model) {
        return model.dimension
                + model.nodes.stream()
                        .mapToDouble(node -> node.nesting == null || node.nesting instanceof Nesting.Power
                                ? POSTERIOR_DRAW
                                : GENERAL_POSTERIOR_DRAW)
                        .sum();
    }

    /** One draw of every block, given one of its cells. */
    public static double blockDraws(CompiledModel model) {
        return model.blocks.stream()
                .mapToDouble(block -> CONDITIONAL_DRAW * block.columns.length * block.columns.length)
                .sum();
    }

    /**
     * The series for a row with two-sided cells, if it ends after the given extra terms. Each node multiplies two
     * polynomials of that length.
     */
    public static double series(CompiledModel model, int extraTerms) {
        double degree = model.dimension + extraTerms;
        return 2 * model.nodes.size() * degree * degree * StdfWork.ARRAY_VALUE;
    }

    /**
     * The mixture quadrature of a row with a number of two-sided cells. Each cell forms some thousands of pairs of
     * points, and each child node as many for every two degrees.
     */
    public static double mixture(CompiledModel model, int cells) {
        return MIXTURE_PAIRS * cells * (model.nodes.size() <= 2 ? 1 : cells);
    }

    /** The work of a row's blocks in one closed form, for each point of effort. */
    public static double blocks(CompiledModel model, RowPattern row) {
        return 1
                + model.stdfBlocks.stream()
                        .mapToDouble(block -> StdfWork.derivative(block, row.values(block)))
                        .sum();
    }

    /** Inclusion–exclusion over every two-sided cell of a row, for each point of effort. */
    public static double differences(CompiledModel model, RowPattern row) {
        return Math.scalb(
                blocks(model, row) + (row.values > 0 ? treePass(model) : model.dimension * StdfWork.ARRAY_VALUE),
                row.twoSided);
    }

    /** Inclusion–exclusion within each block on its own, for each point of effort. */
    public static double differencesByBlock(CompiledModel model, RowPattern row) {
        return 1
                + model.stdfBlocks.stream()
                        .mapToDouble(block -> Math.scalb(
                                StdfWork.derivative(block, row.values(block)),
                                row.count(block, CellColumn::isTwoSided)))
                        .sum();
    }
}
