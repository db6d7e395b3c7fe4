package org.archimax.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.numerics.PanelMeans.Integrand;
import org.archimax.numerics.PanelMeans.Plan;

/** The mean of a likelihood that falls like exp(−e^y) on the right, by the trapezoid rule on a {@link TrapezoidGrid}. Where law and likelihood are smooth, that needs about two thirds of the points of {@link PanelMeans}, which takes all other means. */
public final class TrapezoidMeans implements LawMean {
    /** The first rule takes every second index, so its step can be halved once. A further halving would cost more than the panels. */
    private static final int FIRST_STRIDE = 2;

    /** A plan's width holds this many first steps. Fewer would nearly always have to be halved. */
    private static final double STEPS_IN_WIDTH = 15;

    /** The first rule has this many points on each side of its anchor, and a side gains at most the second number at once. */
    private static final int FIRST_POINTS = 6;

    private static final int MAX_NEW_POINTS = 3;

    /** The rule's error is twice the integrand's Fourier transform at one cycle a step. The points show it only below half a cycle, so it is extrapolated from two such frequencies. */
    private static final Wave SLOW = Wave.of(0.25);

    private static final Wave FAST = Wave.of(0.42);

    /** The extrapolation stops short of one cycle, since the transform of a peak with a shoulder levels off. */
    private static final double CREDITED_FREQUENCY = 0.85;

    /** A probe just beyond the rule is a value of the integrand, which exceeds the term there by the inverse of the step. */
    private static final double LOG_PROBE_SLACK = 3;

    /** The probes of this many rows are evaluated together. */
    private static final int PROBED_ROWS = PanelMeans.BATCH_POINTS / 3;

    private enum State {
        OPEN,
        DONE,
        GIVEN_UP
    }

    private final TrapezoidGrid grid;
    private final int row;
    private final Plan plan;
    private State state = State.OPEN;

    /** The rule takes the indices first, first + stride, and so on. */
    private int first;

    private int stride = FIRST_STRIDE;

    /** For each point, the log of its term, which is NaN until it has been evaluated, and the integrand's relative error. */
    private double[] logTerms = {};

    private double[] errors = {};
    private int unevaluated;
    private double[] shares = {};
    private double logMean;

    /** One frequency of the Fourier transform of a rule's shares, in cycles a step. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Wave(double frequency, double[] cosines, double[] sines) {
        static Wave of(double frequency) {
            double[] angles = IntStream.rangeClosed(0, 2 * TrapezoidGrid.REACH)
                    .mapToDouble(k -> 2 * Math.PI * frequency * k)
                    .toArray();
            return new Wave(
                    frequency,
                    Arrays.stream(angles).map(Math::cos).toArray(),
                    Arrays.stream(angles).map(Math::sin).toArray());
        }

        double amplitude(double[] shares) {
            double cosine = Cholesky.dot(shares, cosines, shares.length);
            double sine = Cholesky.dot(shares, sines, shares.length);
            return Math.sqrt(cosine * cosine + sine * sine);
        }
    }

    /** Rows with guesses close together share an anchor, and so the law's weights. */
    private TrapezoidMeans(PanelLaw law, int row, double guess, Plan plan) {
        this.row = row;
        this.plan = plan;
        double spacing = plan.width() / 2;
        grid = law.grid(new TrapezoidGrid.Key(
                law.centre + spacing * Math.rint((guess - law.centre) / spacing),
                plan.width() / STEPS_IN_WIDTH / FIRST_STRIDE));
        cover(-FIRST_POINTS * stride, FIRST_POINTS * stride, stride);
    }

    /** The means of some functions, each with a guess at where it is largest. Without a value in the row, the integrand may have the law's long right tail, which needs panels. */
    public static List<LawMean> of(PanelLaw law, double[] guesses, Plan plan, Integrand integrand) {
        if (plan.values() == 0 || !law.suitsTrapezoids(plan)) {
            return List.copyOf(PanelMeans.of(law, guesses, plan, integrand));
        }
        List<TrapezoidMeans> tried = attempt(law, guesses, plan, integrand);
        for (int from = 0; from < guesses.length; from += PROBED_ROWS) {
            probe(law, guesses, tried.subList(from, Math.min(guesses.length, from + PROBED_ROWS)), integrand);
        }
        int[] left = IntStream.range(0, guesses.length)
                .filter(row -> tried.get(row).state == State.GIVEN_UP)
                .toArray();
        List<PanelMeans> byPanels =
                PanelMeans.of(law, ArrayPicks.of(guesses, left), plan, (places, y, out, errors, n) -> {
                    int[] rows = new int[n];
                    Arrays.setAll(rows, i -> left[places[i]]);
                    integrand.logAt(rows, y, out, errors, n);
                });
        List<LawMean> means = new ArrayList<>(tried);
        IntStream.range(0, left.length).forEach(k -> means.set(left[k], byPanels.get(k)));
        return means;
    }

    /** Whether the rule agrees with the panels on the likelihood of one exponential value at the law's centre. */
    static boolean passesTrial(PanelLaw law, Plan plan) {
        Integrand exponential = (rows, y, out, errors, n) -> {
            for (int i = 0; i < n; i++) {
                out[i] = y[i] - law.centre - Math.exp(y[i] - law.centre);
            }
        };
        double[] guess = {law.centre};
        TrapezoidMeans mean = attempt(law, guess, plan, exponential).get(0);
        return mean.state == State.DONE
                && Math.abs(mean.logMean
                                - PanelMeans.of(law, guess, Plan.ACCURATE, exponential)
                                        .get(0)
                                        .logMean())
                        < plan.tolerance() + plan.tailTolerance();
    }

    private static List<TrapezoidMeans> attempt(PanelLaw law, double[] guesses, Plan plan, Integrand integrand) {
        List<TrapezoidMeans> means = IntStream.range(0, guesses.length)
                .mapToObj(row -> new TrapezoidMeans(law, row, guesses[row], plan))
                .toList();
        List<TrapezoidMeans> open = new ArrayList<>(means);
        while (!open.isEmpty()) {
            for (int from = 0, to; from < open.size(); from = to) {
                int n = 0;
                for (to = from; to < open.size() && n < PanelMeans.BATCH_POINTS; to++) {
                    n += open.get(to).unevaluated;
                }
                evaluate(open.subList(from, to), n, integrand);
            }
            open.removeIf(mean -> mean.state != State.OPEN);
        }
        return means;
    }

    private static void evaluate(List<TrapezoidMeans> batch, int n, Integrand integrand) {
        try (Scratch scratch = Scratch.open()) {
            int[] rows = scratch.ints(n);
            double[] y = scratch.doubles(n);
            double[] logs = scratch.doubles(n);
            double[] errors = scratch.filled(0, n);
            int at = 0;
            for (TrapezoidMeans mean : batch) {
                for (int k = 0; k < mean.logTerms.length; k++) {
                    if (Double.isNaN(mean.logTerms[k])) {
                        rows[at] = mean.row;
                        y[at++] = mean.grid.y(mean.index(k));
                    }
                }
            }
            integrand.logAt(rows, y, logs, errors, n);
            at = 0;
            for (TrapezoidMeans mean : batch) {
                for (int k = 0; k < mean.logTerms.length; k++) {
                    if (Double.isNaN(mean.logTerms[k])) {
                        mean.logTerms[k] = logs[at] + mean.grid.logWeight(mean.index(k));
                        mean.errors[k] = errors[at++];
                    }
                }
                mean.state = mean.advance();
            }
        }
    }

    /** Looks for further peaks at a few points outside each rule, its probes. A row goes to the panels if the integrand is not negligible at one, or rises from one to the next on the right. */
    private static void probe(PanelLaw law, double[] guesses, List<TrapezoidMeans> batch, Integrand integrand) {
        int[][] distances = batch.stream()
                .map(mean -> mean.probes(law.centre, guesses[mean.row]))
                .toArray(int[][]::new);
        int n = Arrays.stream(distances).mapToInt(own -> own.length).sum();
        int[] rows = new int[n];
        double[] y = new double[n];
        double[] logs = new double[n];
        for (int k = 0, at = 0; k < distances.length; k++) {
            for (int distance : distances[k]) {
                rows[at] = batch.get(k).row;
                y[at++] = law.centre + distance;
            }
        }
        if (n > 0) {
            integrand.logAt(rows, y, logs, new double[n], n);
        }
        for (int k = 0, at = 0; k < distances.length; k++) {
            TrapezoidMeans mean = batch.get(k);
            double before = Double.POSITIVE_INFINITY;
            for (int distance : distances[k]) {
                double log = logs[at++] + law.logDensityFromCentre(distance);
                if (!(log <= Math.min(before, mean.logMean + Math.log(mean.plan.tailTolerance()) + LOG_PROBE_SLACK))) {
                    mean.state = State.GIVEN_UP;
                }
                before = distance == 0 ? before : log;
            }
        }
    }

    /** The whole distances from the law's centre that lie beyond the rule and before the last peak, after the centre itself if that lies outside too. */
    private int[] probes(double centre, double guess) {
        if (state == State.GIVEN_UP) {
            return new int[0];
        }
        int next = (int) Math.ceil(grid.y(index(logTerms.length - 1)) - centre);
        int count = Math.max(0, (int) Math.floor(plan.lastPeak(guess) - centre) + 1 - next);
        int centres = grid.y(first) > centre || next + count <= 0 ? 1 : 0;
        int[] distances = new int[centres + count];
        for (int k = 0; k < count; k++) {
            distances[centres + k] = next + k;
        }
        return distances;
    }

    private int index(int point) {
        return first + point * stride;
    }

    /** Moves the rule to other ends or another stride, and keeps the terms that it has. */
    private State cover(int newFirst, int newLast, int newStride) {
        if (Math.max(-newFirst, newLast) > TrapezoidGrid.REACH) {
            return State.GIVEN_UP;
        }
        double[] newTerms = new double[(newLast - newFirst) / newStride + 1];
        double[] newErrors = new double[newTerms.length];
        Arrays.fill(newTerms, Double.NaN);
        unevaluated = newTerms.length;
        for (int k = 0, to = (first - newFirst) / newStride, gap = stride / newStride;
                k < logTerms.length;
                k++, to += gap) {
            if (to >= 0 && to < newTerms.length) {
                newTerms[to] = logTerms[k];
                newErrors[to] = errors[k];
                unevaluated--;
            }
        }
        first = newFirst;
        stride = newStride;
        logTerms = newTerms;
        errors = newErrors;
        return State.OPEN;
    }

    /** Extends the rule until the integrand has died out, and then halves its step until the error is small. */
    private State advance() {
        double top = Double.NEGATIVE_INFINITY;
        for (double logTerm : logTerms) {
            top = Math.max(top, logTerm);
        }
        if (!Double.isFinite(top)) {
            return State.GIVEN_UP;
        }
        double negligible = top + Math.log(plan.tailTolerance());
        int low = 0;
        int high = logTerms.length - 1;
        if (stride == FIRST_STRIDE) {
            int before = pointsBeyond(low, low + 1, negligible);
            int after = pointsBeyond(high, high - 1, negligible);
            if (before + after > 0) {
                return cover(index(low - before), index(high + after), stride);
            }
        }
        addUp(top);
        if (errorByTransform() <= plan.tolerance() && errorByCurvature() <= plan.tolerance()) {
            return State.DONE;
        }
        if (stride == 1) {
            return State.GIVEN_UP;
        }
        while (logTerms[low + 1] < negligible) {
            low++;
        }
        while (logTerms[high - 1] < negligible) {
            high--;
        }
        return cover(index(low), index(high), stride / 2);
    }

    /** How many more points one end needs if the terms keep falling as they do there. */
    private int pointsBeyond(int end, int inner, double negligible) {
        double excess = logTerms[end] - negligible;
        double fall = logTerms[inner] - logTerms[end];
        if (fall < 0) {
            return MAX_NEW_POINTS;
        }
        return excess > 0 ? (int) Math.min(MAX_NEW_POINTS, 1 + excess / fall) : 0;
    }

    private void addUp(double top) {
        shares = logTerms.clone();
        double logSum = LogSum.ofValues(shares, shares.length);
        Columns.scale(Math.exp(top - logSum), shares, shares, shares.length);
        logMean = logSum + Math.log(stride);
    }

    /** The log of a smooth peak's transform is concave, so a straight line through two of its values errs on the safe side. */
    private double errorByTransform() {
        double fast = FAST.amplitude(shares);
        double decay = Math.min(1, fast / SLOW.amplitude(shares));
        return 2 * fast * Math.pow(decay, (CREDITED_FREQUENCY - FAST.frequency) / (FAST.frequency - SLOW.frequency));
    }

    /** A light but sharp feature does not show in the transform, beside the peak's own. A normal curve whose log has the second difference b is summed with the error 2 exp(−2π² / b), and each point is charged that on its share. */
    private double errorByCurvature() {
        double error = 0;
        for (int k = 1; k < shares.length - 1; k++) {
            double curvature = Math.abs(logTerms[k - 1] - 2 * logTerms[k] + logTerms[k + 1]);
            error += 2 * shares[k] * (Double.isFinite(curvature) ? Math.exp(-2 * Math.PI * Math.PI / curvature) : 1);
        }
        return error;
    }

    @Override
    public double logMean() {
        return logMean;
    }

    @Override
    public double error() {
        return Cholesky.dot(shares, errors, shares.length);
    }

    @Override
    public void forEachPoint(double leastShare, PointSink sink) {
        for (int k = 0; k < shares.length; k++) {
            if (shares[k] > leastShare) {
                sink.accept(grid.y(index(k)), grid.logWeight(index(k)) + Math.log(stride), shares[k]);
            }
        }
    }
}
