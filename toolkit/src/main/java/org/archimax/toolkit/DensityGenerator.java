package org.archimax.toolkit;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.Frailty;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogScale;
import org.jspecify.annotations.Nullable;

/**
 * The generator of a frailty with a known density f: |ψ⁽ᵏ⁾(t)| = ∫ v^k exp(−t v) f(v) dv, integrated over y = log v.
 */
final class DensityGenerator extends TabulatedGenerator {
    /** Beyond this |log v| a double cannot hold v², so the density goes on as a power of v. */
    private static final double RANGE = 300;

    /** The cells of the sampler's table. */
    private static final int CELLS = 1 << 15;

    private final DoubleUnaryOperator given;
    private final LogIntegral mass;
    private final AtomicReference<@Nullable Frailty> frailty = new AtomicReference<>();

    DensityGenerator(DoubleUnaryOperator logDensity) {
        given = logDensity;
        double[] scan = IntStream.rangeClosed(-160, 160)
                .mapToDouble(k -> logWeight(k / 4.0))
                .toArray();
        int[] peaks = IntStream.range(1, scan.length - 1)
                .filter(k -> scan[k] > scan[k - 1] && scan[k] >= scan[k + 1])
                .toArray();
        if (peaks.length > 1) {
            throw new ArithmeticException(
                    "the density of the frailty's logarithm has several peaks, and the quadrature needs one. Write the family as a formula");
        }
        double guess = peaks.length == 0 ? 0 : (peaks[0] - 160) / 4.0;
        mass = LogIntegral.of(this::logWeight, guess, guess);
    }

    /** The log of the density of y, up to the constant. */
    private double logWeight(double y) {
        double inside = Math.max(-RANGE, Math.min(RANGE, y));
        double log = inside + given.applyAsDouble(Math.exp(inside));
        if (y == inside || log == Double.NEGATIVE_INFINITY) {
            return log;
        }
        return log + (log - logWeight(inside / 2)) * (y - inside) / (inside / 2);
    }

    /** The log of the mean of a function, which is given by its logarithm at log(t v). */
    private double logMean(DoubleUnaryOperator logKernel, double logT) {
        double guess = -logT;
        // Between the density's peak and the kernel's, both may have underflowed at either end.
        DoubleUnaryOperator g = y -> logWeight(y) + logKernel.applyAsDouble(y + logT);
        for (int halvings = 0; halvings < 60 && g.applyAsDouble(guess) == Double.NEGATIVE_INFINITY; halvings++) {
            guess = (guess + mass.peak()) / 2;
        }
        return LogIntegral.of(g, guess, mass.peak()).log() - mass.log();
    }

    @Override
    double depth(double logT) {
        if (logT + mass.peak() < 0) {
            double logComplement = logMean(x -> x < LogScale.NEGLIGIBLE ? x : LogScale.log1mExp(-Math.exp(x)), logT);
            if (logComplement < -0.1) {
                return logComplement < LogScale.NEGLIGIBLE
                        ? logComplement
                        : Math.log(-LogScale.log1mExp(logComplement));
            }
        }
        return Math.log(-logMean(x -> -Math.exp(x), logT));
    }

    @Override
    double[] derivatives(int lowest, int highest, double logT) {
        return IntStream.rangeClosed(lowest, highest)
                .mapToDouble(k -> logMean(x -> k * (x - logT) - Math.exp(x), logT))
                .toArray();
    }

    @Override
    public Optional<Frailty> frailty() {
        return Optional.ofNullable(frailty.updateAndGet(known -> known != null ? known : new Table()));
    }

    /**
     * Draws by inverting the cdf of a density that is log-linear on each of many cells. The cells widen away from the
     * peak.
     */
    private final class Table implements Frailty {
        private final double[] edges = new double[CELLS + 1];
        private final double[] rises = new double[CELLS];
        private final double[] sums = new double[CELLS];
        private final double error;

        Table() {
            double left = Math.log1p(mass.peak() - mass.from());
            double right = Math.log1p(mass.to() - mass.peak());
            Arrays.setAll(edges, k -> {
                double s = (left + right) * k / CELLS - left;
                return mass.peak() + Math.copySign(Math.expm1(Math.abs(s)), s);
            });
            double off = 0;
            for (int k = 0; k < CELLS; k++) {
                double start = logWeight(edges[k]) - mass.log();
                double end = logWeight(edges[k + 1]) - mass.log();
                double middle = logWeight((edges[k] + edges[k + 1]) / 2) - mass.log();
                rises[k] = Double.isFinite(end - start) ? end - start : 0;
                double simpson =
                        (edges[k + 1] - edges[k]) * (Math.exp(start) + 4 * Math.exp(middle) + Math.exp(end)) / 6;
                sums[k] = (k == 0 ? 0 : sums[k - 1]) + simpson;
                off += simpson * Math.min(1, Double.isFinite(end - start) ? Math.abs(middle - (start + end) / 2) : 1);
            }
            error = off;
        }

        private double logAt(double p) {
            double wanted = p * sums[CELLS - 1];
            int found = Arrays.binarySearch(sums, wanted);
            int k = found >= 0 ? found : -found - 1;
            double below = k == 0 ? 0 : sums[k - 1];
            double share = sums[k] > below ? (wanted - below) / (sums[k] - below) : 0.5;
            return edges[k]
                    + (edges[k + 1] - edges[k])
                            * (rises[k] == 0 ? share : LogScale.log1p(share * LogScale.expm1(rises[k])) / rises[k]);
        }

        @Override
        public double drawLog(RandomGenerator random, double logParent) {
            return logAt(Draws.uniform(random));
        }

        @Override
        public Optional<Transform> transform() {
            return Optional.of((first, second, logParent) -> logAt(first));
        }

        @Override
        public Optional<Density> density() {
            return Optional.of((logV, logParent) -> logWeight(logV) - mass.log());
        }

        @Override
        public double errorBound() {
            return error;
        }
    }
}
