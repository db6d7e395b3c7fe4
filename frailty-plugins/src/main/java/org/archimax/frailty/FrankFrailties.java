package org.archimax.frailty;

import java.util.Optional;
import org.archimax.api.Frailty;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Sibuya;
import org.archimax.numerics.SibuyaSum;
import org.archimax.toolkit.internal.ArrayFrailty;
import org.archimax.toolkit.internal.CountPosteriors;
import org.archimax.toolkit.internal.SibuyaStep;

/** The frailties of Frank's family. */
public final class FrankFrailties {
    private FrankFrailties() {}

    /** The logarithmic law, P(V = k) = c^k / (kθ) for c = 1 − e^−θ. */
    public static final class Root extends ThetaSampler {
        /** Creates the provider. */
        public Root() {
            super("frank", null);
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            return new ExtendedFrailty(
                    (random, logParent) -> Sibuya.logLogarithmic(theta, Draws.uniform(random), Draws.uniform(random)),
                    () -> CountPosteriors.logarithmic(theta),
                    Optional.of((first, second, logParent) -> Sibuya.logLogarithmic(theta, first, second)),
                    SibuyaStep.logarithmic(theta).masses());
        }
    }

    /** The sum of V₀ Sibuya variables with index θ₀ / θ, tilted by c^k (Hofert 2011). */
    public static final class Nested extends ThetaSampler {
        /** Creates the provider. */
        public Nested() {
            super("frank", "frank");
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            double alpha = parentTheta / theta;
            SibuyaSum sum = new SibuyaSum(alpha);
            return new ExtendedFrailty(ArrayFrailty.of(sum, theta), () -> CountPosteriors.sibuyaSum(alpha, -theta));
        }
    }
}
