package org.archimax.toolkit.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.api.Frailty;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;

/** The generator ψ = exp(−h) of a {@link Chain} h. */
public final class ChainGenerator extends ArrayGenerator {
    /** A factor up to e^100 keeps the sampler's arguments within the range of a double. */
    private static final double MAX_LINEAR_SCALE = 100;

    private final Chain chain;
    private final List<Step> steps;
    private final boolean linear;

    /** Whether ψ falls more slowly than any power, so that log t can overflow. */
    private final boolean slow;

    /** The generator of a chain. */
    public ChainGenerator(Chain chain) {
        this.chain = chain;
        steps = chain.steps();
        linear = steps.stream()
                .noneMatch(step -> step instanceof ScaleStep scale && Math.abs(scale.logFactor()) > MAX_LINEAR_SCALE);
        slow = lowerTailIndex().orElseThrow() == 0;
    }

    @Override
    public void psi(double[] t, double[] out, int n) {
        if (!linear) {
            Log.log(t, out, n);
            logPsi(out, out, n);
            Exp.exp(out, out, n);
            return;
        }
        double[] argument = t;
        for (int k = steps.size() - 1; k > 0; k--, argument = out) {
            steps.get(k).value(argument, out, n);
        }
        steps.get(0).transform(argument, out, n);
    }

    @Override
    public void logPsi(double[] logT, double[] out, int n) {
        double[] argument = logT;
        for (int k = steps.size() - 1; k >= 0; k--, argument = out) {
            steps.get(k).logValue(argument, out, n);
        }
        Exp.exp(out, out, n);
        Columns.scale(-1, out, out, n);
    }

    @Override
    public void logInverse(double[] logU, double[] out, int n) {
        Columns.abs(logU, out, n);
        Log.log(out, out, n);
        long zeros = overflows(out, n);
        steps.forEach(step -> step.logInverse(out, out, n));
        if (overflows(out, n) > zeros) {
            throw beyondRange();
        }
    }

    private long overflows(double[] logs, int n) {
        return slow
                ? Arrays.stream(logs, 0, n)
                        .filter(log -> log == Double.POSITIVE_INFINITY)
                        .count()
                : 0;
    }

    @Override
    public void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[][] slope = scratch.columns(1, n);
            Columns.abs(logU, logT, n);
            Log.log(logT, logT, n);
            for (int k = 0; k < steps.size(); k++) {
                steps.get(k).logInverse(logT, logT, n);
                if (k == 0) {
                    steps.get(0).logTransformDerivatives(1, 1, logT, new double[][] {logSlope}, n);
                } else {
                    steps.get(k).logDerivatives(1, 1, logT, slope, n);
                    Columns.add(logSlope, slope[0], logSlope, n);
                }
            }
        }
        if (overflows(logT, n) > 0) {
            throw beyondRange();
        }
    }

    @Override
    public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        chain.composed((ArrayDerivatives) steps.get(0)::logTransformDerivatives, lowest, highest, logT, out, n);
    }

    @Override
    public boolean independent() {
        return steps.get(0).isIdentity();
    }

    @Override
    public OptionalDouble lowerTailIndex() {
        Step.Growth growth = new Step.Growth(false, 1);
        for (int k = steps.size() - 1; k >= 0; k--) {
            growth = steps.get(k).after(growth);
        }
        return OptionalDouble.of(growth.logarithmic() ? growth.rate() : Double.POSITIVE_INFINITY);
    }

    @Override
    public OptionalDouble upperTailIndex() {
        return OptionalDouble.of(steps.stream().mapToDouble(Step::indexAtZero).reduce(1, (a, b) -> a * b));
    }

    @Override
    public Optional<Frailty> frailty() {
        return Optional.of(new ChainFrailty(chain));
    }

    @Override
    public Optional<List<Step>> steps() {
        return Optional.of(steps);
    }

    @Override
    public Optional<Nesting> nestingUnder(Generator parent) {
        return parent instanceof ArrayGenerator known ? known.steps().flatMap(chain::under) : Optional.empty();
    }
}
