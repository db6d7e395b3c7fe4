package org.archimax.internal.compiled;

import java.util.Arrays;
import java.util.Optional;
import org.archimax.api.Generator;

/**
 * Refuses a plugin's generator that is plainly no Laplace transform. On any even grid from 0, such a transform is
 * log-convex, and its differences alternate in sign (Hausdorff 1921). Every generator of negative dependence fails the
 * first test.
 */
final class CompleteMonotonicity {
    /** The number of steps of a grid, and so the highest order of a difference. */
    private static final int STEPS = 12;

    /**
     * The values of ψ after the first step of each grid. Log-convexity then keeps the whole grid far from underflow.
     */
    private static final double[] FIRST_VALUES = {0.99, 0.8, 0.35};

    /** The error that a plugin's ψ may have. Each difference doubles it. */
    private static final double ROUNDING = 1e-8;

    private CompleteMonotonicity() {}

    /** Why a generator is not completely monotone, if its values show that. */
    static Optional<String> violation(Generator generator) {
        return Arrays.stream(FIRST_VALUES)
                .mapToObj(u -> onGrid(generator, u))
                .flatMap(Optional::stream)
                .findFirst();
    }

    private static Optional<String> onGrid(Generator generator, double firstValue) {
        double[] psi = new double[STEPS + 1];
        psi[0] = 1;
        try {
            double logStep = generator.logInverse(Math.log(firstValue));
            for (int i = 1; i <= STEPS; i++) {
                psi[i] = Math.exp(generator.logPsi(logStep + Math.log(i)));
                if (i > 1 && psi[i] * psi[i - 2] < psi[i - 1] * psi[i - 1] - 4 * ROUNDING * psi[i - 2]) {
                    return Optional.of("log psi is not convex, as with negative dependence");
                }
            }
        } catch (RuntimeException failed) {
            // The operation that meets this failure reports it, with its own cause.
            return Optional.empty();
        }
        for (int order = 1; order <= STEPS; order++) {
            for (int i = 0; i + order <= STEPS; i++) {
                psi[i] -= psi[i + 1];
                if (psi[i] < -Math.scalb(ROUNDING, order)) {
                    return Optional.of("derivative " + order + " of psi has the wrong sign somewhere");
                }
            }
        }
        return Optional.empty();
    }
}
