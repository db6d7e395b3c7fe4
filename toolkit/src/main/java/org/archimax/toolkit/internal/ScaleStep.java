package org.archimax.toolkit.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.numerics.Columns;

/** h(t) = c t, whose subordinator multiplies its time by c. */
public record ScaleStep(double logFactor) implements Step {
    @Override
    public void value(double[] t, double[] out, int n) {
        Columns.scale(Math.exp(logFactor), t, out, n);
    }

    @Override
    public void logValue(double[] logT, double[] out, int n) {
        Columns.affine(1, logT, logFactor, out, n);
    }

    @Override
    public void logInverse(double[] logH, double[] out, int n) {
        Columns.affine(1, logH, -logFactor, out, n);
    }

    @Override
    public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        for (int k = lowest; k <= highest; k++) {
            Arrays.fill(out[k - lowest], 0, n, k == 1 ? logFactor : Double.NEGATIVE_INFINITY);
        }
    }

    @Override
    public void compose(double[][] outer, int lowest, int highest, double[] logT, double[][] out, int n) {
        for (int k = lowest; k <= highest; k++) {
            Columns.affine(1, outer[k - 1], k * logFactor, out[k - lowest], n);
        }
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        logValue(logParent, out, n);
    }

    @Override
    public Optional<Posterior> posterior() {
        return Optional.of((random, logParent, order, logS, out, n) -> logValue(logParent, out, n));
    }

    @Override
    public Optional<Step> quotient(Step parent) {
        return Optional.empty();
    }

    @Override
    public boolean isIdentity() {
        return logFactor == 0;
    }

    @Override
    public Growth after(Growth inner) {
        return inner.logarithmic() ? new Growth(true, Math.exp(logFactor) * inner.rate()) : inner;
    }

    @Override
    public List<Step> tilted(double logS) {
        return List.of(this);
    }
}
