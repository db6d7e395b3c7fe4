package org.archimax.frailty;

import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.numerics.Draws;
import org.archimax.numerics.GammaDensity;
import org.archimax.numerics.Log;
import org.archimax.numerics.TiltedStable;
import org.archimax.toolkit.internal.ArrayFrailty;
import org.archimax.toolkit.internal.Chain;
import org.archimax.toolkit.internal.GammaStep;
import org.archimax.toolkit.internal.ScaleStep;
import org.archimax.toolkit.internal.StableStep;

/** The frailties of Clayton's family. */
public final class ClaytonFrailties {
    private ClaytonFrailties() {}

    /** Gamma(1/θ, 1). */
    public static final class Root extends ThetaSampler {
        /** Creates the provider. */
        public Root() {
            super("clayton", null);
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            return new Gamma(1 / theta);
        }
    }

    private record Gamma(double shape) implements ArrayFrailty {
        @Override
        public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
            Draws.logGamma(random, shape, out, n);
        }

        @Override
        public Optional<Posterior> posterior() {
            return Optional.of((random, logParent, order, logS, out, n) -> {
                Log.log1pExp(logS, out, n);
                for (int i = 0; i < n; i++) {
                    out[i] = Draws.logGamma(random, shape + order[i]) - out[i];
                }
            });
        }

        @Override
        public Optional<Transform> transform() {
            return Optional.of((first, second, logParent) -> GammaQuantile.log(shape, first));
        }

        @Override
        public Optional<Density> density() {
            return Optional.of((logV, logParent) -> GammaDensity.logAt(logV, Math.log(shape)));
        }
    }

    /** The exponentially tilted stable law with index θ₀ / θ (Hofert 2011). */
    public static final class Nested extends ThetaSampler {
        /** Creates the provider. */
        public Nested() {
            super("clayton", "clayton");
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            return (ArrayFrailty) new TiltedStable(parentTheta / theta)::drawLog;
        }
    }

    /** The tilted stable law with index 1/θ, run for the time (1 − θ₀) Gamma(V₀). */
    public static final class UnderAmh extends ThetaSampler {
        /** Creates the provider. */
        public UnderAmh() {
            super("clayton", "amh");
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            return new Chain(List.of(
                    new GammaStep(1), new ScaleStep(Math.log1p(-parentTheta)), new StableStep(1 / theta, true)));
        }
    }
}
