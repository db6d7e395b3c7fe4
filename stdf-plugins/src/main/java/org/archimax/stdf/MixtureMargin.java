package org.archimax.stdf;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.archimax.numerics.ChebyshevTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.StudentTables;
import org.archimax.numerics.Vectors;

/**
 * One margin F(x) = Σ π_k T((x − μ_k) / s_k) of a {@link Mixture}, where T is the t cdf. It converts between X and E =
 * −log F(X) by tables. The quantile X is held as E′ = −log T(X), from which {@link EllipticalRows} recovers it without
 * overflow. Thread-safe.
 */
final class MixtureMargin {
    /** The tolerance of tables that leave a likelihood nine digits. */
    static final double NINE_DIGITS = 2e-12;

    /** Between two distant components the quantile function is nearly a step, which needs short panels. */
    private static final int MAX_HALVINGS = 12;

    /** Every submodel and every step of a fit asks for the same margins again, so this many are kept. */
    private static final int MAX_KEPT = 512;

    private static final Map<DoubleBuffer, MixtureMargin> KEPT = new ConcurrentHashMap<>();

    /** Beyond this quantile the locations are negligible, and each tail is a constant multiple of that of T. */
    private static final double POWER_TAIL = 1e60;

    /** Beyond this log E a row has no likelihood to speak of, and the tables stay at their last value. */
    private static final double LARGEST_LOG_E = 26;

    /** Newton's method squares the error, so a step of this share of the narrowest scale leaves none. */
    private static final double LAST_STEP = 1e-8;

    private static final int MAX_STEPS = 200;

    private final StudentTables tables;
    private final double[] logWeights;
    private final double[] locations;
    private final double[] scales;

    /**
     * As functions of log E: log(E′ / E), and the log of the ratio of the densities of T and F. And log E as a function
     * of X.
     */
    private final ChebyshevTable logRatio;

    private final ChebyshevTable logDensityRatio;
    private final ChebyshevTable logEOfX;

    /** The logs of E′ and of that ratio of densities, at one level. */
    private record Standard(double logE, double logDensityRatio) {}

    private MixtureMargin(double nu, double[] weights, double[] locations, double[] scales, double tolerance) {
        tables = StudentTables.of(nu);
        logWeights = Vectors.map(weights, Math::log);
        this.locations = locations;
        this.scales = scales;
        logRatio = new ChebyshevTable(logE -> standard(logE).logE - logE, tolerance, MAX_HALVINGS);
        logDensityRatio = new ChebyshevTable(logE -> standard(logE).logDensityRatio, tolerance, MAX_HALVINGS);
        logEOfX = new ChebyshevTable(this::logEAt, tolerance, MAX_HALVINGS);
    }

    /** The margin of one variable, with tables of some tolerance. */
    static MixtureMargin of(Mixture mixture, int j, double tolerance) {
        double[] weights = mixture.each(Mixture.Component::weight);
        double[] locations = mixture.each(one -> one.location()[j]);
        double[] scales = mixture.each(one -> one.scale()[j]);
        double[] key = Stream.of(new double[] {mixture.nu(), tolerance}, weights, locations, scales)
                .flatMapToDouble(Arrays::stream)
                .toArray();
        if (KEPT.size() > MAX_KEPT) {
            KEPT.clear();
        }
        return KEPT.computeIfAbsent(
                DoubleBuffer.wrap(key),
                absent -> new MixtureMargin(mixture.nu(), weights, locations, scales, tolerance));
    }

    /** Writes log E′ for each log E, which may be infinite. */
    void toStandard(double[] logE, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Double.isInfinite(logE[i])
                    ? logE[i]
                    : logE[i] + logRatio.applyAsDouble(Math.min(LARGEST_LOG_E, logE[i]));
        }
    }

    /** Adds log(dE′ / dE) = log(t / f) + E′ − E, where t and f are the densities of T and F at the quantile. */
    void addLogDerivatives(double[] logE, double[] standardLogE, double[] sum, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] e = scratch.doubles(n);
            EllipticalRows.exp(standardLogE, e, n);
            Columns.add(sum, e, sum, n);
            EllipticalRows.exp(logE, e, n);
            Columns.subtract(sum, e, sum, n);
        }
        for (int i = 0; i < n; i++) {
            sum[i] += logDensityRatio.applyAsDouble(Math.min(LARGEST_LOG_E, logE[i]));
        }
    }

    /** Turns values of X into those of E, in place. */
    void toExponential(double[] x, int n) {
        logEOfX.apply(x, x, n);
        Exp.exp(x, x, n);
    }

    /** log E at a value of X. */
    double logEAt(double x) {
        double logLower = logTail(x, 1);
        return logLower < -LogScale.LN2 ? logEOfTail(logLower, 1) : logEOfTail(logTail(x, -1), -1);
    }

    /** log(−log F), from the log of the lower tail F if the side is 1, or of the upper tail 1 − F if it is −1. */
    private static double logEOfTail(double logTail, int side) {
        if (side > 0) {
            return Math.log(-logTail);
        }
        return logTail < LogScale.NEGLIGIBLE ? logTail : Math.log(-LogScale.log1mExp(logTail));
    }

    /** The log of the probability on one side of x. */
    private double logTail(double x, int side) {
        double[] logs = Vectors.of(scales.length, k -> side * (x - locations[k]) / scales[k]);
        tables.logCdf(logs, logs, logs.length);
        Columns.add(logs, logWeights, logs, logs.length);
        return LogSum.ofValues(logs, logs.length);
    }

    private double logDensity(double x) {
        double[] logs = Vectors.of(
                scales.length,
                k -> logWeights[k] + tables.law.logDensity((x - locations[k]) / scales[k]) - Math.log(scales[k]));
        return LogSum.ofValues(logs, logs.length);
    }

    private Standard standard(double logE) {
        double e = Math.exp(logE);
        int side = e > LogScale.LN2 ? 1 : -1;
        double logTail = side > 0 ? -e : logE < LogScale.NEGLIGIBLE ? logE : LogScale.log1mExp(-e);
        double[] z = {logE};
        tables.angles(z, z, 1);
        tables.fromAngles(z, z, 1);
        if (Math.abs(z[0]) > POWER_TAIL) {
            double[] logs = Vectors.of(scales.length, k -> logWeights[k] + tables.law.nu() * Math.log(scales[k]));
            double logFactor = LogSum.ofValues(logs, logs.length);
            return new Standard(logEOfTail(logTail - logFactor, side), -logFactor);
        }
        double x = quantile(logTail, side, z[0]);
        double[] standardTail = {x};
        tables.logTails(standardTail, standardTail, 1);
        return new Standard(logEOfTail(standardTail[0], x < 0 ? 1 : -1), tables.law.logDensity(x) - logDensity(x));
    }

    /**
     * The x with a given tail on one side, where z is that quantile of T. It lies between the components' own quantiles
     * μ + s z, and is found there by Newton's method, with bisection wherever a step is too long.
     */
    private double quantile(double logTail, int side, double z) {
        double[] own = Vectors.of(scales.length, k -> locations[k] + scales[k] * z);
        double low = Arrays.stream(own).min().orElseThrow();
        double high = Arrays.stream(own).max().orElseThrow();
        double lastStep = LAST_STEP * Arrays.stream(scales).min().orElseThrow();
        double x = (low + high) / 2;
        for (int steps = 0; steps < MAX_STEPS && low < x && x < high; steps++) {
            double reached = logTail(x, side);
            double step = side * (logTail - reached) * Math.exp(reached - logDensity(x));
            if (Math.abs(step) < lastStep) {
                return x + step;
            }
            if (side * (logTail - reached) > 0) {
                low = x;
            } else {
                high = x;
            }
            x = Math.abs(step) < (high - low) / 2 && x + step != x ? x + step : (low + high) / 2;
        }
        return x;
    }
}
