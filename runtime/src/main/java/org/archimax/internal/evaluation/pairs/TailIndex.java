package org.archimax.internal.evaluation.pairs;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.archimax.api.Generator;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.numerics.LogScale;
import org.archimax.result.Estimate;

/** The exponents of a generator's tails: b in ψ(t) ~ t^−b as t → ∞, and a in 1 − ψ(t) ~ t^a as t → 0. */
final class TailIndex {
    /**
     * The slopes of log ψ against log t are taken between values of |log t| that grow by this factor, from 1 to about
     * 1,500.
     */
    private static final double GROWTH = 1.5;

    private static final int LEVELS = 18;

    /** A slope that nears its limit as slowly as 1 / log t is this many of its last changes away from it. */
    private static final double CHANGES_LEFT = 3;

    /** With a larger b, the lower tail coefficient is below 1e-15, and the tail counts as faster than any power. */
    private static final double RAPID = 50;

    private TailIndex() {}

    /** The exponent of a node's generator, outer power included. */
    static Estimate of(FrailtyNode node, boolean upper) {
        Generator generator = node.generator;
        OptionalDouble stated = generator.independent()
                ? OptionalDouble.of(upper ? 1 : Double.POSITIVE_INFINITY)
                : upper ? generator.upperTailIndex() : generator.lowerTailIndex();
        Estimate index = stated.isPresent() ? Estimate.exact(stated.getAsDouble()) : measured(generator, upper);
        return new Estimate(index.value() / node.power, index.standardError() / node.power);
    }

    /**
     * The slope of the tail in log t, at the level where it changes least. Further out, a plain formula has lost its
     * digits.
     */
    private static Estimate measured(Generator generator, boolean upper) {
        DoubleUnaryOperator depth =
                size -> upper ? -LogScale.log1mExp(generator.logPsi(-size)) : -generator.logPsi(size);
        DoubleUnaryOperator slope =
                size -> (depth.applyAsDouble(GROWTH * size) - depth.applyAsDouble(size)) / (GROWTH - 1) / size;
        double[] slopes = IntStream.range(0, LEVELS)
                .mapToDouble(k -> slope.applyAsDouble(Math.pow(GROWTH, k)))
                .toArray();
        Estimate best = new Estimate(upper ? 0.5 : 1, Double.POSITIVE_INFINITY);
        for (int k = 1; k < LEVELS && slopes[k] > 0 && Double.isFinite(slopes[k]); k++) {
            if (!upper && slopes[k] > RAPID && slopes[k] > GROWTH * slopes[k - 1]) {
                return Estimate.exact(Double.POSITIVE_INFINITY);
            }
            double error = CHANGES_LEFT * Math.abs(slopes[k] - slopes[k - 1]) + 1e-12;
            // A slope may turn on its way, so a small change counts only if the one before was not much larger than its
            // root.
            error = k < 2 ? 1 + error : Math.max(error, Math.pow(slopes[k - 1] - slopes[k - 2], 2));
            best = error < best.standardError()
                    ? new Estimate(upper ? Math.min(1, slopes[k]) : slopes[k], error)
                    : best;
        }
        return best;
    }
}
