package org.archimax.toolkit.internal;

import java.util.List;
import java.util.Optional;
import org.archimax.api.SmoothGenerator;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;

/** A generator that implements only the array forms, in log scale. A single value is an array of one. */
public abstract class ArrayGenerator implements SmoothGenerator {
    /** For subclasses. */
    protected ArrayGenerator() {}

    /**
     * {@return the same ψ as building blocks, if it has that form} Families made of building blocks can then nest under
     * it.
     */
    public Optional<List<Step>> steps() {
        return Optional.empty();
    }
    /** Beyond this, exp and log leave the range in which they invert each other. */
    public static final double RANGE = 300;

    @Override
    public abstract void psi(double[] t, double[] out, int n);

    @Override
    public double psi(double t) {
        return Math.exp(logPsi(Math.log(t)));
    }

    @Override
    public double inverse(double u) {
        return Math.exp(logInverse(Math.log(u)));
    }

    @Override
    public abstract void logPsi(double[] logT, double[] out, int n);

    @Override
    public double logPsi(double logT) {
        double[] value = {logT};
        logPsi(value, value, 1);
        return value[0];
    }

    @Override
    public abstract void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n);

    @Override
    public void logInverse(double[] logU, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            logInverseAndSlope(scratch.copy(logU, n), out, scratch.doubles(n), n);
        }
    }

    @Override
    public double logInverse(double logU) {
        double[] value = {logU};
        logInverse(value, value, 1);
        return value[0];
    }

    @Override
    public abstract void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n);

    @Override
    public double logDerivative(int order, double logT) {
        return ArrayDerivatives.single(this, order, logT);
    }

    /** The failure where even log t is too large for a double, as far in a lower tail of index 0. */
    public static ArithmeticException beyondRange() {
        return new ArithmeticException(
                "the inverse of psi is too large even for its logarithm. Choose milder parameters, or a point further from 0");
    }

    /** out = log(1 − exp(−exp(x))), which is x where exp(x) is tiny, even if it underflows. */
    public static void logOneMinusExpOfMinusExp(double[] x, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] y = scratch.doubles(n);
            Exp.exp(x, y, n);
            Columns.scale(-1, y, y, n);
            Log.log1mExp(y, y, n);
            identityWhereTiny(x, y, out, n);
        }
    }

    /** out = log(−log(1 − exp(x))), the inverse of the above; {@code t} receives its exponential. */
    public static void logMinusLog1mExp(double[] x, double[] out, double[] t, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] y = scratch.doubles(n);
            Log.log1mExp(x, t, n);
            Columns.scale(-1, t, t, n);
            Log.log(t, y, n);
            identityWhereTiny(x, y, out, n);
        }
    }

    /** out = y, but x wherever x is below −RANGE. */
    public static void identityWhereTiny(double[] x, double[] y, double[] out, int n) {
        if (!Columns.within(x, -RANGE, Double.MAX_VALUE / 2, n)) {
            for (int i = 0; i < n; i++) {
                y[i] = x[i] < -RANGE ? x[i] : y[i];
            }
        }
        System.arraycopy(y, 0, out, 0, n);
    }
}
