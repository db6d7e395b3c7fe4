package org.archimax.internal.fit.pairs;

import org.archimax.api.Effort;
import org.archimax.api.Stdf;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/**
 * The stdf of a pair, interpolated for speed. It is written as ℓ(x, y) = max(x, y) + min(x, y) g(log x − log y). The
 * function g lies in [0, 1], and interpolating it keeps the relative error of the smaller term small. Immutable.
 */
final class TabulatedStdf {
    /** The table reaches this log ratio on either side, beyond which g is taken as constant. */
    private static final double REACH = 12;

    private static final int STEPS_PER_UNIT = 10;
    private static final int POINTS = 2 * (int) REACH * STEPS_PER_UNIT + 1;

    private final double[] g;

    /** Tabulates the stdf of a model of two variables that share a block. */
    TabulatedStdf(CompiledModel pair) {
        StdfBlock block = pair.stdfBlocks.get(0);
        double[] ratios = Vectors.of(POINTS, k -> (double) k / STEPS_PER_UNIT - REACH);
        double[][] logX = Vectors.columns(
                block.columns.length,
                k -> Vectors.map(
                        ratios,
                        ratio -> block.columns[k] < 0
                                ? Double.NEGATIVE_INFINITY
                                : Math.min(0, block.columns[k] == 0 ? ratio : -ratio)));
        double[] logs = new double[POINTS];
        Effort unused = new Replicates.FixedEffort(1, RandomStream.light(0, 0));
        ((Stdf) block.generator).logValues(logX, logs, POINTS, unused);
        g = Vectors.of(POINTS, k -> Math.expm1(logs[k]) * Math.exp(Math.abs(ratios[k])));
    }

    /** ℓ(x, y), given log x − log y too. */
    double value(double x, double y, double logRatio) {
        double position = (logRatio + REACH) * STEPS_PER_UNIT;
        int k = (int) position;
        double share = k < 0 || k >= POINTS - 1 ? g[k < 0 ? 0 : POINTS - 1] : g[k] + (position - k) * (g[k + 1] - g[k]);
        return logRatio > 0 ? x + share * y : y + share * x;
    }
}
