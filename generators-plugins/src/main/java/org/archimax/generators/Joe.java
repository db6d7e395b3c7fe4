package org.archimax.generators;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.numbers.gamma.Digamma;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.Range;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;
import org.archimax.toolkit.internal.ArrayGenerator;
import org.archimax.toolkit.internal.PowerSeries;
import org.archimax.toolkit.internal.SibuyaNesting;
import org.archimax.toolkit.internal.SibuyaStep;
import org.archimax.toolkit.internal.Step;

/** Joe's family, ψ(t) = 1 − (1 − e^−t)^(1/θ) for θ ≥ 1. */
public final class Joe extends ThetaFamily {
    /** Creates the provider. */
    public Joe() {
        super("joe", "psi(t) = 1 - (1 - exp(-t))^(1/theta); upper tail dependence", Range.atLeast(1), 2);
    }

    @Override
    Generator create(double theta) {
        return new Psi(theta);
    }

    @Override
    Nesting nesting(double parent, double child) {
        return Nesting.smooth(new SibuyaNesting(parent / child, Double.NEGATIVE_INFINITY));
    }

    private static final class Psi extends ArrayGenerator {
        private final double theta;
        private final double alpha;
        private final double logTheta;
        private final PowerSeries series = new PowerSeries();

        Psi(double theta) {
            this.theta = theta;
            this.alpha = 1 / theta;
            this.logTheta = Math.log(theta);
        }

        @Override
        public void psi(double[] t, double[] out, int n) {
            try (Scratch scratch = Scratch.open()) {
                Columns.scale(-1, t, out, n);
                Log.log1mExp(out, out, n);
                Columns.scale(alpha, out, out, n);
                Exp.expAndComplement(out, scratch.doubles(n), out, n);
            }
        }

        @Override
        public void logPsi(double[] logT, double[] out, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] logZ = scratch.doubles(n);
                double[] logRest = scratch.doubles(n);
                PowerSeries.argument(Double.NEGATIVE_INFINITY, logT, logZ, logRest, n);
                Columns.scale(alpha, logRest, logRest, n);
                Log.log1mExp(logRest, out, n);
                for (int i = 0; i < n; i++) {
                    out[i] = logZ[i] < -RANGE ? logZ[i] - logTheta : out[i];
                }
            }
        }

        @Override
        public void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] logPower = scratch.doubles(n);
                double[] t = scratch.doubles(n);
                Log.log1mExp(logU, logPower, n);
                Columns.scale(theta, logPower, logPower, n);
                logMinusLog1mExp(logPower, logT, t, n);
                if (!Columns.within(logU, -RANGE, 0, n)) {
                    for (int i = 0; i < n; i++) {
                        if (logU[i] < -RANGE) {
                            t[i] = -logU[i] - logTheta;
                            logT[i] = Math.log(t[i]);
                        }
                    }
                }
                Columns.combine((1 - theta) / theta, logPower, -1, t, -logTheta, logSlope, n);
            }
        }

        @Override
        public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] logOdds = scratch.doubles(n);
                double[] logRest = scratch.doubles(n);
                PowerSeries.argument(Double.NEGATIVE_INFINITY, logT, logOdds, logRest, n);
                Columns.subtract(logOdds, logRest, logOdds, n);
                Columns.affine(alpha, logRest, -logTheta, logRest, n);
                series.logDerivatives(logRest, logOdds, m -> (m - 2) + (theta - 1) / theta, lowest, highest, out, n);
            }
        }

        @Override
        public Optional<List<Step>> steps() {
            return Optional.of(List.of(new SibuyaStep(alpha, Double.NEGATIVE_INFINITY)));
        }

        @Override
        public boolean independent() {
            return theta == 1;
        }

        /** 1 − a (digamma(1 + a) − digamma(2)) / (a − 1) for a = 2/θ, with the quotient's series near a = 1. */
        @Override
        public OptionalDouble kendallTau() {
            double a = 2 / theta;
            double h = a - 1;
            double quotient = Math.abs(h) < 1e-3
                    ? 0.6449340668482264 - h * (0.2020569031595943 - h * (0.0823232337111382 - h * 0.0369277551433699))
                    : (digamma(1 + a) - digamma(2)) / h;
            return OptionalDouble.of(independent() ? 0 : 1 - a * quotient);
        }

        /** Commons Numbers gives only eight digits for a small argument. */
        private static double digamma(double x) {
            double sum = Digamma.value(x + 2000);
            for (int k = 1999; k >= 0; k--) {
                sum -= 1 / (x + k);
            }
            return sum;
        }

        @Override
        public OptionalDouble lowerTailIndex() {
            return OptionalDouble.of(Double.POSITIVE_INFINITY);
        }

        @Override
        public OptionalDouble upperTailIndex() {
            return OptionalDouble.of(alpha);
        }
    }
}
