package org.archimax.internal.fit.margins;

import java.util.OptionalDouble;
import org.archimax.api.Parameters;

/** Finds a fitted tail that ends close to the data, although the data would also allow one without an end. */
final class BoundedTail {
    /** The data allow the shape 0 unless twice its loss of log-likelihood exceeds this, the 99.9% quantile of χ²₁. */
    private static final double REJECTED = 10.83;

    /** The end is close if the tail without one passes it at least this often in a record as long as the data. */
    private static final double PASSES = 0.5;

    private BoundedTail() {}

    /**
     * The upper end of the law with some estimates, if it is such an end. The likelihood's fit is to the same cells.
     */
    static OptionalDouble doubtfulEnd(ParametricMarginFit likelihood, Parameters estimates) {
        ParametricMarginFit unbounded = likelihood.withShapeZero();
        double end = likelihood.family.create(estimates).quantile(1);

        boolean doubtful = 2 * (likelihood.value - unbounded.value) < REJECTED
                && likelihood.cells.weights().total * unbounded.law().survival(end) >= PASSES;
        return doubtful ? OptionalDouble.of(end) : OptionalDouble.empty();
    }
}
