package org.archimax.numerics;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The probabilities that a standard t or normal vector of up to three variables lies in some boxes. The rarest variable of each box is integrated over by the tanh-sinh rule, given which the others are t with ν + 1 degrees of freedom. All terms are positive, so a tiny probability keeps its digits. It belongs to one thread. */
public final class SmallBoxes {
    /** The most variables. Each one multiplies the work by about thirty. */
    public static final int MAX_VARIABLES = 3;

    /** The step of the rule is halved at most this often, which resolves a correlation of 0.9999. */
    private static final int MAX_HALVINGS = 8;

    /** Each halving about squares the error. For a tight tolerance, it is taken to raise it to the power 1 / 0.7 only. */
    private static final double CHANGE_EXPONENT = 0.7;

    /** The rule leaves out 1e-23 of the rarest interval at each end, or 5e-9 if the tolerance is above the one given here. */
    private static final double REACH = 3.5;

    private static final double SHORT_REACH = 2.5;
    private static final double LOOSE_TOLERANCE = 1e-7;

    /** Two variables with a correlation this close to ±1 are one variable. */
    private static final double PERFECT = 1 - 1e-14;

    private static final int BATCH_POINTS = 512;

    private final double nu;
    private final double[][] low;
    private final double[][] high;
    private final double[][] correlations;
    private final double tolerance;

    /** Takes a column of each end for each variable, and columns of correlations: one for two variables, and for three, column k for the pair without variable k. It overwrites them. */
    public SmallBoxes(double nu, double[][] low, double[][] high, double[][] correlations, double tolerance) {
        this.nu = nu;
        this.low = low;
        this.high = high;
        this.correlations = correlations;
        this.tolerance = tolerance;
    }

    private double[] between(int a, int b) {
        return correlations[low.length == 2 ? 0 : 3 - a - b];
    }

    /** Writes the logs of the probabilities, and the relative error of each that misses the tolerance. */
    public void logProbabilities(double[] out, double[] errors, int n) {
        StudentTables tables = StudentTables.of(nu);
        try (Scratch scratch = Scratch.open()) {
            if (low.length > 1) {
                mergePerfectPairs(n);
                if (tolerance > LOOSE_TOLERANCE && Orthants.are(low, high, n)) {
                    new Orthants(nu, low, high, correlations[0], n, scratch)
                            .logProbabilities(SHORT_REACH, Math.sqrt(tolerance), out, errors, n);
                    return;
                }
                putRarestFirst(tables, n);
            }
            StudentIntervals first = new StudentIntervals(tables, low[0], high[0], n, scratch);
            Arrays.fill(out, 0, n, 0);
            if (low.length > 1) {
                integrate(first, out, errors, n);
            }
            Columns.add(out, first.logProbability, out, n);
        }
    }

    private void mergePerfectPairs(int n) {
        for (int b = 1; b < low.length; b++) {
            for (int a = 0; a < b; a++) {
                double[] rho = between(a, b);
                for (int i = 0; i < n; i++) {
                    if (Math.abs(rho[i]) >= PERFECT) {
                        low[a][i] = Math.max(low[a][i], rho[i] > 0 ? low[b][i] : -high[b][i]);
                        high[a][i] = Math.min(high[a][i], rho[i] > 0 ? high[b][i] : -low[b][i]);
                        low[b][i] = Double.NEGATIVE_INFINITY;
                        high[b][i] = Double.POSITIVE_INFINITY;
                        rho[i] = 0;
                        // Of three variables, column a holds the correlation of b with the third.
                        correlations[a][i] = 0;
                    }
                }
            }
        }
    }

    private void putRarestFirst(StudentTables tables, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] rarest = new StudentIntervals(tables, low[0], high[0], n, scratch).logProbability;
            for (int j = 1; j < low.length; j++) {
                double[] own = new StudentIntervals(tables, low[j], high[j], n, scratch).logProbability;
                for (int i = 0; i < n; i++) {
                    if (own[i] < rarest[i]) {
                        rarest[i] = own[i];
                        swap(low, j, i);
                        swap(high, j, i);
                        swap(correlations, j % correlations.length, i);
                    }
                }
            }
        }
    }

    private static void swap(double[][] columns, int j, int i) {
        double first = columns[0][i];
        columns[0][i] = columns[j][i];
        columns[j][i] = first;
    }

    /** The log of the mean, over the first variable's interval, of the probability of the others. */
    private void integrate(StudentIntervals first, double[] out, double[] errors, int n) {
        double reach = tolerance > LOOSE_TOLERANCE ? SHORT_REACH : REACH;
        double allowedChange = Math.pow(tolerance, tolerance > LOOSE_TOLERANCE ? 0.5 : CHANGE_EXPONENT);
        int[] open = IntStream.range(0, n)
                .filter(i -> first.logProbability[i] > Double.NEGATIVE_INFINITY)
                .toArray();
        double[] innerErrors = new double[n];
        double[] before = new double[n];
        Arrays.fill(out, 0, n, Double.NEGATIVE_INFINITY);
        for (int halvings = 0; halvings <= MAX_HALVINGS && open.length > 0; halvings++) {
            double step = Math.scalb(1.0, -halvings);
            int stride = halvings == 0 ? 1 : 2;
            int last = (int) (reach / step);
            double[] nodes = IntStream.rangeClosed(-last, last)
                    .filter(k -> stride == 1 || k % 2 != 0)
                    .mapToDouble(k -> k * step)
                    .toArray();
            for (int i : open) {
                before[i] = out[i];
                out[i] -= LogScale.LN2;
            }
            int size = Math.max(1, BATCH_POINTS / nodes.length);
            double[] u = Arrays.stream(nodes)
                    .map(t -> 1 / (1 + Math.exp(-Math.PI * Math.sinh(t))))
                    .toArray();
            double[] logWeights = Arrays.stream(nodes)
                    .map(t -> Math.log(
                            step * Math.PI / 4 * Math.cosh(t) / Math.pow(Math.cosh(Math.PI / 2 * Math.sinh(t)), 2)))
                    .toArray();
            for (int from = 0; from < open.length; from += size) {
                addNodes(
                        first,
                        Arrays.copyOfRange(open, from, Math.min(open.length, from + size)),
                        u,
                        logWeights,
                        out,
                        innerErrors);
            }
            // Two coarse rules may agree by chance, so a tight tolerance needs a third.
            boolean mayEnd = halvings > (tolerance > LOOSE_TOLERANCE ? 0 : 1);
            int count = 0;
            for (int i : open) {
                double change = out[i] == before[i] ? 0 : Math.min(1, Math.abs(out[i] - before[i]));
                boolean done = mayEnd && change < allowedChange;
                errors[i] = innerErrors[i] + (done ? 0 : change);
                open[count] = i;
                count += done ? 0 : 1;
            }
            open = Arrays.copyOf(open, count);
        }
    }

    /** Adds the terms of some nodes to the sums of some points, and keeps the mean error of their terms. */
    private void addNodes(
            StudentIntervals first,
            int[] points,
            double[] u,
            double[] logWeights,
            double[] logSums,
            double[] meanErrors) {
        int n = points.length * u.length;
        try (Scratch scratch = Scratch.open()) {
            int[] owners = scratch.ints(n);
            double[] x = scratch.doubles(n);
            for (int p = 0; p < points.length; p++) {
                Arrays.fill(owners, p * u.length, (p + 1) * u.length, points[p]);
                System.arraycopy(u, 0, x, p * u.length, u.length);
            }
            first.quantiles(owners, x, x, n);
            double[] terms = scratch.doubles(n);
            double[] errors = scratch.filled(0, n);
            givenFirst(owners, x, n, scratch).logProbabilities(terms, errors, n);
            double[] tops = scratch.doubles(points.length);
            for (int p = 0; p < points.length; p++) {
                tops[p] = rescale(terms, p * u.length, logWeights, logSums[points[p]]);
            }
            Exp.exp(terms, terms, n);
            for (int p = 0; p < points.length; p++) {
                double sum = Math.exp(logSums[points[p]] - tops[p]);
                double error = sum * meanErrors[points[p]];
                for (int k = p * u.length; k < (p + 1) * u.length; k++) {
                    sum += terms[k];
                    error += terms[k] * errors[k];
                }
                logSums[points[p]] = tops[p] == -Double.MAX_VALUE ? Double.NEGATIVE_INFINITY : tops[p] + Math.log(sum);
                meanErrors[points[p]] = error / sum;
            }
        }
    }

    /** Weighs one point's terms, and divides them by the largest or by their earlier sum. It returns the log of that divisor. */
    private static double rescale(double[] terms, int from, double[] logWeights, double logEarlier) {
        double top = Math.max(logEarlier, -Double.MAX_VALUE);
        for (int k = 0; k < logWeights.length; k++) {
            terms[from + k] += logWeights[k];
            top = Math.max(top, terms[from + k]);
        }
        for (int k = 0; k < logWeights.length; k++) {
            terms[from + k] = Math.max(-300, terms[from + k] - top);
        }
        return top;
    }

    /** The standardised boxes of the other variables, given that the first equals x. */
    private SmallBoxes givenFirst(int[] owners, double[] x, int n, Scratch scratch) {
        int rest = low.length - 1;
        SmallBoxes given = new SmallBoxes(
                nu + 1, scratch.columns(rest, n), scratch.columns(rest, n), scratch.columns(rest - 1, n), tolerance);
        for (int j = 1; j <= rest; j++) {
            double[] rho = between(0, j);
            for (int k = 0; k < n; k++) {
                double r = rho[owners[k]];
                double inverse = 1 / Math.sqrt((1 - r * r) * (1 + x[k] * x[k] / nu) / (1 + 1 / nu));
                given.low[j - 1][k] = (low[j][owners[k]] - r * x[k]) * inverse;
                given.high[j - 1][k] = (high[j][owners[k]] - r * x[k]) * inverse;
            }
        }
        for (int k = 0; k < n && rest == 2; k++) {
            double a = between(0, 1)[owners[k]];
            double b = between(0, 2)[owners[k]];
            given.correlations[0][k] = (between(1, 2)[owners[k]] - a * b) / Math.sqrt((1 - a * a) * (1 - b * b));
        }
        return given;
    }
}
