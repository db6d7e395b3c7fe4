package org.archimax.toolkit;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.archimax.api.Frailty;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Interrupts;
import org.jspecify.annotations.Nullable;

/** The generator of a formula. It throws an {@link ArithmeticException} where the formula loses its digits. */
final class FormulaGenerator extends TabulatedGenerator {
    /** The relative error that a value or a derivative may have. */
    private static final double TOLERANCE = 1e-9;

    /** Derivatives are taken twice, the second time with errors a thousand times those of rounding. */
    private static final double NOISE = 2e-13;

    private static final double NOISE_GAIN = 1000;

    /**
     * The lower tail is lighter than any power if log ψ grows a thousandfold up to this log t from half of it. A tail
     * index is the slope at its square.
     */
    private static final double FAR = 600;

    private final UnaryOperator<Term> formula;
    private final Parameters parameters;
    /** ψ(0) as the formula's constants give it. */
    private final double origin;

    private final AtomicReference<@Nullable Frailty> frailty = new AtomicReference<>();

    FormulaGenerator(UnaryOperator<Term> formula, Parameters parameters) {
        this.formula = formula;
        this.parameters = parameters;
        Split start = formula.apply(Term.argument(ScaledComplex.of(1, 0, -1e200), 0, 0)).value;
        origin = start.constant();
        if (!(Math.abs(origin - 1) < TOLERANCE / 10)) {
            throw new ParameterException(
                    parameters,
                    "with (" + parameters + ") the formula gives psi(0) = "
                            + start.whole().re()
                            + ", and not 1. If it is right, its constants have lost their digits: choose milder values");
        }
    }

    private Term at(double logT, int order, double noise) {
        return formula.apply(Term.argument(ScaledComplex.of(1, 0, logT), order, noise));
    }

    /** The values of the parameters. */
    DoubleStream scalars() {
        return parameters.names().stream().filter(parameters::isScalar).mapToDouble(parameters::get);
    }

    /** ψ, or 1 − ψ, at a complex argument. */
    ScaledComplex transform(ScaledComplex t, boolean complement) {
        Split psi = formula.apply(Term.argument(t, 0, 0)).value;
        return (complement ? psi.plus(Split.of(-origin)) : psi)
                .whole()
                .times(ScaledComplex.of((complement ? -1 : 1) / origin));
    }

    private ArithmeticException lost(String what, double logT) {
        return new ArithmeticException("with (" + parameters + ") the formula loses the digits of " + what
                + " at log t = " + Decimal.rounded(logT, 4)
                + ", or is not completely monotone there. Rewrite it, or use building blocks");
    }

    /** log(−log ψ), which keeps the digits of both tails. */
    private double depth(Split psi) {
        ScaledComplex log = psi.constant() > 0
                ? psi.times(Split.of(1 / origin)).log().whole()
                : psi.whole().log();
        return psi.whole().isZero()
                ? Double.POSITIVE_INFINITY
                : log.isZero() ? Double.NEGATIVE_INFINITY : log.im() == 0 && log.re() < 0 ? log.logAbs() : Double.NaN;
    }

    @Override
    double depth(double logT) {
        Split psi = at(logT, 0, 0).value;
        double depth = depth(psi);
        if (Double.isNaN(depth) || psi.logError() - psi.whole().logAbs() - depth > Math.log(TOLERANCE)) {
            throw lost("psi", logT);
        }
        return depth;
    }

    @Override
    double[] derivatives(int lowest, int highest, double logT) {
        Interrupts.check();
        double[] out = new double[highest - lowest + 1];
        Series plain = at(logT, highest, 0).expanded();
        Series noisy = at(logT, highest, NOISE).expanded();
        for (int k = lowest; k <= highest; k++) {
            boolean vanished = plain.logs[0] == Double.NEGATIVE_INFINITY;
            double allowed = NOISE_GAIN * TOLERANCE * Math.max(1, Math.abs(plain.logs[k]) / 100);
            if (!vanished
                    && !(plain.signs[k] == (k % 2 == 0 ? 1 : -1)
                            && Math.abs(noisy.logs[k] - plain.logs[k]) < allowed)) {
                throw lost("derivative " + k, logT);
            }
            out[k - lowest] = vanished ? Double.NEGATIVE_INFINITY : plain.logs[k] + LogGamma.value(k + 1);
        }
        return out;
    }

    @Override
    public boolean independent() {
        return DoubleStream.of(-3, 0, 3).allMatch(logT -> Math.abs(depth(at(logT, 0, 0).value) - logT) < 2e-15);
    }

    @Override
    public OptionalDouble lowerTailIndex() {
        DoubleUnaryOperator height = logT -> Math.exp(depth(at(logT, 0, 0).value));
        return height.applyAsDouble(FAR) > 1e3 * height.applyAsDouble(FAR / 2)
                ? OptionalDouble.of(Double.POSITIVE_INFINITY)
                : settledSlope(height, FAR * FAR);
    }

    @Override
    public OptionalDouble upperTailIndex() {
        return settledSlope(logT -> depth(at(logT, 0, 0).value), -FAR * FAR);
    }

    private static OptionalDouble settledSlope(DoubleUnaryOperator f, double far) {
        DoubleUnaryOperator slope = x -> (f.applyAsDouble(x) - f.applyAsDouble(x / 2)) / (x / 2);
        double index = slope.applyAsDouble(far);
        return Math.abs(index - slope.applyAsDouble(far / 2)) < 1e-12 * index
                ? OptionalDouble.of(index)
                : OptionalDouble.empty();
    }

    @Override
    public Optional<Frailty> frailty() {
        return Optional.ofNullable(
                frailty.updateAndGet(
                        known -> known != null
                                ? known
                                : InvertedFrailty.of(this)
                                        .orElseThrow(
                                                () -> new ParameterException(
                                                        parameters,
                                                        "the frailty of the formula with (" + parameters
                                                                + ") cannot be found to six digits by Laplace inversion. Write the family with building blocks, or give it a FrailtySampler"))));
    }
}
