package org.archimax.toolkit;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.archimax.api.SmoothGenerator;
import org.archimax.toolkit.internal.Chain;
import org.archimax.toolkit.internal.ChainGenerator;
import org.archimax.toolkit.internal.GammaStep;
import org.archimax.toolkit.internal.GeometricStep;
import org.archimax.toolkit.internal.ScaleStep;
import org.archimax.toolkit.internal.SibuyaStep;
import org.archimax.toolkit.internal.StableStep;
import org.archimax.toolkit.internal.Step;

/**
 * The law of a frailty, made of building blocks. Each block is given here by its Laplace transform. From them follow ψ,
 * its inverse and its derivatives in log scale, its tail indices, a sampler, and its nestings. Immutable.
 */
public final class Law {
    private final Chain chain;

    private Law(List<Step> steps) {
        chain = new Chain(steps);
    }

    private static Law of(boolean valid, String requirement, Supplier<Step> step) {
        if (!valid) {
            throw new IllegalArgumentException(requirement);
        }
        return new Law(List.of(step.get()));
    }

    private static Law ofIndex(double alpha, Supplier<Step> step) {
        return of(alpha > 0 && alpha <= 1, "the index " + alpha + " is outside (0, 1]", step);
    }

    /** {@return the constant whose logarithm is given, with the transform exp(−c t)} */
    public static Law constantOfLog(double logC) {
        return of(Double.isFinite(logC), "a constant must be positive and finite", () -> new ScaleStep(logC));
    }

    /** {@return the gamma law, with the transform (1 + t)^−shape} */
    public static Law gamma(double shape) {
        return of(shape > 0, "the shape " + shape + " is not positive", () -> new GammaStep(shape));
    }

    /** {@return the positive stable law, with the transform exp(−t^α)} As the last block, it is an outer power. */
    public static Law stable(double alpha) {
        return ofIndex(alpha, () -> new StableStep(alpha, false));
    }

    /** {@return the stable law tilted by e^−v, with the transform exp(1 − (1 + t)^α)} */
    public static Law tiltedStable(double alpha) {
        return ofIndex(alpha, () -> new StableStep(alpha, true));
    }

    /** {@return Sibuya's law, with the transform 1 − (1 − e^−t)^α} */
    public static Law sibuya(double alpha) {
        return tiltedSibuya(alpha, 1);
    }

    /**
     * {@return Sibuya's law, tilted until the share δ of its mass is left} Its transform is (1 − (1 − c e^−t)^α) / δ,
     * for c = 1 − (1 − δ)^(1/α).
     */
    public static Law tiltedSibuya(double alpha, double delta) {
        return of(
                alpha > 0 && alpha <= 1 && delta > 0 && delta <= 1,
                "the index " + alpha + " or the share " + delta + " is outside (0, 1]",
                () -> new SibuyaStep(alpha, Math.log1p(-delta)));
    }

    /** {@return the logarithmic law, with the transform −log(1 − (1 − e^−θ) e^−t) / θ} */
    public static Law logarithmic(double theta) {
        return of(theta > 0, "theta " + theta + " is not positive", () -> SibuyaStep.logarithmic(theta));
    }

    /** {@return the geometric law on 1, 2, …, with the transform (1 − ratio) / (e^t − ratio)} */
    public static Law geometric(double ratio) {
        return of(
                ratio >= 0 && ratio < 1,
                "the ratio " + ratio + " is outside [0, 1)",
                () -> new GeometricStep(Math.log1p(-ratio)));
    }

    /**
     * {@return the law of another's process, stopped at a draw from this law} If φ is this transform and exp(−h) the
     * other's, the result has φ(h(t)). It nests under this law.
     *
     * @throws IllegalArgumentException if the other starts with Sibuya's or the logarithmic law, and this one is not on
     *     the whole numbers
     */
    public Law then(Law other) {
        if (other.chain.steps().stream().anyMatch(SibuyaStep.class::isInstance)
                && !chain.steps().stream().allMatch(step -> step.keepsWhole() || step.isIdentity())) {
            throw new IllegalArgumentException(
                    "Sibuya's law and the logarithmic law can only follow laws on the whole numbers");
        }
        return new Law(Stream.concat(chain.steps().stream(), other.chain.steps().stream())
                .toList());
    }

    /** {@return this law with its density multiplied by e^(−s v)} Its transform is φ(s + t) / φ(s), for s &gt; 0. */
    public Law tilted(double s) {
        if (!(s > 0)) {
            throw new IllegalArgumentException("the tilt " + s + " is not positive");
        }
        List<Step> steps = new ArrayList<>();
        double[] logS = {Math.log(s)};
        for (int k = chain.steps().size() - 1; k >= 0; k--) {
            steps.addAll(0, chain.steps().get(k).tilted(logS[0]));
            chain.steps().get(k).logValue(logS, logS, 1);
        }
        return new Law(steps);
    }

    /** {@return the generator, with its frailty and its nestings} */
    public SmoothGenerator generator() {
        return new ChainGenerator(chain);
    }
}
