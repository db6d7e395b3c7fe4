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
import org.archimax.api.Frailty;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Sibuya;

/**
 * A frailty drawn from a table of its cdf, which numerical Laplace inversion gives (Abate and Whitt 1995; Ridout 2009).
 * A law on the whole numbers gets its first values from a Fourier transform. The table is used only if it gives ψ back.
 * Immutable.
 */
final class InvertedFrailty implements Frailty {
    /** How far the table's Laplace transform, and so any value of the copula's cdf, may be off. */
    private static final double ERROR_BOUND = 1e-6;

    /** The inversion's aliasing is e to minus this power, and its rounding grows by the root of that. */
    private static final double DAMPING = 21;

    /**
     * The alternating series is averaged over so many partial sums, after up to so many terms, until it changes by less
     * than this.
     */
    private static final int AVERAGED = 12;

    private static final int MAX_TERMS = 1024;
    private static final double SETTLED = 5e-9;

    /**
     * The table is linear in log V and in the log-odds, with this error in the probability. It reaches these log-odds
     * each way.
     */
    private static final double TOLERANCE = 3e-7;

    private static final double REACH = 17;
    private static final int MAX_POINTS = 20_000;

    /** So many whole numbers come from a transform of eight times that length. */
    private static final int HEAD = 1024;

    private final FormulaGenerator generator;
    /** P(V ≤ k) for k = 0, 1, …, if the law is on the whole numbers. */
    private final double[] head;

    private final double[] odds;
    private final double[] logs;

    private InvertedFrailty(FormulaGenerator generator) {
        this.generator = generator;
        double t = Math.min(1, generator.inverse(0.5));
        boolean whole = generator
                        .transform(Wide.of(t, 2 * Math.PI, 0), false)
                        .plus(generator.transform(Wide.of(t), false).times(Wide.of(-1)))
                        .logAbs()
                < Math.log(1e-9);
        head = whole ? wholeNumbers() : new double[0];
        NavigableMap<Double, Double> table =
                tabulate(whole ? Math.log(HEAD + 0.5) : -generator.logInverse(Math.log(0.5)), whole);
        logs = table.keySet().stream().mapToDouble(x -> x).toArray();
        odds = table.values().stream().mapToDouble(x -> x).toArray();
        for (int k = 1; k < odds.length; k++) {
            odds[k] = Math.max(odds[k], odds[k - 1] + 1e-12);
        }
    }

    /** The frailty, if its table gives the generator back. */
    static Optional<Frailty> of(FormulaGenerator generator) {
        InvertedFrailty frailty = new InvertedFrailty(generator);
        return DoubleStream.of(1e-5, 1e-3, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.999, 0.99999)
                        .allMatch(u ->
                                Math.abs(frailty.transform(generator.logInverse(Math.log(u))) - u) < ERROR_BOUND / 2)
                ? Optional.of(frailty)
                : Optional.empty();
    }

    /** The survival probabilities have the generating function (1 − ψ) / (1 − z) for z = e^−t. */
    private double[] wholeNumbers() {
        int size = 8 * HEAD;
        double damping = 28.0 / size;
        Complex[] values = new Complex[size];
        Arrays.setAll(values, k -> {
            double angle = 2 * Math.PI * (k <= size / 2 ? k : k - size) / size;
            Wide rest = generator.transform(Wide.of(damping, angle, 0), true);
            return new Complex(rest.re(), rest.im())
                    .multiply(Math.exp(rest.logScale()))
                    .divide(Complex.ONE.subtract(new Complex(-damping, -angle).exp()));
        });
        Complex[] survival =
                new FastFourierTransformer(DftNormalization.STANDARD).transform(values, TransformType.INVERSE);
        double[] cdf = new double[HEAD + 1];
        for (int k = 1; k <= HEAD; k++) {
            cdf[k] = Math.max(cdf[k - 1], 1 - survival[k].getReal() * Math.exp(damping * k));
        }
        return cdf;
    }

    /** The log-odds of P(V ≤ x), by Euler's summation of the smaller tail. */
    private double logOdds(double logX) {
        boolean upper = generator.logPsi(-logX) > -LogScale.LN2;
        double[] sums = new double[MAX_TERMS + AVERAGED + 1];
        double previous = Double.NaN;
        double tail = 0;
        for (int terms = 16, k = 0;
                terms <= MAX_TERMS && !(Math.abs(tail - previous) < SETTLED && terms > 32);
                terms *= 2) {
            for (; k <= terms + AVERAGED; k++) {
                double im = 2 * Math.PI * k;
                Wide value = generator.transform(Wide.of(DAMPING / 2, im / 2, -logX), upper);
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
        double p = Math.min(1 - SETTLED, Math.max(tail, 1e-14 * Math.abs(sums[0]) + Double.MIN_NORMAL));
        return (upper ? -1 : 1) * Math.log(p / (1 - p));
    }

    /** The log-odds by log V. It spreads outwards from a start, and then halves each stretch whose middle is off. */
    private NavigableMap<Double, Double> tabulate(double start, boolean upwardsOnly) {
        NavigableMap<Double, Double> table = new TreeMap<>(Map.of(start, logOdds(start)));
        for (int direction = upwardsOnly ? 1 : -1; direction <= 1; direction += 2) {
            double reached = 0;
            for (double step = 0.05; direction * reached < REACH && step < 1e12; step *= 1.5) {
                reached = logOdds(start + direction * step);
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
            double found = logOdds(middle);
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
        if (head.length > 0 && p <= head[HEAD]) {
            int found = Arrays.binarySearch(head, p);
            return Math.log(found >= 0 ? found : -found - 1);
        }
        double log = logAtOdds(Math.log(p / (1 - p)));
        return head.length > 0 && log < Sibuya.LOG_WHOLE ? Math.log(Math.max(HEAD + 1, Math.rint(Math.exp(log)))) : log;
    }

    /** The table's own Laplace transform, by the midpoint rule on steps that are short in both of its coordinates. */
    private double transform(double logT) {
        DoubleUnaryOperator level = z -> 1 / (1 + Math.exp(-z));
        double sum = head.length == 0 ? level.applyAsDouble(odds[0]) * Math.exp(-Math.exp(logs[0] + logT)) : 0;
        for (int k = 1; k < head.length; k++) {
            sum += (head[k] - head[k - 1]) * Math.exp(-k * Math.exp(logT));
        }
        for (int k = 1; k < odds.length; k++) {
            int parts = (int) Math.min(1e4, 2 + 200 * Math.max(odds[k] - odds[k - 1], logs[k] - logs[k - 1]));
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
