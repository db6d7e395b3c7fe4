package org.archimax.internal.blocks;

import java.util.OptionalDouble;
import org.archimax.api.NestedLogistic;
import org.archimax.api.PartitionSums;
import org.archimax.api.Stdf;
import org.archimax.api.SubsetQuadrature;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.StdfBlock;

/**
 * The work and the rounding of a max-stable block's ℓ and its derivatives. The unit of work is one evaluation of the
 * normal cdf, which takes some tens of nanoseconds, and the figures are orders of magnitude.
 */
public final class StdfWork {
    /** One exp or log in an array kernel. */
    public static final double ARRAY_VALUE = 1 / 16.0;

    /** The draws of W for each point of effort, so that a point costs about as much as one of a lattice rule. */
    public static final int DRAWS_PER_POINT = 32;

    /** The relative error of an ℓ that is no short formula. Its quadratures keep about thirteen digits. */
    private static final double QUADRATURE_ROUNDING = 1e-13;

    /** One variable of one draw of W. */
    private static final double DRAW_OF_W = 0.5;

    /** An exact ℓ of two variables: two t probabilities, or a few powers. */
    private static final double PAIR_STDF = 20;

    /** An exact ℓ of more variables takes a quadrature: this much for its nodes, and more for each variable. */
    private static final double QUADRATURE = 600;

    private static final double QUADRATURE_VARIABLE = 50;

    /** The most variables for which an estimated ℓ sums d lattice rules of d steps. Beyond, it takes weighted draws. */
    private static final int MAX_LATTICE_VARIABLES = 20;

    /** One variable of a point's weighted draws, and one entry of the matrix that they multiply. */
    private static final double WEIGHTED_DRAW = 4;

    private static final double MATRIX_ENTRY = 0.01;

    /** One exact partial derivative of ℓ, by a formula and by a quadrature. */
    private static final double FORMULA_PARTIAL = 8;

    private static final double PARTIAL = 200;

    /** The array passes that one variable adds to a polynomial, beside those that grow with its degree. */
    private static final int POLYNOMIAL_PASSES = 4;

    private StdfWork() {}

    /** The relative error of an exact ℓ. */
    public static double rounding(StdfBlock block) {
        return block.columns.length == 2 && !(block.generator instanceof SubsetQuadrature)
                ? AlternatingSum.ROUNDING
                : QUADRATURE_ROUNDING;
    }

    /** The relative error of the logarithm of a closed form with the exact ℓ of a model. */
    public static double rounding(CompiledModel model) {
        return model.stdfBlocks.stream().mapToDouble(StdfWork::rounding).reduce(AlternatingSum.ROUNDING, Math::max);
    }

    /** One value of ℓ, for each point of effort. */
    public static double value(StdfBlock block) {
        double d = block.columns.length;
        if (stated(block, 0).isPresent()) {
            return stated(block, 0).getAsDouble();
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

    /** The derivative of exp(−ℓ) by a number of variables, or its value for none, for each point of effort. */
    public static double derivative(StdfBlock block, int values) {
        if (values == 0) {
            return value(block);
        }
        int d = block.visible.length;
        if (block.hasOwnSums() && values == d) {
            return values * (values + POLYNOMIAL_PASSES) * ARRAY_VALUE;
        }
        double partial = !block.exact() ? d / 2.0 : d == 2 || block.hasOwnSums() ? FORMULA_PARTIAL : PARTIAL;
        double recursion = Math.pow(3, values) * ARRAY_VALUE;
        return stated(block, values).orElse(Math.scalb(partial, values)) + recursion + (values < d ? value(block) : 0);
    }

    private static OptionalDouble stated(StdfBlock block, int derivatives) {
        return block.generator instanceof SubsetQuadrature quadrature
                ? quadrature.work(derivatives)
                : OptionalDouble.empty();
    }
}
