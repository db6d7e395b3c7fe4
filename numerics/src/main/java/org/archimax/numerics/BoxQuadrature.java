package org.archimax.numerics;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The probabilities that a standard t or normal vector of up to three variables lies in some boxes. The rarest variable
 * of each box is integrated over by the tanh-sinh rule (Takahasi and Mori 1974) on the scale of its cdf. Given that
 * variable, the others are t with ν + 1 degrees of freedom, and their probability is found in the same way. It belongs
 * to one thread.
 */
final class BoxQuadrature {
    /** The step of the rule starts at 1 and is halved at most this often. */
    private static final int MAX_HALVINGS = 8;

    /**
     * A halving about squares the error, and a tolerance above this relies on that. A tight tolerance does not, since a
     * small and steep part of the integrand converges later than the bulk.
     */
    private static final double LOOSE_TOLERANCE = 1e-7;

    /**
     * Near steps and in heavy tails the rule converges irregularly, so two results of the outermost integral must agree
     * this much better than a tight tolerance. The inner integrals are many, and their rare misses average out.
     */
    private static final double TIGHT_SHARE = 0.01;

    /** Under a loose tolerance, a halving is taken to raise the error to this power. */
    private static final double LOOSE_EXPONENT = 1.5;

    /** The rules, by their number of halvings. They leave out 2e-17 of the interval at each end, or 5e-9 if loose. */
    private static final List<Nodes> TIGHT_RULES = Vectors.list(MAX_HALVINGS + 1, halvings -> Nodes.of(halvings, 3.2));

    private static final List<Nodes> LOOSE_RULES = Vectors.list(MAX_HALVINGS + 1, halvings -> Nodes.of(halvings, 2.5));

    /** Two variables with a correlation this close to ±1 are one variable. */
    private static final double PERFECT = 1 - 1e-15;

    /** With a stronger correlation, the conditional probability is nearly a step function of the first variable. */
    private static final double STEEP = 0.9;

    /** The relative accuracy of the log of a tail probability, which limits that of a very small one. */
    private static final double LOG_ROUNDING = 1e-12;

    private static final int BATCH_POINTS = 512;

    private final double nu;
    private final double[][] low;
    private final double[][] high;
    private final double[][] correlations;
    private final double tolerance;
    private final boolean outermost;

    /** The points in (0, 1) that one halving of the step adds to the rule, with the logs of their weights. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Nodes(double[] u, double[] logWeights) {
        static Nodes of(int halvings, double reach) {
            double step = Math.scalb(1.0, -halvings);
            int last = (int) (reach / step);
            double[] t = IntStream.rangeClosed(-last, last)
                    .filter(k -> halvings == 0 || k % 2 != 0)
                    .mapToDouble(k -> k * step)
                    .toArray();
            return new Nodes(
                    Vectors.map(t, x -> Math.min(1 - 0x1p-53, 1 / (1 + Math.exp(-Math.PI * Math.sinh(x))))),
                    Vectors.map(
                            t,
                            x -> Math.log(step
                                    * Math.PI
                                    / 4
                                    * Math.cosh(x)
                                    / Math.pow(Math.cosh(Math.PI / 2 * Math.sinh(x)), 2))));
        }
    }

    /**
     * Takes a column of each end for each variable, and columns of correlations: one for two variables, and for three,
     * column k for the pair without variable k. It overwrites them.
     */
    BoxQuadrature(
            double nu, double[][] low, double[][] high, double[][] correlations, double tolerance, boolean outermost) {
        this.outermost = outermost;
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
    void logProbabilities(double[] out, double[] errors, int n) {
        if (low.length == 1) {
            try (Scratch scratch = Scratch.open()) {
                System.arraycopy(intervals(0, n, scratch).logProbability, 0, out, 0, n);
            }
            return;
        }
        mergePerfectPairs(n);
        putRarestFirst(n);
        if (Arrays.stream(correlations).allMatch(column -> Columns.within(column, -STEEP, STEEP, n))) {
            integrate(out, errors, n);
        } else {
            integrateBetweenSteps(out, errors, n);
        }
    }

    private StudentIntervals intervals(int j, int n, Scratch scratch) {
        return new StudentIntervals(StudentTables.of(nu), low[j], high[j], n, scratch);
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

    private void putRarestFirst(int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] rarest = intervals(0, n, scratch).logProbability;
            for (int j = 1; j < low.length; j++) {
                double[] own = intervals(j, n, scratch).logProbability;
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

    /**
     * Cuts the first interval of each box where the conditional mean of a strongly correlated variable passes an end of
     * its own interval. The rule's points crowd towards the ends of each piece, and so resolve the step there.
     */
    private void integrateBetweenSteps(double[] out, double[] errors, int n) {
        int most = n * (2 * low.length - 1);
        int[] boxes = new int[most];
        double[] from = new double[most];
        double[] to = new double[most];
        double[] cuts = new double[2 * low.length];
        int count = 0;
        for (int i = 0; i < n; i++) {
            int size = 0;
            for (int end = 2; end < cuts.length; end++) {
                double rho = between(0, end / 2)[i];
                cuts[size] = (end % 2 == 0 ? low : high)[end / 2][i] / rho;
                size += Math.abs(rho) > STEEP && cuts[size] > low[0][i] && cuts[size] < high[0][i] ? 1 : 0;
            }
            Arrays.sort(cuts, 0, size);
            for (int k = 0; k <= size; k++, count++) {
                boxes[count] = i;
                from[count] = k == 0 ? low[0][i] : cuts[k - 1];
                to[count] = k == size ? high[0][i] : cuts[k];
            }
        }
        int[] owners = Arrays.copyOf(boxes, count);
        double[] logs = new double[count];
        double[] ownErrors = new double[count];
        new BoxQuadrature(
                        nu,
                        Vectors.columns(low.length, j -> j == 0 ? from : ArrayPicks.of(low[j], owners)),
                        Vectors.columns(low.length, j -> j == 0 ? to : ArrayPicks.of(high[j], owners)),
                        Vectors.columns(correlations.length, k -> ArrayPicks.of(correlations[k], owners)),
                        tolerance,
                        outermost)
                .integrate(logs, ownErrors, count);
        Arrays.fill(out, 0, n, Double.NEGATIVE_INFINITY);
        for (int k = 0; k < count; k++) {
            out[owners[k]] = LogScale.add(out[owners[k]], logs[k]);
        }
        for (int k = 0; k < count; k++) {
            errors[owners[k]] += ownErrors[k] > 0 && Double.isFinite(logs[k])
                    ? ownErrors[k] * Math.exp(logs[k] - out[owners[k]])
                    : 0;
        }
    }

    /** The probability of the first interval times the mean, over that interval, of the probability of the others. */
    private void integrate(double[] out, double[] errors, int n) {
        boolean loose = tolerance > LOOSE_TOLERANCE;
        double allowedChange =
                loose ? Math.pow(tolerance, 1 / LOOSE_EXPONENT) : (outermost ? TIGHT_SHARE : 1) * tolerance;
        try (Scratch scratch = Scratch.open()) {
            StudentIntervals first = intervals(0, n, scratch);
            int[] open = Vectors.where(n, i -> first.logProbability[i] > Double.NEGATIVE_INFINITY);
            double[] innerErrors = scratch.filled(0, n);
            double[] before = scratch.doubles(n);
            Arrays.fill(out, 0, n, Double.NEGATIVE_INFINITY);
            for (int halvings = 0; halvings <= MAX_HALVINGS && open.length > 0; halvings++) {
                Interrupts.check();
                for (int i : open) {
                    before[i] = out[i];
                    out[i] -= LogScale.LN2;
                }
                Nodes nodes = (loose ? LOOSE_RULES : TIGHT_RULES).get(halvings);
                int size = Math.max(1, BATCH_POINTS / nodes.u.length);
                for (int from = 0; from < open.length; from += size) {
                    addNodes(
                            first,
                            Arrays.copyOfRange(open, from, Math.min(open.length, from + size)),
                            nodes,
                            out,
                            innerErrors);
                }

                int count = 0;
                for (int i : open) {
                    double change = out[i] == before[i] ? 0 : Math.abs(out[i] - before[i]);
                    // Two coarse rules may agree by chance, so a tight tolerance needs a third.
                    boolean mayEnd = halvings > (loose ? 0 : 1);
                    boolean done = mayEnd
                            && change
                                    <= Math.max(
                                            allowedChange, LOG_ROUNDING * Math.abs(out[i] + first.logProbability[i]));
                    errors[i] =
                            innerErrors[i] + (change <= Math.max(allowedChange, tolerance) ? 0 : Math.min(1, change));
                    open[count] = i;
                    count += done ? 0 : 1;
                }
                open = Arrays.copyOf(open, count);
            }
            Columns.add(out, first.logProbability, out, n);
        }
    }

    /** Adds the terms of some nodes to the sums of some boxes, and keeps the mean error of their terms. */
    private void addNodes(StudentIntervals first, int[] boxes, Nodes nodes, double[] logSums, double[] meanErrors) {
        int size = nodes.u.length;
        int n = boxes.length * size;
        try (Scratch scratch = Scratch.open()) {
            int[] owners = scratch.ints(n);
            double[] x = scratch.doubles(n);
            for (int b = 0; b < boxes.length; b++) {
                Arrays.fill(owners, b * size, (b + 1) * size, boxes[b]);
                System.arraycopy(nodes.u, 0, x, b * size, size);
            }
            first.quantiles(owners, x, x, n);
            double[] terms = scratch.doubles(n);
            double[] errors = scratch.filled(0, n);
            givenFirst(owners, x, n, scratch).logProbabilities(terms, errors, n);
            double[] tops = scratch.doubles(boxes.length);
            for (int b = 0; b < boxes.length; b++) {
                tops[b] = rescale(terms, b * size, nodes.logWeights, logSums[boxes[b]]);
            }
            Exp.exp(terms, terms, n);
            for (int b = 0; b < boxes.length; b++) {
                double sum = Math.exp(logSums[boxes[b]] - tops[b]);
                double error = sum * meanErrors[boxes[b]];
                for (int k = b * size; k < (b + 1) * size; k++) {
                    sum += terms[k];
                    error += terms[k] * errors[k];
                }
                logSums[boxes[b]] = tops[b] == -Double.MAX_VALUE ? Double.NEGATIVE_INFINITY : tops[b] + Math.log(sum);
                meanErrors[boxes[b]] = error / sum;
            }
        }
    }

    /** Weighs one box's terms, divides them by the largest or by their earlier sum, and returns the log of that. */
    private static double rescale(double[] terms, int from, double[] logWeights, double logEarlier) {
        double top = Math.max(logEarlier, -Double.MAX_VALUE);
        for (int k = 0; k < logWeights.length; k++) {
            terms[from + k] += logWeights[k];
            top = Math.max(top, terms[from + k]);
        }
        for (int k = 0; k < logWeights.length; k++) {
            terms[from + k] = Math.max(LogSum.FLOOR, terms[from + k] - top);
        }
        return top;
    }

    /** The standardised boxes of the other variables, given that the first equals x. */
    private BoxQuadrature givenFirst(int[] owners, double[] x, int n, Scratch scratch) {
        int rest = low.length - 1;
        BoxQuadrature given = new BoxQuadrature(
                nu + 1,
                scratch.columns(rest, n),
                scratch.columns(rest, n),
                scratch.columns(rest - 1, n),
                tolerance,
                false);
        for (int j = 1; j <= rest; j++) {
            double[] rho = between(0, j);
            for (int k = 0; k < n; k++) {
                double r = rho[owners[k]];
                double inverse = 1 / Math.sqrt((1 - r) * (1 + r) * (1 + x[k] * x[k] / nu) / (1 + 1 / nu));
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
