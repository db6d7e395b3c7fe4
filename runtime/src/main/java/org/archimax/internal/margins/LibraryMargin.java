package org.archimax.internal.margins;

import java.util.Arrays;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.jspecify.annotations.Nullable;

/** A distribution from Commons Statistics, shifted and scaled. */
class LibraryMargin implements MarginDistribution {
    private final ContinuousDistribution standard;
    private final double location;
    private final double scale;
    private final double tailIndex;

    LibraryMargin(ContinuousDistribution standard, double location, double scale, double tailIndex) {
        this.standard = standard;
        this.location = location;
        this.scale = scale;
        this.tailIndex = tailIndex;
    }

    @Override
    public final double cdf(double x) {
        return standard.cumulativeProbability((x - location) / scale);
    }

    @Override
    public final double survival(double x) {
        return standard.survivalProbability((x - location) / scale);
    }

    @Override
    public final double logDensity(double x) {
        return standard.logDensity((x - location) / scale) - Math.log(scale);
    }

    @Override
    public final double quantile(double p) {
        return location + scale * standard.inverseCumulativeProbability(p);
    }

    @Override
    public final double mean() {
        return location + scale * standard.getMean();
    }

    @Override
    public final double tailIndex(boolean upper) {
        return upper || Double.isInfinite(standard.getSupportLowerBound()) ? tailIndex : 0;
    }

    /**
     * A distribution whose quantile takes a root search. For samples, the search is made at Chebyshev nodes on panels of
     * the log-odds, and interpolated in log x or asinh x, to a relative error near 1e-12.
     */
    static final class Tabulated extends LibraryMargin {
        private static final int NODES = 14;
        private static final int HALF_PANELS = 76;
        private static final double WIDTH = 0.5;

        private final boolean positive;
        /** Each panel is made on first use; a race only repeats the work. */
        private final java.util.concurrent.atomic.AtomicReferenceArray<double @Nullable []> panels =
                new java.util.concurrent.atomic.AtomicReferenceArray<>(2 * HALF_PANELS);

        Tabulated(ContinuousDistribution standard, double location, double scale, double tailIndex) {
            super(standard, location, scale, tailIndex);
            positive = standard.getSupportLowerBound() == 0;
        }

        @Override
        public void quantiles(double[] values, int n) {
            for (int i = 0; i < n; i++) {
                double p = values[i];
                double at = Math.log(p / (1 - p)) / WIDTH + HALF_PANELS;
                double y = at >= 0 && at < 2 * HALF_PANELS ? interpolate(at) : Double.NaN;
                if (Double.isNaN(y)) {
                    values[i] = quantile(p);
                } else {
                    double e = Math.exp(y);
                    values[i] = super.location
                            + super.scale
                                    * (positive
                                            ? Math.min(e, super.standard.getSupportUpperBound())
                                            : 0.5 * (e - 1 / e));
                }
            }
        }

        private double interpolate(double at) {
            int panel = (int) at;
            double[] c = panels.get(panel);
            if (c == null) {
                c = fit(panel);
                panels.set(panel, c);
            }
            double x = 2 * (at - panel) - 1;
            double next = 0;
            double after = 0;
            for (int k = NODES - 1; k > 0; k--) {
                double current = c[k] + 2 * x * next - after;
                after = next;
                next = current;
            }
            return c[0] / 2 + x * next - after;
        }

        /** The Chebyshev coefficients; NaN where the series has not converged, so that the search is used there. */
        private double[] fit(int panel) {
            double[] c = new double[NODES];
            for (int m = 0; m < NODES; m++) {
                double angle = Math.PI * (m + 0.5) / NODES;
                double logOdds = (panel - HALF_PANELS + 0.5 * (1 + Math.cos(angle))) * WIDTH;
                double tail = 1 / (1 + Math.exp(Math.abs(logOdds)));
                double x = logOdds < 0
                        ? super.standard.inverseCumulativeProbability(tail)
                        : super.standard.inverseSurvivalProbability(tail);
                double y = positive ? Math.log(x) : Math.copySign(Math.log(Math.abs(x) + Math.hypot(x, 1)), x);
                for (int k = 0; k < NODES; k++) {
                    c[k] += 2 * y * Math.cos(k * angle) / NODES;
                }
            }
            if (!(Math.abs(c[NODES - 1]) + Math.abs(c[NODES - 2]) < 1e-12 * (1 + Math.abs(c[0])))) {
                Arrays.fill(c, Double.NaN);
            }
            return c;
        }
    }
}
