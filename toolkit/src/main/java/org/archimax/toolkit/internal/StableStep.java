package org.archimax.toolkit.internal;

import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.PositiveStable;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.StableDensity;
import org.archimax.numerics.StablePosterior;
import org.archimax.numerics.TiltedStable;

/** h(t) = t^α, or tempered, (1 + t)^α − 1. */
public final class StableStep implements Step {
    final double alpha;
    final boolean tempered;
    private final ChainRuleTable table;
    private final PositiveStable stable;
    private final TiltedStable tilted;

    /** The step with the index α in (0, 1]. */
    public StableStep(double alpha, boolean tempered) {
        this.alpha = alpha;
        this.tempered = tempered;
        table = ChainRuleTable.power(alpha);
        stable = new PositiveStable(alpha);
        tilted = new TiltedStable(alpha);
    }

    @Override
    public void value(double[] t, double[] out, int n) {
        if (tempered) {
            Log.log1p(t, out, n);
            Columns.scale(alpha, out, out, n);
            Exp.expm1(out, out, n);
        } else {
            Log.log(t, out, n);
            Columns.scale(alpha, out, out, n);
            Exp.exp(out, out, n);
        }
    }

    @Override
    public void logValue(double[] logT, double[] out, int n) {
        power(alpha, logT, out, n);
    }

    @Override
    public void logInverse(double[] logH, double[] out, int n) {
        power(1 / alpha, logH, out, n);
    }

    private void power(double exponent, double[] logX, double[] out, int n) {
        if (tempered) {
            GammaStep.logLog1p(logX, out, n);
            Columns.affine(1, out, Math.log(exponent), out, n);
            GammaStep.logExpm1(out, out, n);
        } else {
            Columns.scale(exponent, logX, out, n);
        }
    }

    private double[] logBase(double[] logT, int n, Scratch scratch) {
        double[] logBase = scratch.copy(logT, n);
        if (tempered) {
            Log.log1pExp(logBase, logBase, n);
        }
        return logBase;
    }

    @Override
    public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logBase = logBase(logT, n, scratch);
            for (int k = lowest; k <= highest; k++) {
                Columns.affine(alpha - k, logBase, table.row(k)[0], out[k - lowest], n);
            }
        }
    }

    @Override
    public void compose(double[][] outer, int lowest, int highest, double[] logT, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logBase = logBase(logT, n, scratch);
            for (int k = 1; k <= highest; k++) {
                Columns.combine(1, outer[k - 1], alpha * k, logBase, 0, outer[k - 1], n);
            }
            GammaStep.applyTable(table, outer, logBase, lowest, highest, out, n);
        }
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        if (tempered) {
            tilted.drawLog(random, logParent, out, n);
        } else {
            stable.drawScaledLog(random, out, n);
            Columns.combine(1 / alpha, out, 1 / alpha, logParent, 0, out, n);
        }
    }

    @Override
    public Optional<Posterior> posterior() {
        StablePosterior posterior = new StablePosterior(alpha);
        return Optional.of((random, logParent, order, logS, out, n) -> {
            try (Scratch scratch = Scratch.open()) {
                posterior.drawLog(random, logParent, order, logBase(logS, n, scratch), out, n);
            }
        });
    }

    @Override
    public Optional<Step> quotient(Step parent) {
        return parent instanceof StableStep other && other.tempered == tempered
                ? Step.ratio(alpha, other.alpha).stream()
                        .<Step>mapToObj(ratio -> new StableStep(ratio, tempered))
                        .findAny()
                : Optional.empty();
    }

    @Override
    public boolean isIdentity() {
        return alpha == 1;
    }

    @Override
    public double indexAtZero() {
        return tempered ? 1 : alpha;
    }

    @Override
    public Growth after(Growth inner) {
        return new Growth(inner.logarithmic(), inner.logarithmic() ? 0 : alpha * inner.rate());
    }

    @Override
    public List<Step> tilted(double logS) {
        double logBase = tempered ? LogScale.log1pExp(logS) : logS;
        return List.of(new ScaleStep(alpha * logBase), new StableStep(alpha, true), new ScaleStep(-logBase));
    }

    @Override
    public Optional<Density> density() {
        return alpha < 1
                ? Optional.of(new StableDensity(alpha).tabulated(tempered ? 1 : 0)::applyAsDouble)
                : Optional.empty();
    }
}
