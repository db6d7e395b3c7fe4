package org.archimax.testkit;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Derivatives;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.Parameters;
import org.archimax.api.SmoothGenerator;
import org.junit.jupiter.api.Test;

/** What every {@link ArchimedeanFamily} must satisfy. */
public abstract class ArchimedeanFamilyContract {
    private static final int ORDERS = 7;

    /** Creates the test. */
    protected ArchimedeanFamilyContract() {}

    /** {@return the provider under test} */
    protected abstract ArchimedeanFamily family();

    /** {@return the members to check, from weak dependence to strong; by default the typical one} */
    protected List<Parameters> members() {
        return List.of(Checks.typical(family()));
    }

    private void forEachMember(BiConsumer<Generator, String> check) {
        members().forEach(member -> check.accept(family().create(member), family().name() + "(" + member + ")"));
    }

    /** Names are in lower case with hyphens. */
    @Test
    public void declaresValidNames() {
        Checks.declarations(family());
    }

    /** ψ falls from 1 to 0, and ψ⁻¹ undoes it, in linear and in log scale. */
    @Test
    public void inverseUndoesPsi() {
        forEachMember((generator, name) -> {
            Checks.close(1, generator.psi(0), 1e-14, name + " psi(0)");
            Checks.close(0, generator.psi(Double.POSITIVE_INFINITY), 0, name + " psi(inf)");
            double previous = Double.POSITIVE_INFINITY;
            for (double u : Checks.LEVELS) {
                double logT = generator.logInverse(Math.log(u));
                assertTrue(logT < previous, name + " must fall");
                previous = logT;
                Checks.close(Math.log(u), generator.logPsi(logT), 1e-9, name + " logPsi(logInverse(log " + u + "))");
                if (Math.abs(logT) < 400) {
                    Checks.close(logT, Math.log(generator.inverse(u)), 1e-9, name + " inverse(" + u + ")");
                    Checks.close(u, generator.psi(Math.exp(logT)), 1e-9, name + " psi(inverse(" + u + "))");
                    assertTrue(
                            !generator.independent() || Math.abs(Math.exp(logT) + Math.log(u)) < 1e-12,
                            name + " is not exp(-t)");
                }
            }
        });
    }

    /** Each derivative of ψ is the slope of the one before. */
    @Test
    public void derivativesMatchDifferences() {
        forEachMember((generator, name) -> {
            if (generator instanceof SmoothGenerator smooth) {
                chain(generator::logPsi, -1, smooth, generator, name);
            }
        });
    }

    private static void chain(
            DoubleUnaryOperator logValue, int firstSign, Derivatives derivatives, Generator scale, String name) {
        for (double u : Checks.LEVELS) {
            double logT = scale.logInverse(Math.log(u));
            double[][] all = new double[ORDERS][1];
            derivatives.logDerivatives(1, ORDERS, new double[] {logT}, all, 1);
            for (int k = 1; k <= ORDERS; k++) {
                int before = k - 1;
                DoubleUnaryOperator lower = k == 1 ? logValue : x -> derivatives.logDerivative(before, x);
                String what = name + " derivative " + k + " at u = " + u;
                Checks.close(derivatives.logDerivative(k, logT), all[k - 1][0], 1e-10, what + " in array form");
                if (lower.applyAsDouble(logT) > Double.NEGATIVE_INFINITY) {
                    double elasticity = Math.exp(logT + all[k - 1][0] - lower.applyAsDouble(logT));
                    Checks.close(
                            1,
                            (k == 1 ? firstSign : -1) * Checks.slope(lower, logT, 2e-3) / elasticity,
                            1e-5 + 1e-9 / elasticity,
                            what);
                }
            }
        }
    }

    /** The array forms agree with the scalar ones, also in place, and write nothing past the count. */
    @Test
    public void arrayFormsMatchScalarOnes() {
        forEachMember((generator, name) -> {
            double[] logU = IntStream.range(0, 101)
                    .mapToDouble(i -> Math.log((i + 0.5) / 101))
                    .toArray();
            double[] logT = Arrays.stream(logU).map(generator::logInverse).toArray();
            double[] t = Arrays.stream(logT)
                    .map(log -> Math.exp(Math.max(-400, Math.min(400, log))))
                    .toArray();
            array(
                    logU,
                    generator::logInverse,
                    (x, out) -> generator.logInverse(x, out, x.length - 1),
                    name + " logInverse");
            array(logT, generator::logPsi, (x, out) -> generator.logPsi(x, out, x.length - 1), name + " logPsi");
            array(t, generator::psi, (x, out) -> generator.psi(x, out, x.length - 1), name + " psi");
            if (generator instanceof SmoothGenerator smooth) {
                double[][] out = new double[2][logU.length];
                smooth.logInverseAndSlope(logU, out[0], out[1], logU.length);
                for (int i = 0; i < logU.length; i++) {
                    Checks.close(logT[i], out[0][i], 1e-10, name + " logInverseAndSlope");
                    Checks.close(smooth.logDerivative(1, logT[i]), out[1][i], 1e-9, name + " logInverseAndSlope");
                }
            }
        });
    }

    private static void array(
            double[] x, DoubleUnaryOperator scalar, BiConsumer<double[], double[]> array, String what) {
        double[] inPlace = x.clone();
        double[] apart = x.clone();
        double[] input = x.clone();
        array.accept(inPlace, inPlace);
        array.accept(input, apart);
        assertTrue(Arrays.equals(x, input), what + " changed its input");
        for (int i = 0; i < x.length; i++) {
            double expected = i < x.length - 1 ? scalar.applyAsDouble(x[i]) : x[i];
            Checks.close(expected, inPlace[i], 1e-10, what + " in place");
            Checks.close(expected, apart[i], 1e-10, what);
        }
    }

    /** Kendall's tau is 1 − 4 ∫ t |ψ′(t)| du, and the family's inverse of it finds the member again. */
    @Test
    public void tauMatchesItsIntegral() {
        forEachMember((generator, name) -> {
            int steps = 2000;
            double tau = 1
                    - 4.0
                            / steps
                            * IntStream.range(0, steps)
                                    .mapToDouble(i -> -Checks.slope(
                                            x -> Math.exp(generator.logPsi(x)),
                                            generator.logInverse(Math.log((i + 0.5) / steps)),
                                            2e-3))
                                    .sum();
            generator.kendallTau().ifPresent(given -> Checks.close(tau, given, 2e-5, name + " tau"));
            family().parameterForTau(Math.max(0, tau))
                    .ifPresent(value -> Checks.close(
                            Math.exp(generator.logPsi(0)),
                            Math.exp(family().create(Parameters.of(
                                            family().parameters().get(0).name(), Math.max(1e-100, value)))
                                    .logPsi(0)),
                            1e-3,
                            name + " parameterForTau"));
        });
    }

    /** Where a member may nest under an earlier one, what the family says about ψ₀⁻¹ ∘ ψ₁ is true. */
    @Test
    public void nestingsMatchTheComposition() {
        String name = family().name();
        for (int k = 1; k < members().size(); k++) {
            Generator parent = family().create(members().get(k - 1));
            Generator child = family().create(members().get(k));
            DoubleUnaryOperator logH = logT -> parent.logInverse(child.logPsi(logT));
            String what =
                    name + "(" + members().get(k) + ") under (" + members().get(k - 1) + ")";
            Nesting nesting = family().nesting(
                            name, members().get(k - 1), name, members().get(k))
                    .orElse(Nesting.valid());
            nesting.derivatives().ifPresent(derivatives -> chain(logH, 1, derivatives, child, what));
            if (nesting instanceof Nesting.Power power) {
                double h = Math.pow(power.shift() + 2, power.exponent()) - Math.pow(power.shift(), power.exponent());
                Checks.close(h, Math.exp(logH.applyAsDouble(Math.log(2))), 1e-9, what);
            }
        }
    }
}
