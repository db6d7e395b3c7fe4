package org.archimax.frailty;

import java.util.Optional;
import org.archimax.api.Frailty;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;

/** The frailties of the family of Ali, Mikhail and Haq. */
public final class AmhFrailties {
    /** Up to this many geometric variables are cheaper than a gamma and a Poisson one. */
    private static final int FEW = 64;

    private AmhFrailties() {}

    /** The geometric law on 1, 2, … with ratio θ. */
    public static final class Root extends ThetaSampler {
        /** Creates the provider. */
        public Root() {
            super("amh", null);
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            return new ExtendedFrailty(
                    geometricSum(theta, 0),
                    () -> CountPosteriors.geometricSum(Math.log1p(-theta)),
                    Optional.of(
                            (first, second, logParent) -> Math.log(1 + Math.floor(Math.log(first) / Math.log(theta)))));
        }
    }

    /** V₀ plus a negative binomial variable: the sum of V₀ geometric ones with ratio (θ − θ₀) / (1 − θ₀). */
    public static final class Nested extends ThetaSampler {
        /** Creates the provider. */
        public Nested() {
            super("amh", "amh");
        }

        @Override
        Frailty create(double theta, double parentTheta) {
            return new ExtendedFrailty(
                    geometricSum(theta, parentTheta),
                    () -> CountPosteriors.geometricSum(Math.log1p(-theta) - Math.log1p(-parentTheta)),
                    Optional.empty());
        }
    }

    private static ArrayFrailty geometricSum(double theta, double parentTheta) {
        double odds = (theta - parentTheta) / (1 - theta);
        double length = 1 / Math.log1p(1 / odds);
        return (random, logParent, out, n) -> {
            Exp.exp(logParent, out, n);
            for (int i = 0; i < n; i++) {
                double terms = Math.rint(out[i]);
                double sum = terms;
                if (terms > FEW) {
                    sum += Draws.poisson(random, odds * Draws.gamma(random, terms));
                } else {
                    for (int k = 0; k < terms; k++) {
                        sum += Math.floor(length * random.nextExponential());
                    }
                }
                out[i] = sum;
            }
            Log.log(out, out, n);
        };
    }
}
