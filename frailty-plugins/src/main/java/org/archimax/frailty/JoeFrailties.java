package org.archimax.frailty;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Sibuya;
import org.archimax.numerics.SibuyaSum;
import org.archimax.toolkit.internal.ArrayFrailty;
import org.archimax.toolkit.internal.CountPosteriors;
import org.archimax.toolkit.internal.SibuyaStep;

/** The frailties of Joe's family. */
public final class JoeFrailties {
    private JoeFrailties() {}

    /** Sibuya's law with index 1/θ. */
    public static final class Root extends ThetaSampler {
        /** Creates the provider. */
        public Root() {
            super("joe", null);
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            Sibuya sibuya = new Sibuya(1 / theta);
            return new Frailty() {
                @Override
                public double drawLog(RandomGenerator random, double logParent) {
                    return sibuya.logAt(Draws.uniform(random));
                }

                @Override
                public Optional<Posterior> posterior() {
                    return Optional.of(CountPosteriors.sibuyaSum(1 / theta, Double.NEGATIVE_INFINITY));
                }

                @Override
                public Optional<Transform> transform() {
                    return Optional.of((first, second, logParent) -> sibuya.logAt(first));
                }

                @Override
                public Optional<Masses> masses() {
                    return new SibuyaStep(1 / theta, Double.NEGATIVE_INFINITY).masses();
                }
            };
        }
    }

    /** The sum of V₀ Sibuya variables with index θ₀ / θ (Hofert 2011). */
    public static final class Nested extends ThetaSampler {
        /** Creates the provider. */
        public Nested() {
            super("joe", "joe");
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            return new ExtendedFrailty(
                    ArrayFrailty.of(new SibuyaSum(parentTheta / theta), Double.POSITIVE_INFINITY),
                    () -> CountPosteriors.sibuyaSum(parentTheta / theta, Double.NEGATIVE_INFINITY));
        }
    }
}
