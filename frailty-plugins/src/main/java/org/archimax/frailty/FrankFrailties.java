package org.archimax.frailty;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.apache.commons.numbers.gamma.GammaRatio;
import org.apache.commons.numbers.gamma.LogGamma;
import org.archimax.api.Frailty;
import org.archimax.numerics.Columns;
import org.archimax.numerics.DrawBuffer;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.TiltedStable;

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
                    (random, logParent) -> logLogarithmic(theta, Draws.uniform(random), Draws.uniform(random)),
                    () -> CountPosteriors.logarithmic(theta),
                    Optional.of((first, second, logParent) -> logLogarithmic(theta, first, second)));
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
            double threshold =
                    IntegerSum.threshold(n -> Math.exp(n * LogScale.log1mExp(-parentTheta)) / (parentTheta * n));
            return new ExtendedFrailty(
                    new Sum(theta, alpha, new Sibuya(alpha), new TiltedStable(alpha), threshold),
                    () -> CountPosteriors.sibuyaSum(alpha, -theta),
                    Optional.empty());
        }
    }

    /** The log of a logarithmic variable: a geometric one with ratio 1 − exp(−θ u) (Kemp 1981). */
    static double logLogarithmic(double theta, double u, double v) {
        double depth = theta * u;
        if (depth > Sibuya.LOG_WHOLE + 4) {
            return depth + Math.log(-Math.log(v));
        }
        return Math.log(Math.floor(1 + Math.log(v) / LogScale.log1mExp(-depth)));
    }

    /** The sum of Sibuya variables with index α, tilted by (1 − e^−θ)^k. */
    static final class Sum extends IntegerSum {
        private final double theta;
        private final double parentTheta;
        private final double alpha;
        /** −log c, and its logarithm. */
        private final double tilt;

        private final double logTilt;
        private final Sibuya sibuya;
        private final TiltedStable tilted;

        Sum(double theta, double alpha, Sibuya sibuya, TiltedStable tilted, double threshold) {
            super(threshold);
            this.theta = theta;
            this.parentTheta = alpha * theta;
            this.alpha = alpha;
            this.tilt = -LogScale.log1mExp(-theta);
            this.logTilt = theta > Sibuya.LOG_WHOLE ? -theta : Math.log(tilt);
            this.sibuya = sibuya;
            this.tilted = tilted;
        }

        /** Each proposal is accepted at least 63% of the time on its side of θ₀ = 1. */
        @Override
        double sum(DrawBuffer uniform, int terms) {
            double moderate = 0;
            double logHuge = Double.NEGATIVE_INFINITY;
            for (int left = terms; left > 0; ) {
                double p = uniform.next();
                double u = uniform.next();
                double logX;
                if (parentTheta < 1) {
                    logX = logLogarithmic(theta, p, uniform.next());
                    if (logX > 0 && Math.log(u) > logSurvivalRatio(logX)) {
                        continue;
                    }
                } else {
                    double x = sibuya.at(p);
                    if (x < 1e300) {
                        double cost = (x - 1) * tilt;
                        if (u < 1 - cost || (u * (1 + cost) < 1 && u < Math.exp(-cost))) {
                            moderate += x;
                            left--;
                        }
                        continue;
                    }
                    logX = sibuya.logAt(p);
                    if (Math.log(-Math.log(u)) < logX + logTilt) {
                        continue;
                    }
                }
                logHuge = LogScale.add(logHuge, logX);
                left--;
            }
            return result(moderate, logHuge);
        }

        /** log Π_{k &lt; x} (1 − α / k): Sibuya's probability of x over the logarithmic one, scaled to 1 at x = 1. */
        private double logSurvivalRatio(double logX) {
            double logRatio = logX > Sibuya.LOG_WHOLE
                    ? -alpha * logX
                    : -Math.log(GammaRatio.delta(Math.rint(Math.exp(logX)), -alpha));
            return logRatio - LogGamma.value(1 - alpha);
        }

        /** (e^θ − 1) times a tilted stable variable with v = V₀ / (e^θ₀ − 1). */
        @Override
        void drawLimit(RandomGenerator random, double[] logParent, double[] out, int n) {
            Columns.affine(1, logParent, -parentTheta - LogScale.log1mExp(-parentTheta), logParent, n);
            tilted.drawLog(random, logParent, out, n);
            Columns.affine(1, out, theta - tilt, out, n);
        }
    }
}
