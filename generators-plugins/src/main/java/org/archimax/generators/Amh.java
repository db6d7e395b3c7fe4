package org.archimax.generators;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;
import org.archimax.toolkit.internal.ArrayDerivatives;
import org.archimax.toolkit.internal.ArrayGenerator;
import org.archimax.toolkit.internal.GeometricStep;
import org.archimax.toolkit.internal.PowerSeries;
import org.archimax.toolkit.internal.Step;

/**
 * The family of Ali, Mikhail and Haq, ψ(t) = (1 − θ) / (e^t − θ) for 0 ≤ θ &lt; 1. Clayton with θ ≥ 1 nests under it.
 */
public final class Amh extends ThetaFamily {
    /** Creates the provider. */
    public Amh() {
        super("amh", "psi(t) = (1 - theta)/(exp(t) - theta); tau below 1/3", new Range(0, true, 1, false), 0.6);
    }

    @Override
    Generator create(double theta) {
        return new Psi(theta);
    }

    /** h(t) = t + log(1 − κ e^−t) + constant, with 1 − κ = (1 − θ₁) / (1 − θ₀). */
    @Override
    Nesting nesting(double parent, double child) {
        return Nesting.smooth(new GeometricStep(Math.log1p(-(child - parent) / (1 - parent))));
    }

    @Override
    public Optional<Nesting> nesting(String parentFamily, Parameters parent, String childFamily, Parameters child) {
        if (!parentFamily.equals(name()) || !childFamily.equals("clayton")) {
            return super.nesting(parentFamily, parent, childFamily, child);
        }
        if (child.get("theta") < 1) {
            throw new ParameterException(
                    child,
                    "the nesting condition fails: clayton nests under amh only with theta >= 1 (tau >= 1/3). Raise this"
                            + " node's theta");
        }
        return Optional.of(Nesting.smooth(overClayton(parent.get("theta"), 1 / child.get("theta"))));
    }

    /** h(t) = log(θ + (1 − θ) y) for y = (1 + t)^α. */
    private static ArrayDerivatives overClayton(double theta, double alpha) {
        ChainRuleTable table = ChainRuleTable.power(alpha);
        return (lowest, highest, logT, out, n) -> {
            try (Scratch scratch = Scratch.open()) {
                double[] logBase = scratch.doubles(n);
                double[] logShare = scratch.doubles(n);
                Log.log1pExp(logT, logBase, n);
                Columns.affine(-alpha, logBase, Math.log(theta / (1 - theta)), logShare, n);
                Log.log1pExp(logShare, logShare, n);
                Columns.scale(-1, logShare, logShare, n);
                double[] logFactorials = PowerSeries.logProducts(j -> j - 1, highest, scratch);
                table.applyToPowers(logFactorials, logShare, lowest, highest, out, n);
                for (int k = lowest; k <= highest; k++) {
                    Columns.combine(1, out[k - lowest], -k, logBase, 0, out[k - lowest], n);
                }
            }
        };
    }

    private static final class Psi extends ArrayGenerator {
        private final double theta;
        private final double logComplement;
        private final PowerSeries series = new PowerSeries();

        Psi(double theta) {
            this.theta = theta;
            this.logComplement = Math.log1p(-theta);
        }

        @Override
        public void psi(double[] t, double[] out, int n) {
            Exp.expm1(t, out, n);
            double rest = 1 - theta;
            for (int i = 0; i < n; i++) {
                out[i] = rest / (rest + out[i]);
            }
        }

        /** ψ = e^−t / (1 + θ (1 − e^−t) / (1 − θ)). */
        @Override
        public void logPsi(double[] logT, double[] out, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] minusT = scratch.doubles(n);
                Exp.exp(logT, minusT, n);
                Columns.scale(-1, minusT, minusT, n);
                Exp.expm1(minusT, out, n);
                Columns.scale(-theta / (1 - theta), out, out, n);
                Log.log1p(out, out, n);
                Columns.subtract(minusT, out, out, n);
            }
        }

        /** t = log(1 + (1 − θ)(1 − u) / u), and |ψ′| = u² e^t / (1 − θ). */
        @Override
        public void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n) {
            Log.log1mExp(logU, logSlope, n);
            Columns.combine(1, logSlope, -1, logU, logComplement, logSlope, n);
            Log.log1pExp(logSlope, logSlope, n);
            Log.log(logSlope, logT, n);
            Columns.combine(1, logSlope, 2, logU, -logComplement, logSlope, n);
        }

        /** With z = e^−t and y = θz / (1 − θz), z^m ψ⁽ᵐ⁾(z) = m! y^m (1 − θ) / (θ (1 − θz)). */
        @Override
        public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
            if (independent()) {
                for (int k = lowest; k <= highest; k++) {
                    logPsi(logT, out[k - lowest], n);
                }
                return;
            }
            try (Scratch scratch = Scratch.open()) {
                double[] logOdds = scratch.doubles(n);
                double[] logRest = scratch.doubles(n);
                PowerSeries.argument(logComplement, logT, logOdds, logRest, n);
                Columns.subtract(logOdds, logRest, logOdds, n);
                Columns.affine(-1, logRest, logComplement - Math.log(theta), logRest, n);
                series.logDerivatives(logRest, logOdds, m -> m, lowest, highest, out, n);
            }
        }

        @Override
        public Optional<List<Step>> steps() {
            return Optional.of(List.of(new GeometricStep(logComplement)));
        }

        @Override
        public boolean independent() {
            return theta == 0;
        }

        @Override
        public OptionalDouble kendallTau() {
            if (theta > 0.3) {
                return OptionalDouble.of(
                        1 - 2 * (theta + (1 - theta) * (1 - theta) * logComplement) / (3 * theta * theta));
            }
            double sum = 0;
            for (int k = 30; k >= 1; k--) {
                sum = theta * (sum + 1.0 / (k * (k + 1) * (k + 2)));
            }
            return OptionalDouble.of(4 * sum / 3);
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
