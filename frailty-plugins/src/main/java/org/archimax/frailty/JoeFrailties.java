package org.archimax.frailty;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.numerics.Columns;
import org.archimax.numerics.DrawBuffer;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.PositiveStable;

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
                public Optional<Tail> upperTail() {
                    return Optional.of((random, p) -> sibuya.logAt(p));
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
                    new Sum(parentTheta / theta, 1 / parentTheta),
                    () -> CountPosteriors.sibuyaSum(parentTheta / theta, Double.NEGATIVE_INFINITY),
                    Optional.empty());
        }
    }

    private static final class Sum extends IntegerSum {
        private final double alpha;
        private final Sibuya sibuya;
        private final PositiveStable stable;

        Sum(double alpha, double parentIndex) {
            // P(V₀ = k) is at most a k^(−1 − a) for the parent's index a.
            super(threshold(n -> parentIndex / (1 + parentIndex) * Math.pow(n, -1 - parentIndex)));
            this.alpha = alpha;
            this.sibuya = new Sibuya(alpha);
            this.stable = new PositiveStable(alpha);
        }

        @Override
        double sum(DrawBuffer uniform, int terms) {
            double moderate = 0;
            double logHuge = Double.NEGATIVE_INFINITY;
            for (int k = 0; k < terms; k++) {
                double p = uniform.next();
                double x = sibuya.at(p);
                if (x < 1e300) {
                    moderate += x;
                } else {
                    logHuge = LogScale.add(logHuge, sibuya.logAt(p));
                }
            }
            return result(moderate, logHuge);
        }

        @Override
        void drawLimit(RandomGenerator random, double[] logParent, double[] out, int n) {
            stable.drawScaledLog(random, out, n);
            Columns.combine(1 / alpha, out, 1 / alpha, logParent, 0, out, n);
        }
    }
}
