package org.archimax.frailty;

import java.util.Optional;
import org.archimax.api.Frailty;
import org.archimax.toolkit.internal.ArrayFrailty;
import org.archimax.toolkit.internal.CountPosteriors;
import org.archimax.toolkit.internal.GeometricStep;

/** The frailties of the family of Ali, Mikhail and Haq. */
public final class AmhFrailties {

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
                            (first, second, logParent) -> Math.log(1 + Math.floor(Math.log(first) / Math.log(theta)))),
                    geometricSum(theta, 0).masses());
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
                    () -> CountPosteriors.geometricSum(Math.log1p(-theta) - Math.log1p(-parentTheta)));
        }
    }

    private static ArrayFrailty geometricSum(double theta, double parentTheta) {
        return new GeometricStep(Math.log1p(-(theta - parentTheta) / (1 - parentTheta)));
    }
}
