package org.archimax.toolkit.internal;

import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/**
 * h(t) = log(1 + (e^t − 1) / q). At the time v, its subordinator is v plus a negative binomial variable of size v and
 * success probability q.
 */
public final class GeometricStep implements Step {
    /** Up to this many geometric variables are cheaper than a gamma and a Poisson one. */
    private static final int FEW = 64;

    private final double logSuccess;
    private final PowerSeries series = new PowerSeries();

    /** The step with log q, which is at most 0. */
    public GeometricStep(double logSuccess) {
        this.logSuccess = logSuccess;
    }

    @Override
    public void value(double[] t, double[] out, int n) {
        Log.log(t, out, n);
        logValue(out, out, n);
        Exp.exp(out, out, n);
    }

    @Override
    public void logValue(double[] logT, double[] out, int n) {
        rescaled(logT, -logSuccess, out, n);
    }

    @Override
    public void logInverse(double[] logH, double[] out, int n) {
        rescaled(logH, logSuccess, out, n);
    }

    private static void rescaled(double[] logX, double logFactor, double[] out, int n) {
        GammaStep.logExpm1(logX, out, n);
        Columns.affine(1, out, logFactor, out, n);
        GammaStep.logLog1p(out, out, n);
    }

    /** h(t) = t + log(1 − (1 − q) e^−t) + constant. */
    @Override
    public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logOdds = scratch.doubles(n);
            double[] logRest = scratch.doubles(n);
            PowerSeries.argument(logSuccess, logT, logOdds, logRest, n);
            Columns.subtract(logOdds, logRest, logOdds, n);
            series.logDerivatives(scratch.filled(0, n), logOdds, m -> m - 1, lowest, highest, out, n);
            PowerSeries.addIdentity(lowest, out, n);
        }
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        double odds = LogScale.expm1(-logSuccess);
        double length = 1 / Math.log1p(1 / odds);
        Exp.exp(logParent, out, n);
        for (int i = 0; i < n; i++) {
            boolean whole = out[i] >= 0.5 && Step.same(out[i], Math.rint(out[i]));
            double time = whole ? Math.rint(out[i]) : out[i];
            double sum = time;
            if (time > FEW || !whole) {
                sum += Draws.poisson(random, odds * Math.exp(Draws.logGamma(random, time)));
            } else {
                for (int k = 0; k < time; k++) {
                    sum += Math.floor(length * random.nextExponential());
                }
            }
            out[i] = sum;
        }
        Log.log(out, out, n);
        for (int i = 0; i < n; i++) {
            // A time outside the range of a double has no jump at all, or just its mean.
            out[i] = Double.isFinite(out[i]) ? out[i] : logParent[i] - (logParent[i] > 0 ? logSuccess : 0);
        }
    }

    @Override
    public Optional<Posterior> posterior() {
        return Optional.of(CountPosteriors.geometricSum(logSuccess));
    }

    @Override
    public Optional<Step> quotient(Step parent) {
        return parent instanceof GeometricStep other && logSuccess <= other.logSuccess
                ? Optional.of(new GeometricStep(logSuccess - other.logSuccess))
                : Optional.empty();
    }

    @Override
    public boolean isIdentity() {
        return logSuccess == 0;
    }

    @Override
    public boolean keepsWhole() {
        return true;
    }

    @Override
    public List<Step> tilted(double logS) {
        return List.of(new GeometricStep(PowerSeries.logRest(logSuccess, logS)));
    }

    /** P(V = k) = q (1 − q)^(k − 1). */
    @Override
    public Optional<Masses> masses() {
        double logFailure = LogScale.log1mExp(logSuccess);
        return Optional.of(logK -> logSuccess + (logK == 0 ? 0 : Math.expm1(logK) * logFailure));
    }
}
