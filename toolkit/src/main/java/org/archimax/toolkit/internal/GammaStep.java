package org.archimax.toolkit.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.GammaDensity;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/** h(t) = a log(1 + t), whose subordinator at the time v is gamma with the shape a v. */
public final class GammaStep implements Step {
    /** Past exp(LOG_CERTAIN), a gamma variable equals its shape to rounding. */
    private static final double LOG_CERTAIN = 80;

    /**
     * Past the shape 1e9, the density keeps its mean but stops narrowing. That moves a mean over it by about 1e-9, and
     * keeps it wide enough for a quadrature.
     */
    private static final double LOG_NARROWEST = Math.log(1e9);

    private final double shape;
    private final ChainRuleTable table;

    /** The step with the shape a. */
    public GammaStep(double shape) {
        this.shape = shape;
        table = ChainRuleTable.logarithm(shape);
    }

    /** out = log log(1 + x) from log x. */
    static void logLog1p(double[] logX, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] y = scratch.doubles(n);
            Log.log1pExp(logX, y, n);
            Log.log(y, y, n);
            ArrayGenerator.identityWhereTiny(logX, y, out, n);
        }
    }

    /** out = log(exp(x) − 1) from log x. */
    static void logExpm1(double[] logX, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] x = scratch.doubles(n);
            Exp.exp(logX, x, n);
            ArrayGenerator.logOneMinusExpOfMinusExp(logX, out, n);
            Columns.add(out, x, out, n);
        }
    }

    /** Applies a table of the chain rule, and divides each order by that power of a base. */
    static void applyTable(
            ChainRuleTable table, double[][] terms, double[] logBase, int lowest, int highest, double[][] out, int n) {
        table.apply(terms, lowest, highest, out, n);
        for (int k = lowest; k <= highest; k++) {
            Columns.combine(1, out[k - lowest], -k, logBase, 0, out[k - lowest], n);
        }
    }

    @Override
    public void value(double[] t, double[] out, int n) {
        Log.log1p(t, out, n);
        Columns.scale(shape, out, out, n);
    }

    @Override
    public void logValue(double[] logT, double[] out, int n) {
        logLog1p(logT, out, n);
        Columns.affine(1, out, Math.log(shape), out, n);
    }

    @Override
    public void logInverse(double[] logH, double[] out, int n) {
        Columns.affine(1, logH, -Math.log(shape), out, n);
        logExpm1(out, out, n);
    }

    @Override
    public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        powers(0, lowest, highest, logT, out, n);
    }

    @Override
    public void logTransformDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        powers(shape, lowest, highest, logT, out, n);
    }

    /**
     * a (b + 1) ⋯ (b + k − 1) (1 + t)^(−b − k), which is the k-th derivative of h for b = 0, and of exp(−h) for b = a.
     */
    private void powers(double b, int lowest, int highest, double[] logT, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logBase = scratch.doubles(n);
            Log.log1pExp(logT, logBase, n);
            double[] logProducts = PowerSeries.logProducts(k -> b + k - 1, highest, scratch);
            for (int k = lowest; k <= highest; k++) {
                Columns.affine(-b - k, logBase, Math.log(shape) + logProducts[k - 1], out[k - lowest], n);
            }
        }
    }

    @Override
    public void compose(double[][] outer, int lowest, int highest, double[] logT, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logBase = scratch.doubles(n);
            Log.log1pExp(logT, logBase, n);
            applyTable(table, outer, logBase, lowest, highest, out, n);
        }
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        if (Columns.within(logParent, 0, 0, n)) {
            Draws.logGamma(random, shape, out, n);
            return;
        }
        Columns.affine(1, logParent, Math.log(shape), out, n);
        for (int i = 0; i < n; i++) {
            out[i] = out[i] > LOG_CERTAIN ? out[i] : Math.max(-1e300, Draws.logGamma(random, Math.exp(out[i])));
        }
    }

    @Override
    public Optional<Posterior> posterior() {
        // The law of V^k exp(−s V) dF is gamma with k more in its shape, and the rate 1 + s.
        return Optional.of((random, logParent, order, logS, out, n) -> {
            for (int i = 0; i < n; i++) {
                out[i] = LogScale.add(logParent[i], Math.log(order[i] / shape));
            }
            drawLog(random, Arrays.copyOf(out, n), out, n);
            for (int i = 0; i < n; i++) {
                out[i] -= LogScale.log1pExp(logS[i]);
            }
        });
    }

    @Override
    public Optional<Step> quotient(Step parent) {
        return parent instanceof GammaStep other
                ? Step.ratio(shape, other.shape).stream()
                        .<Step>mapToObj(ratio -> new StableStep(ratio, true))
                        .findAny()
                : Optional.empty();
    }

    @Override
    public boolean isIdentity() {
        return false;
    }

    @Override
    public Growth after(Growth inner) {
        return new Growth(true, inner.logarithmic() ? 0 : shape * inner.rate());
    }

    @Override
    public List<Step> tilted(double logS) {
        return List.of(this, new ScaleStep(-LogScale.log1pExp(logS)));
    }

    /** The standard deviation of the logarithm of a large gamma variable, given the log of its mean. */
    static double widthAt(double logMean) {
        return Math.exp(-Math.min(LOG_NARROWEST, logMean) / 2);
    }

    @Override
    public Optional<Density> density() {
        return Optional.of((logV, logParent) -> {
            double logShape = logParent + Math.log(shape);
            double excess = Math.max(0, logShape - LOG_NARROWEST);
            return GammaDensity.logAt(logV - excess, logShape - excess);
        });
    }
}
