package org.archimax.toolkit;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.apache.commons.math3.util.FastMath;
import org.archimax.api.Frailty;
import org.archimax.numerics.ChebyshevTable;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Sibuya;

/**
 * A frailty drawn from a table of its cdf, which numerical Laplace inversion gives (Abate and Whitt 1995; Ridout 2009).
 * A law on a lattice, such as the whole numbers, gets its first values from a Fourier transform. The table is used only
 * if it gives ψ back. Immutable.
 */
final class InvertedFrailty implements Frailty {
    /** How far the table's Laplace transform, and so any value of the copula's cdf, may be off. */
    private static final double ERROR_BOUND = 1e-6;

    /** The damping A of the inversion: its aliasing is e^−A, and its rounding grows by e^(A/2). */
    private static final double DAMPING = 21;

    /**
     * The alternating series is averaged over its last 12 partial sums. Its terms are doubled, up to a limit, until
     * that average settles.
     */
    private static final int AVERAGED = 12;

    private static final int MAX_TERMS = 1024;
    private static final double SETTLED = 5e-9;

    /**
     * The table is linear in log V and in the log-odds, with this error in the probability. It reaches these log-odds
     * each way.
     */
    private static final double TOLERANCE = 1e-7;

    private static final double REACH = 17;
    private static final int MAX_POINTS = 50_000;
    private static final int MAX_EVALUATIONS = 500_000;

    /** The inversions are interpolated in asinh of the distance from the middle, in this unit of log V. */
    private static final double UNIT = 0.25;

    /** The number of lattice points that come from a Fourier transform, of eight times that length. */
    private static final int HEAD = 1024;

    /** At this multiple of a typical t, only the least value of a lattice law still counts in ψ. */
    private static final double FAR = 1000;

    private final FormulaGenerator generator;
    /** A law on a lattice takes the values first + k × span for k = 0, 1, … */
    private final double first;

    private final double span;

    /** The probabilities of at most each of those values; empty for any other law. */
    private final double[] head;

    private final double[] odds;
    private final double[] logs;

    /** The values of ψ that have been taken. A law that needs more than a limit is too sharp for the inversion. */
    private int evaluations;

    private InvertedFrailty(FormulaGenerator generator) {
        this.generator = generator;
        first = leastValue(generator);
        span = DoubleStream.concat(
                        DoubleStream.of(first, 1), generator.scalars().flatMap(x -> DoubleStream.of(x, 1 / x)))
                .filter(this::isSpan)
                .max()
                .orElse(0);
        head = span > 0 ? lattice() : new double[0];
        // Beyond its head, a lattice law with a light tail has nothing to tabulate.
        NavigableMap<Double, Double> table = span > 0 && head[HEAD - 1] > 1 - SETTLED
                ? new TreeMap<>(Map.of(logHeadEnd(), REACH, logHeadEnd() + 1e-6, REACH + 1))
                : tabulate(span > 0 ? logHeadEnd() : -generator.logInverse(Math.log(0.5)), span > 0);
        logs = table.keySet().stream().mapToDouble(x -> x).toArray();
        odds = table.values().stream().mapToDouble(x -> x).toArray();
        for (int k = 1; k < odds.length; k++) {
            odds[k] = Math.max(odds[k], odds[k - 1] + 1e-12);
        }
    }

    /**
     * The least value of a lattice law, which is the slope of −log ψ far out; NaN if that slope does not settle, as for
     * any other law.
     */
    private static double leastValue(FormulaGenerator generator) {
        double far = FAR * Math.max(1, generator.inverse(0.5));
        DoubleUnaryOperator slope =
                t -> (Math.exp(generator.depth(Math.log(2 * t))) - Math.exp(generator.depth(Math.log(t)))) / t;
        try {
            double least = slope.applyAsDouble(far);
            return Math.abs(slope.applyAsDouble(2 * far) - least) < 1e-10 * least ? least : Double.NaN;
        } catch (ArithmeticException lost) {
            return Double.NaN;
        }
    }

    /** On a lattice of span h, |ψ| has the period 2π i / h. */
    private boolean isSpan(double h) {
        double t = 0.1 / h;
        return first > 0
                && h > 1 / FAR
                && Double.isFinite(h)
                && Math.abs(generator
                                        .transform(ScaledComplex.of(t, 2 * Math.PI / h, 0), false)
                                        .logAbs()
                                - generator
                                        .transform(ScaledComplex.of(t), false)
                                        .logAbs())
                        < 1e-9;
    }

    private double logHeadEnd() {
        return Math.log(first + (HEAD - 0.5) * span);
    }

    /** The frailty, if its table gives the generator back. */
    static Optional<Frailty> of(FormulaGenerator generator) {
        InvertedFrailty frailty;
        try {
            frailty = new InvertedFrailty(generator);
        } catch (TooSharp givenUp) {
            return Optional.empty();
        }
        return DoubleStream.of(1e-5, 1e-3, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.999, 0.99999)
                        .allMatch(u ->
                                Math.abs(frailty.transform(generator.logInverse(Math.log(u))) - u) < ERROR_BOUND / 2)
                ? Optional.of(frailty)
                : Optional.empty();
    }

    /**
     * With z = exp(−span × t), the probabilities of at most each value have the generating function ψ(t) exp(first × t)
     * / (1 − z). Its angles stay strictly within ±π, where the formula's powers keep their principal branch.
     */
    private double[] lattice() {
        int size = 8 * HEAD;
        double damping = 28.0 / size;
        Complex[] values = new Complex[size];
        for (int k = 0; k < size / 2; k++) {
            Complex s = new Complex(damping, 2 * Math.PI * (k + 0.5) / size);
            ScaledComplex psi =
                    generator.transform(ScaledComplex.of(s.getReal() / span, s.getImaginary() / span, 0), false);
            values[k] = new Complex(psi.re(), psi.im())
                    .multiply(s.multiply(first / span).add(psi.logScale()).exp())
                    .divide(Complex.ONE.subtract(s.negate().exp()));
            values[size - 1 - k] = values[k].conjugate();
        }
        Complex[] sums = new FastFourierTransformer(DftNormalization.STANDARD).transform(values, TransformType.INVERSE);
        double[] cdf = new double[HEAD];
        for (int k = 0; k < HEAD; k++) {
            cdf[k] = Math.max(
                    k == 0 ? 0 : cdf[k - 1],
                    sums[k].multiply(new Complex(damping * k, Math.PI * k / size).exp())
                            .getReal());
        }
        return cdf;
    }

    private static final class TooSharp extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    /** P(V ≤ x), by Euler's summation of the smaller tail. */
    private double cdf(double logX) {
        if (evaluations > MAX_EVALUATIONS) {
            throw new TooSharp();
        }
        Interrupts.check();
        boolean upper = generator.logPsi(-logX) > -LogScale.LN2;
        double[] sums = new double[MAX_TERMS + AVERAGED + 1];
        double previous = Double.NaN;
        double tail = 0;
        for (int terms = 16, k = 0;
                terms <= MAX_TERMS && !(Math.abs(tail - previous) < SETTLED && terms > 32);
                terms *= 2) {
            for (; k <= terms + AVERAGED; k++) {
                evaluations++;
                double im = 2 * Math.PI * k;
                ScaledComplex value = generator.transform(ScaledComplex.of(DAMPING / 2, im / 2, -logX), upper);
                double term = 2
                        * Math.exp(DAMPING / 2 + value.logScale())
                        * (value.re() * DAMPING + value.im() * im)
                        / (DAMPING * DAMPING + im * im);
                sums[k] = k == 0 ? term / 2 : sums[k - 1] + (k % 2 == 0 ? term : -term);
            }
            previous = tail;
            tail = 0;
            double weight = Math.scalb(1.0, -AVERAGED);
            for (int j = 0; j <= AVERAGED; weight *= (AVERAGED - j) / (j + 1.0), j++) {
                tail += weight * sums[terms + j];
            }
        }
        return upper ? 1 - tail : tail;
    }

    /** The log-odds by log V. It spreads outwards from a start, and then halves each stretch whose middle is off. */
    private NavigableMap<Double, Double> tabulate(double start, boolean upwardsOnly) {
        ChebyshevTable smooth = new ChebyshevTable(s -> cdf(start + UNIT * Math.sinh(s)), 2 * SETTLED);
        DoubleUnaryOperator logOdds = logX -> {
            double p = Math.max(
                    SETTLED, Math.min(1 - SETTLED, smooth.applyAsDouble(FastMath.asinh((logX - start) / UNIT))));
            return Math.log(p / (1 - p));
        };
        NavigableMap<Double, Double> table = new TreeMap<>(Map.of(start, logOdds.applyAsDouble(start)));
        for (int direction = upwardsOnly ? 1 : -1; direction <= 1; direction += 2) {
            double reached = 0;
            for (double step = 0.05; direction * reached < REACH && step < 1e200; step *= 1.25) {
                reached = logOdds.applyAsDouble(start + direction * step);
                table.put(start + direction * step, reached);
            }
        }
        Deque<double[]> stretches = new ArrayDeque<>();
        table.headMap(table.lastKey())
                .keySet()
                .forEach(from -> stretches.add(new double[] {from, Objects.requireNonNull(table.higherKey(from))}));
        while (!stretches.isEmpty() && table.size() < MAX_POINTS) {
            double[] ends = stretches.remove();
            double middle = (ends[0] + ends[1]) / 2;
            double line = (Objects.requireNonNull(table.get(ends[0])) + Objects.requireNonNull(table.get(ends[1]))) / 2;
            double found = logOdds.applyAsDouble(middle);
            table.put(middle, found);
            double spread = Math.exp(-Math.min(Math.abs(found), Math.abs(line)));
            // Far out, the table keeps three digits of a tail probability for as long as the inversion has them.
            if (Math.abs(found - line) * Math.min(0.25, spread) > TOLERANCE
                    || (spread > 1e-5 && Math.abs(found - line) > 1e-3)) {
                stretches.add(new double[] {ends[0], middle});
                stretches.add(new double[] {middle, ends[1]});
            }
        }
        return table;
    }

    private double logAtOdds(double z) {
        int found = Arrays.binarySearch(odds, z);
        int k = Math.max(1, Math.min(odds.length - 1, found >= 0 ? found : -found - 1));
        // Beyond the table, the tail goes on as over its last twentieth.
        int from = z > odds[odds.length - 1] ? k - 1 - odds.length / 20 : k - 1;
        int to = z < odds[0] ? k + odds.length / 20 : k;
        double slope = (logs[to] - logs[from]) / Math.max(z < odds[0] || z > odds[k] ? 1e-3 : 0, odds[to] - odds[from]);
        return z < odds[0] ? logs[0] + (z - odds[0]) * slope : logs[k] + (z - odds[k]) * slope;
    }

    private double logAt(double p) {
        if (head.length > 0 && p <= head[HEAD - 1]) {
            int found = Arrays.binarySearch(head, p);
            return Math.log(first + span * (found >= 0 ? found : -found - 1));
        }
        double log = logAtOdds(Math.log(p / (1 - p)));
        return head.length > 0 && log < Sibuya.LOG_WHOLE
                ? Math.log(first + span * Math.max(HEAD, Math.rint((Math.exp(log) - first) / span)))
                : log;
    }

    /** The table's own Laplace transform, by the midpoint rule on steps that are short in both of its coordinates. */
    private double transform(double logT) {
        DoubleUnaryOperator level = z -> 1 / (1 + Math.exp(-z));
        double sum = head.length == 0 ? level.applyAsDouble(odds[0]) * Math.exp(-Math.exp(logs[0] + logT)) : 0;
        for (int k = 0; k < head.length; k++) {
            sum += (head[k] - (k == 0 ? 0 : head[k - 1])) * Math.exp(-(first + k * span) * Math.exp(logT));
        }
        for (int k = 1; k < odds.length; k++) { // Only near V = 1 / t does the kernel change within a stretch.
            boolean near = logs[k] + logT > LogScale.NEGLIGIBLE / 2 && logs[k - 1] + logT < 3;
            int parts =
                    !near ? 1 : (int) Math.min(1e4, 4 + 1000 * Math.max(odds[k] - odds[k - 1], logs[k] - logs[k - 1]));
            for (int part = 0; part < parts; part++) {
                double mass = level.applyAsDouble(odds[k - 1] + (odds[k] - odds[k - 1]) * (part + 1) / parts)
                        - level.applyAsDouble(odds[k - 1] + (odds[k] - odds[k - 1]) * part / parts);
                sum += mass * Math.exp(-Math.exp(logT + logs[k - 1] + (logs[k] - logs[k - 1]) * (part + 0.5) / parts));
            }
        }
        return sum;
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
    public double errorBound() {
        return ERROR_BOUND;
    }
}
