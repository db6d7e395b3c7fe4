package org.archimax.generators;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.Range;
import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;
import org.archimax.toolkit.internal.ArrayGenerator;
import org.archimax.toolkit.internal.StableStep;
import org.archimax.toolkit.internal.Step;

/** Gumbel's family, ψ(t) = exp(−t^(1/θ)) for θ ≥ 1. */
public final class Gumbel extends ThetaFamily {
    /** Creates the provider. */
    public Gumbel() {
        super("gumbel", "psi(t) = exp(-t^(1/theta)); upper tail dependence", Range.atLeast(1), 1.5);
    }

    @Override
    Generator create(double theta) {
        return new Psi(theta);
    }

    @Override
    Nesting nesting(double parent, double child) {
        return new Nesting.Power(parent / child, 0);
    }

    @Override
    public OptionalDouble parameterForTau(double tau) {
        return OptionalDouble.of(1 / (1 - tau));
    }

    static final class Psi extends ArrayGenerator {
        private final double theta;
        private final double alpha;
        private final ChainRuleTable table;

        Psi(double theta) {
            this.theta = theta;
            this.alpha = 1 / theta;
            this.table = ChainRuleTable.power(alpha);
        }

        @Override
        public void psi(double[] t, double[] out, int n) {
            if (independent()) {
                Columns.scale(-1, t, out, n);
            } else {
                Log.log(t, out, n);
                logPsi(out, out, n);
            }
            Exp.exp(out, out, n);
        }

        @Override
        public void logPsi(double[] logT, double[] out, int n) {
            Columns.scale(alpha, logT, out, n);
            Exp.exp(out, out, n);
            Columns.scale(-1, out, out, n);
        }

        @Override
        public void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n) {
            Columns.scale(-1, logU, logT, n);
            Log.log(logT, logT, n);
            Columns.combine(1 - theta, logT, 1, logU, -Math.log(theta), logSlope, n);
            Columns.scale(theta, logT, logT, n);
        }

        @Override
        public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] logPsi = scratch.doubles(n);
                logPsi(logT, logPsi, n);
                double[] logPower = scratch.doubles(n);
                Columns.scale(alpha, logT, logPower, n);
                table.applyToPowers(scratch.filled(0, highest), logPower, lowest, highest, out, n);
                for (int k = lowest; k <= highest; k++) {
                    Columns.combine(1, out[k - lowest], -k, logT, 0, out[k - lowest], n);
                    Columns.add(out[k - lowest], logPsi, out[k - lowest], n);
                }
            }
        }

        @Override
        public boolean independent() {
            return theta == 1;
        }

        @Override
        public Optional<List<Step>> steps() {
            return Optional.of(List.of(new StableStep(alpha, false)));
        }

        @Override
        public OptionalDouble kendallTau() {
            return OptionalDouble.of((theta - 1) / theta);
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
