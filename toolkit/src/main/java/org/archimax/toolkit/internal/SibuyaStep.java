package org.archimax.toolkit.internal;

import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.apache.commons.numbers.gamma.GammaRatio;
import org.apache.commons.numbers.gamma.LogGamma;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.SibuyaSum;
import org.jspecify.annotations.Nullable;

/**
 * exp(−h(t)) = (1 − (1 − c e^−t)^α) / δ, for δ = 1 − (1 − c)^α: Sibuya's law, tilted by c^k. Its time must be a whole
 * number.
 */
public final class SibuyaStep implements Step {
    /** With this αθ the law is logarithmic, to twenty digits. */
    private static final double LOGARITHMIC = 1e-20;

    private final double alpha;
    /** log(1 − δ), log δ, log(1 − c) and log c. */
    private final double logLost;

    private final double logKept;
    private final double logComplement;
    private final double logC;
    private final PowerSeries series = new PowerSeries();
    private final SibuyaNesting derivatives;
    /** Made on first use, since a fit never draws. A data race only repeats the work. */
    private volatile @Nullable SibuyaSum sums;

    /** The step with the index α in (0, 1] and log(1 − δ), which is −∞ without a tilt. */
    public SibuyaStep(double alpha, double logLost) {
        this.alpha = alpha;
        this.logLost = logLost;
        logKept = LogScale.log1mExp(logLost);
        logComplement = logLost / alpha;
        logC = LogScale.log1mExp(logComplement);
        derivatives = new SibuyaNesting(alpha, logComplement);
    }

    /** The logarithmic law with c = 1 − e^−θ, which is the limit as α → 0. */
    public static SibuyaStep logarithmic(double theta) {
        return new SibuyaStep(LOGARITHMIC / theta, -LOGARITHMIC);
    }

    @Override
    public void transform(double[] t, double[] out, int n) {
        Columns.affine(-1, t, logC, out, n);
        Log.log1mExp(out, out, n);
        Columns.scale(alpha, out, out, n);
        Exp.expm1(out, out, n);
        Columns.scale(-Math.exp(-logKept), out, out, n);
    }

    @Override
    public void value(double[] t, double[] out, int n) {
        Log.log(t, out, n);
        logValue(out, out, n);
        Exp.exp(out, out, n);
    }

    /** h comes from 1 − exp(−h) where that is small, and else from exp(−h). */
    @Override
    public void logValue(double[] logT, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logZ = scratch.doubles(n);
            double[] far = scratch.doubles(n);
            double[] near = scratch.doubles(n);
            PowerSeries.argument(logComplement, logT, logZ, far, n);
            if (Double.isInfinite(logLost)) {
                Columns.scale(alpha, far, near, n);
            } else {
                ArrayGenerator.logOneMinusExpOfMinusExp(logT, near, n);
                scaledRise(near, logC - logComplement, alpha, logLost - logKept, n);
            }
            Columns.scale(-1, far, far, n);
            Log.log(far, far, n);
            ArrayGenerator.identityWhereTiny(logZ, far, far, n);
            Columns.affine(1, far, Math.log(alpha), far, n);
            ArrayGenerator.logOneMinusExpOfMinusExp(far, far, n);
            minusLogOfEither(near, far, logKept, out, n);
        }
    }

    @Override
    public void logInverse(double[] logH, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] near = scratch.doubles(n);
            double[] far = scratch.doubles(n);
            ArrayGenerator.logOneMinusExpOfMinusExp(logH, near, n);
            Exp.exp(logH, far, n);
            Columns.affine(-1, far, logKept, far, n);
            ArrayGenerator.logMinusLog1mExp(far, far, scratch.doubles(n), n);
            if (Double.isInfinite(logLost)) {
                Columns.scale(1 / alpha, near, near, n);
            } else {
                scaledRise(near, logKept - logLost, 1 / alpha, logComplement - logC, n);
            }
            Columns.affine(1, far, -Math.log(alpha), far, n);
            ArrayGenerator.logOneMinusExpOfMinusExp(far, far, n);
            minusLogOfEither(near, far, logC, out, n);
        }
    }

    /** Turns log x into log(b ((1 + a x)^p − 1)), given log a and log b. */
    private static void scaledRise(double[] logX, double logA, double p, double logB, int n) {
        Columns.affine(1, logX, logA, logX, n);
        GammaStep.logLog1p(logX, logX, n);
        Columns.affine(1, logX, Math.log(p), logX, n);
        GammaStep.logExpm1(logX, logX, n);
        Columns.affine(1, logX, logB, logX, n);
    }

    /**
     * log(−log y), given log(1 − y) and log y plus a constant, from whichever of y and 1 − y is smaller. It overwrites
     * both.
     */
    private static void minusLogOfEither(double[] logGap, double[] shiftedLog, double shift, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] byGap = scratch.doubles(n);
            for (int i = 0; i < n; i++) {
                shiftedLog[i] = Math.max(LogScale.LN2, shift - shiftedLog[i]);
                byGap[i] = Math.min(-LogScale.LN2, logGap[i]);
            }
            Log.log(shiftedLog, shiftedLog, n);
            ArrayGenerator.logMinusLog1mExp(byGap, byGap, scratch.doubles(n), n);
            for (int i = 0; i < n; i++) {
                out[i] = logGap[i] < -LogScale.LN2 ? byGap[i] : shiftedLog[i];
            }
        }
    }

    @Override
    public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        derivatives.logDerivatives(lowest, highest, logT, out, n);
    }

    @Override
    public void logTransformDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logOdds = scratch.doubles(n);
            double[] logRest = scratch.doubles(n);
            PowerSeries.argument(logComplement, logT, logOdds, logRest, n);
            Columns.subtract(logOdds, logRest, logOdds, n);
            Columns.affine(alpha, logRest, Math.log(alpha) - logKept, logRest, n);
            series.logDerivatives(logRest, logOdds, m -> (m - 2) + (1 - alpha), lowest, highest, out, n);
        }
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        SibuyaSum sum = sums;
        if (sum == null) {
            sum = new SibuyaSum(alpha);
            sums = sum;
        }
        sum.drawLog(random, -logComplement, logParent, out, n);
    }

    @Override
    public double errorBound() {
        return SibuyaSum.ERROR_BOUND;
    }

    @Override
    public Optional<Posterior> posterior() {
        return Optional.of(CountPosteriors.sibuyaSum(alpha, logComplement));
    }

    @Override
    public Optional<Step> quotient(Step parent) {
        return parent instanceof SibuyaStep other && Step.same(logLost, other.logLost)
                ? Step.ratio(alpha, other.alpha).stream()
                        .<Step>mapToObj(ratio -> new SibuyaStep(ratio, other.logComplement))
                        .findAny()
                : Optional.empty();
    }

    @Override
    public boolean isIdentity() {
        return alpha == 1;
    }

    @Override
    public double indexAtZero() {
        return Double.isInfinite(logLost) ? alpha : 1;
    }

    @Override
    public boolean keepsWhole() {
        return true;
    }

    @Override
    public List<Step> tilted(double logS) {
        return List.of(new SibuyaStep(alpha, alpha * PowerSeries.logRest(logComplement, logS)));
    }

    /** P(V = k) = α Γ(k − α) c^k / (Γ(1 − α) Γ(k + 1) δ). */
    @Override
    public Optional<Masses> masses() {
        if (alpha == 1) {
            return Optional.of(logK -> logK == 0 ? 0 : Double.NEGATIVE_INFINITY);
        }
        double logConstant = Math.log(alpha) - LogGamma.value(1 - alpha) - logKept;
        double logRate = logComplement < LogScale.NEGLIGIBLE ? logComplement : Math.log(-logC);
        return Optional.of(logK -> logConstant
                - Math.exp(logK + logRate)
                + (logK > -LogScale.NEGLIGIBLE
                        ? -(1 + alpha) * logK
                        : Math.log(GammaRatio.delta(Math.exp(logK) - alpha, 1 + alpha))));
    }
}
