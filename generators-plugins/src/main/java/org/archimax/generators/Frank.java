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
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;
import org.archimax.toolkit.internal.ArrayGenerator;
import org.archimax.toolkit.internal.PowerSeries;
import org.archimax.toolkit.internal.SibuyaNesting;
import org.archimax.toolkit.internal.SibuyaStep;
import org.archimax.toolkit.internal.Step;

/** Frank's family, ψ(t) = −log(1 − (1 − e^−θ) e^−t) / θ for θ &gt; 0. */
public final class Frank extends ThetaFamily {
    /** Creates the provider. */
    public Frank() {
        super("frank", "psi(t) = -log(1 - (1 - exp(-theta)) exp(-t))/theta; no tail dependence", Range.above(0), 3);
    }

    @Override
    Generator create(double theta) {
        return new Psi(theta);
    }

    @Override
    Nesting nesting(double parent, double child) {
        return Nesting.smooth(new SibuyaNesting(parent / child, -child));
    }

    private static final class Psi extends ArrayGenerator {
        private final double theta;
        private final double logTheta;
        /** c = 1 − e^−θ. */
        private final double c;

        private final double logC;
        private final PowerSeries series = new PowerSeries();

        Psi(double theta) {
            this.theta = theta;
            this.logTheta = Math.log(theta);
            this.c = -Math.expm1(-theta);
            this.logC = LogScale.log1mExp(-theta);
        }

        @Override
        public void psi(double[] t, double[] out, int n) {
            Columns.affine(-1, t, logC, out, n);
            Log.log1mExp(out, out, n);
            Columns.scale(-1 / theta, out, out, n);
        }

        @Override
        public void logPsi(double[] logT, double[] out, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] logZ = scratch.doubles(n);
                double[] logRest = scratch.doubles(n);
                double[] gap = scratch.doubles(n);
                PowerSeries.argument(-theta, logT, logZ, logRest, n);
                // Near 1, ψ comes from 1 − ψ = log(1 + (e^θ − 1)(1 − e^−t)) / θ.
                logOneMinusExpOfMinusExp(logT, gap, n);
                Columns.affine(1, gap, theta + logC, gap, n);
                Log.log1pExp(gap, gap, n);
                for (int i = 0; i < n; i++) {
                    double psi = -logRest[i] / theta;
                    gap[i] = psi < 0.5 ? 1 - psi : gap[i] / theta;
                    logRest[i] = psi < 0.5 ? psi : 1 - gap[i];
                }
                Log.logWithComplement(logRest, gap, out, n);
                for (int i = 0; i < n; i++) {
                    out[i] = logZ[i] < -RANGE ? logZ[i] - logTheta : out[i];
                }
            }
        }

        @Override
        public void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n) {
            try (Scratch scratch = Scratch.open()) {
                // t = log(1 + y) for y = e^−θu (1 − e^−θ(1 − u)) / (1 − e^−θu), in which nothing cancels.
                double[] u = scratch.doubles(n);
                double[] above = scratch.doubles(n);
                double[] below = scratch.doubles(n);
                double[] y = scratch.doubles(n);
                Exp.expAndComplement(logU, u, above, n);
                Columns.scale(-theta, u, u, n);
                Columns.scale(-theta, above, above, n);
                Exp.expAndComplement(above, y, above, n);
                Exp.expAndComplement(u, y, below, n);
                Columns.multiply(y, above, y, n);
                Columns.divide(y, below, y, n);
                Log.log1p(y, logSlope, n);
                Log.log(logSlope, logT, n);
                // |ψ′| = (1 − e^−θu) e^θu / θ, and 1 − e^−θu = c e^−t.
                if (!Columns.within(y, 1e-290, 1e290, n)) {
                    mendExtremes(logU, u, above, y, logSlope, logT, n);
                }
                Columns.combine(-1, logSlope, -1, u, logC - logTheta, logSlope, n);
            }
        }

        private void mendExtremes(
                double[] logU, double[] minusThetaU, double[] above, double[] y, double[] t, double[] logT, int n) {
            for (int i = 0; i < n; i++) {
                if (y[i] < 1e-290) {
                    logT[i] = minusThetaU[i] + Math.log(above[i] / c);
                } else if (y[i] > 1e290) {
                    t[i] = logC - logTheta - logU[i];
                    logT[i] = Math.log(t[i]);
                }
            }
        }

        @Override
        public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] logOdds = scratch.doubles(n);
                double[] logRest = scratch.doubles(n);
                PowerSeries.argument(-theta, logT, logOdds, logRest, n);
                Columns.subtract(logOdds, logRest, logOdds, n);
                series.logDerivatives(scratch.filled(-logTheta, n), logOdds, m -> m - 1, lowest, highest, out, n);
            }
        }

        /** 1 − 4 (1 − D₁(θ)) / θ with Debye's function, from its series at either end. */
        @Override
        public OptionalDouble kendallTau() {
            if (theta < 0.3) {
                double s = theta * theta;
                return OptionalDouble.of(theta
                        * (1.0 / 9 - s * (1.0 / 900 - s * (1.0 / 52920 - s * (1.0 / 2721600 - s / 131725440)))));
            }
            double integral = Math.PI * Math.PI / 6;
            for (int k = (int) (40 / theta) + 1; k >= 1; k--) {
                integral -= Math.exp(-k * theta) * (theta + 1.0 / k) / k;
            }
            return OptionalDouble.of(1 - 4 / theta * (1 - integral / theta));
        }

        @Override
        public Optional<List<Step>> steps() {
            return Optional.of(List.of(SibuyaStep.logarithmic(theta)));
        }

        @Override
        public OptionalDouble lowerTailIndex() {
            return OptionalDouble.of(Double.POSITIVE_INFINITY);
        }

        @Override
        public OptionalDouble upperTailIndex() {
            return OptionalDouble.of(1);
        }
    }
}
