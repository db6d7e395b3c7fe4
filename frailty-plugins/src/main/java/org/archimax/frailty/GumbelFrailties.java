package org.archimax.frailty;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.numerics.Columns;
import org.archimax.numerics.PositiveStable;
import org.archimax.numerics.StableDensity;
import org.archimax.numerics.StablePosterior;
import org.archimax.toolkit.internal.ArrayFrailty;

/** The frailties of Gumbel's family. */
public final class GumbelFrailties {
    private GumbelFrailties() {}

    /** The positive stable law with index 1/θ. */
    public static final class Root extends ThetaSampler {
        /** Creates the provider. */
        public Root() {
            super("gumbel", null);
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            return new Stable(1 / theta);
        }
    }

    /** V₀^(1/α) times a positive stable variable with index α = θ₀ / θ. */
    public static final class Nested extends ThetaSampler {
        /** Creates the provider. */
        public Nested() {
            super("gumbel", "gumbel");
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            return new Stable(parentTheta / theta);
        }
    }

    private static final class Stable implements ArrayFrailty {
        private final double alpha;
        private final PositiveStable stable;

        Stable(double alpha) {
            this.alpha = alpha;
            this.stable = new PositiveStable(alpha);
        }

        @Override
        public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
            stable.drawScaledLog(random, out, n);
            Columns.combine(1 / alpha, out, 1 / alpha, logParent, 0, out, n);
        }

        @Override
        public Optional<Posterior> posterior() {
            return Optional.of(new StablePosterior(alpha)::drawLog);
        }

        @Override
        public Optional<Transform> transform() {
            return Optional.of(
                    (first, second, logParent) -> (stable.scaledLog(first, -Math.log(second)) + logParent) / alpha);
        }

        @Override
        public Optional<Density> density() {
            StableDensity law = new StableDensity(alpha);
            return alpha < 1 ? Optional.of(law.tabulated(0)::applyAsDouble) : Optional.empty();
        }
    }
}
