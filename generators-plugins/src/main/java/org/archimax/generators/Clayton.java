package org.archimax.generators;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.Range;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;
import org.archimax.toolkit.internal.ArrayGenerator;
import org.archimax.toolkit.internal.GammaStep;
import org.archimax.toolkit.internal.Step;

/** Clayton's family, ψ(t) = (1 + t)^(−1/θ) for θ &gt; 0. */
public final class Clayton extends ThetaFamily {
    /** Creates the provider. */
    public Clayton() {
        super("clayton", "psi(t) = (1 + t)^(-1/theta); lower tail dependence", Range.above(0), 1);
    }

    @Override
    Generator create(double theta) {
        return new Psi(theta);
    }

    @Override
    Nesting nesting(double parent, double child) {
        return new Nesting.Power(parent / child, 1);
    }

    @Override
    public OptionalDouble parameterForTau(double tau) {
        return OptionalDouble.of(2 * tau / (1 - tau));
    }

    private static final class Psi extends ArrayGenerator {
        private final double theta;

        Psi(double theta) {
            this.theta = theta;
        }

        @Override
        public void psi(double[] t, double[] out, int n) {
            if (theta >= 0.25) {
                // Rounding 1 + t moves ψ by at most 1/θ half-ulps.
                Columns.affine(1, t, 1, out, n);
                Log.log(out, out, n);
            } else {
                Log.log1p(t, out, n);
            }
            Columns.scale(-1 / theta, out, out, n);
            Exp.exp(out, out, n);
        }

        @Override
        public void logPsi(double[] logT, double[] out, int n) {
            Log.log1pExp(logT, out, n);
            Columns.scale(-1 / theta, out, out, n);
        }

        @Override
        public boolean invertDerivativeRatio(int order, double[] logS, double[] logRatio, double[] logT, int n) {
            // t = (1 + s) (exp(x) − 1) for x = −log(ratio) / (k + 1/θ).
            try (Scratch scratch = Scratch.open()) {
                double[] term = scratch.doubles(n);
                Columns.scale(1 / (order + 1 / theta), logRatio, term, n);
                Log.log1mExp(term, logT, n);
                Columns.subtract(logT, term, logT, n);
                Log.log1pExp(logS, term, n);
                Columns.add(logT, term, logT, n);
            }
            return true;
        }

        @Override
        public void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n) {
            // t = u^−θ (1 − u^θ), of which only the first factor can overflow.
            Columns.scale(theta, logU, logSlope, n);
            Log.log1mExp(logSlope, logT, n);
            Columns.subtract(logT, logSlope, logT, n);
            Columns.affine(1 + theta, logU, -Math.log(theta), logSlope, n);
        }

        @Override
        public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] logBase = scratch.doubles(n);
                Log.log1pExp(logT, logBase, n);
                double logRising = 0;
                for (int k = 1; k <= highest; k++) {
                    logRising += Math.log(1 / theta + (k - 1));
                    if (k >= lowest) {
                        Columns.affine(-(1 / theta + k), logBase, logRising, out[k - lowest], n);
                    }
                }
            }
        }

        @Override
        public Optional<List<Step>> steps() {
            return Optional.of(List.of(new GammaStep(1 / theta)));
        }

        @Override
        public OptionalDouble kendallTau() {
            return OptionalDouble.of(theta / (theta + 2));
        }

        @Override
        public OptionalDouble lowerTailIndex() {
            return OptionalDouble.of(1 / theta);
        }

        @Override
        public OptionalDouble upperTailIndex() {
            return OptionalDouble.of(1);
        }
    }
}
