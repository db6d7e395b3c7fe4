package org.archimax.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;

/**
 * The mean E g(Y) of a positive function under a {@link PanelLaw}, with its relative error, however small the mean is.
 *
 * <p>Panels are added outwards from a guess at where g is largest. They always reach the centre of the law, because the
 * integrand may have a peak at either place, and then they go on until the integrand is negligible. After that, the
 * panels with the largest errors are halved until the errors add up to less than a tolerance. Many means advance
 * together, so that g is evaluated on long arrays.
 */
public final class AdaptiveMean {
    /** The tolerance that gives nine digits. */
    public static final double FULL_ACCURACY = 1e-9;

    /** The relative accuracy of the logarithm of a function. */
    private static final double LOG_ROUNDING = 1e-12;

    /** A tolerance above this is that of a search. */
    private static final double LOOSE_TOLERANCE = 1e-7;

    /**
     * On 16,000 random rows of Gaussian and t blocks, an exponent of 2 missed nine digits seven times as often as this.
     */
    private static final double CAUTIOUS_EXPONENT = 1.25;

    /** The integral beyond the last panel is taken to be at most 100 times the term at its end. */
    private static final double LOG_TAIL_OVER_END = Math.log(100);

    /** A rule has not resolved g if the polynomials of its highest degrees carry more than this share of g. */
    private static final double UNRESOLVED = 0.05;

    /** These end the work on a function that is noisy or never becomes negligible. The error then shows it. */
    private static final int MAX_PANELS = 400;

    private static final int FINEST_LEVEL = -20;
    private static final int WIDEST_LEVEL = 40;

    /** A guess is moved to within this distance of the centre, so that the index of a panel fits a long. */
    private static final double FARTHEST_GUESS = 1e9;

    /** A function that is 0 on this many panels of one side, and on all others, is taken to be 0 beyond them. */
    private static final int MAX_EMPTY_PANELS = 8;

    /** The function is evaluated at about this many points at once, which keeps its arrays in the cache. */
    private static final int BATCH_POINTS = 448;

    /**
     * What is known of the functions, and how accurate their means must be.
     *
     * @param width about that of the first panels, which is best at seven standard deviations of the peak of g
     * @param below how far to the left of the guess g may have a further peak
     * @param above the same to the right
     * @param tolerance the relative error that may be left
     */
    public record Plan(double width, double below, double above, double tolerance) {
        /** Nine digits of a function with one peak, which is about as wide as that of exp(y − exp(y)). */
        public static final Plan ACCURATE = new Plan(4, 0, 0, FULL_ACCURACY);

        /** Whether the tolerance is that of a search. */
        public static boolean isLoose(double tolerance) {
            return tolerance > LOOSE_TOLERANCE;
        }

        /** A small and steep part of g converges later than its bulk, which only matters to a tight tolerance. */
        private double exponent() {
            return isLoose(tolerance) ? 2 : CAUTIOUS_EXPONENT;
        }
    }

    /** The functions whose means are wanted. */
    @FunctionalInterface
    public interface Integrand {
        /** Writes, for each of n points, log g(y) for the function of its row, and adds any relative error of g. */
        void logAt(int[] rows, double[] y, double[] out, double[] errors, int n);
    }

    /** Receives one point of a finished rule. */
    @FunctionalInterface
    public interface PointSink {
        /** Takes its place, the log of its weight under the law, and its share of the mean. */
        void accept(double y, double logWeight, double share);
    }

    private final PanelLaw law;
    private final int row;
    private final Plan plan;

    /** The panels keep their first width between these distances from the law's centre, so that they miss no peak. */
    private final double firstPeak;

    private final double lastPeak;

    private final List<Panel> panels = new ArrayList<>();

    /** For the low and the high side: the panel that was added last, and how many have been added. */
    private final Panel[] outermost = new Panel[2];

    private final int[] added = new int[2];
    private double logMean;

    /** The part of one mean over [index 2^level, (index + 1) 2^level) about the centre of the law. */
    private static final class Panel {
        final int row;
        final int level;
        final long index;
        final PanelRule rule;
        final double exponent;

        /** The terms of the rule and their sum, in units of exp(logScale). */
        final double[] terms;

        double sum;
        double logScale = Double.NEGATIVE_INFINITY;
        double logLargestValue = Double.NEGATIVE_INFINITY;

        /** The log of the rule's absolute error, and the part of the sum that is in doubt because g itself is. */
        double logRuleError = Double.NEGATIVE_INFINITY;

        double integrandError;

        Panel(AdaptiveMean of, int level, long index) {
            row = of.row;
            exponent = of.plan.exponent();
            this.level = level;
            this.index = index;
            rule = of.law.rule(level, index);
            terms = new double[rule.y().length];
        }

        /** Turns this panel's stretch of log g into the logs of its terms over the largest. */
        void weigh(double[] logs, int from) {
            for (int k = 0; k < terms.length; k++) {
                logLargestValue = Math.max(logLargestValue, logs[from + k]);
                logs[from + k] += rule.logWeights()[k];
                logScale = Math.max(logScale, logs[from + k]);
            }
            double shift = Math.max(logScale, -Double.MAX_VALUE);
            for (int k = 0; k < terms.length; k++) {
                logs[from + k] = Math.max(logs[from + k] - shift, LogSum.FLOOR);
            }
        }

        /**
         * Takes the terms and estimates the error. The rule is exact up to the degree 33. If the polynomials of the
         * degrees 15 and 16 carry a share s of g, the relative error is s² for a geometric decay, and it is taken as s
         * to the plan's exponent. Where g is not resolved, a peak may lie between the points, and the error is the
         * panel's probability times the largest value of g.
         */
        void finish(double[] values, double[] errors, int from) {
            for (int k = 0; k < terms.length; k++) {
                terms[k] = values[from + k];
                sum += terms[k];
                integrandError += terms[k] * errors[from + k];
            }
            double share = rule.shareOfHighestDegrees(terms) / sum;
            logRuleError = share > UNRESOLVED
                    ? rule.logMass() + logLargestValue
                    : LogScale.add(
                            logScale + Math.log(sum * Math.pow(share, exponent)),
                            rule.logMassError() + logLargestValue);
        }
    }

    /** Starts with the two panels that meet nearest to the guess. */
    private AdaptiveMean(PanelLaw law, int row, double guess, Plan plan, List<Panel> wanted) {
        this.law = law;
        this.row = row;
        this.plan = plan;
        double start = Math.max(-FARTHEST_GUESS, Math.min(FARTHEST_GUESS, law.nearest(guess) - law.centre));
        firstPeak = start - plan.below;
        lastPeak = start + plan.above;
        int level = (int) Math.round(Math.log(plan.width) / LogScale.LN2);
        for (int side = 0; side < 2; side++) {
            outermost[side] = add(level, Math.round(Math.scalb(start, -level)) - 1 + side, wanted);
        }
    }

    /** The means of some functions, each with a guess at where it is largest. */
    public static List<AdaptiveMean> of(PanelLaw law, double[] guesses, Plan plan, Integrand integrand) {
        List<Panel> wanted = new ArrayList<>();
        List<AdaptiveMean> means =
                Vectors.list(guesses.length, row -> new AdaptiveMean(law, row, guesses[row], plan, wanted));
        List<AdaptiveMean> unfinished = new ArrayList<>(means);
        while (!unfinished.isEmpty()) {
            evaluate(wanted, integrand);
            wanted.clear();
            unfinished.removeIf(mean -> !mean.advance(wanted));
        }
        return means;
    }

    /** The mean of one function, given by its logarithm, to nine digits. */
    public static AdaptiveMean of(PanelLaw law, double guess, DoubleUnaryOperator logFunction) {
        Integrand integrand = (rows, y, out, errors, n) -> {
            for (int i = 0; i < n; i++) {
                out[i] = logFunction.applyAsDouble(y[i]);
            }
        };
        return of(law, new double[] {guess}, Plan.ACCURATE, integrand).get(0);
    }

    /** A tolerance, raised for a result so far outside the range of a double that its logarithm cannot meet it. */
    public static double attainable(double tolerance, double log) {
        return Math.max(tolerance, LOG_ROUNDING * Math.abs(log));
    }

    private Panel add(int level, long index, List<Panel> wanted) {
        Panel panel = new Panel(this, level, index);
        if (panel.terms.length > 0) {
            panels.add(panel);
            wanted.add(panel);
        }
        return panel;
    }

    private static void evaluate(List<Panel> wanted, Integrand integrand) {
        for (int from = 0, to; from < wanted.size(); from = to) {
            int n = 0;
            for (to = from; to < wanted.size() && n < BATCH_POINTS; to++) {
                n += wanted.get(to).terms.length;
            }
            evaluate(wanted.subList(from, to), n, integrand);
        }
    }

    private static void evaluate(List<Panel> batch, int n, Integrand integrand) {
        Interrupts.check();
        try (Scratch scratch = Scratch.open()) {
            int[] rows = scratch.ints(n);
            double[] y = scratch.doubles(n);
            double[] logs = scratch.doubles(n);
            double[] errors = scratch.filled(0, n);
            int[] starts = scratch.ints(batch.size());
            for (int p = 0, at = 0; p < batch.size(); at += batch.get(p++).terms.length) {
                Panel panel = batch.get(p);
                starts[p] = at;
                Arrays.fill(rows, at, at + panel.terms.length, panel.row);
                System.arraycopy(panel.rule.y(), 0, y, at, panel.terms.length);
            }
            integrand.logAt(rows, y, logs, errors, n);
            for (int p = 0; p < batch.size(); p++) {
                batch.get(p).weigh(logs, starts[p]);
            }
            Exp.exp(logs, logs, n);
            for (int p = 0; p < batch.size(); p++) {
                batch.get(p).finish(logs, errors, starts[p]);
            }
        }
    }

    /** Adds up the panels, asks for the next ones, and says whether there is more to do. */
    private boolean advance(List<Panel> wanted) {
        addUp();
        if (Double.isNaN(logMean) || panels.size() > MAX_PANELS) {
            return false;
        }
        boolean extended = false;
        for (int side = 0; side < 2; side++) {
            if (outermost[side].level < WIDEST_LEVEL && goesOnBeyond(side)) {
                extend(side, wanted);
                extended = true;
            }
        }
        double tolerance = attainable(plan.tolerance, logMean);
        if (extended || !(ruleError() > tolerance)) {
            return extended;
        }
        double logLimit = logMean + Math.log(tolerance / panels.size());
        return halve(panel -> panel.logRuleError > logLimit, wanted);
    }

    private void addUp() {
        double top = -Double.MAX_VALUE;
        for (Panel panel : panels) {
            top = Math.max(top, panel.logScale);
        }
        double sum = 0;
        for (Panel panel : panels) {
            sum += Math.exp(panel.logScale - top) * panel.sum;
        }
        logMean = top + Math.log(sum);
    }

    /** The distance from the law's centre of the outer end of one side. */
    private double end(int side) {
        return Math.scalb((double) (outermost[side].index + side), outermost[side].level);
    }

    /** Adds the next panel on one side. It is twice as wide as the last wherever such a panel can start there. */
    private void extend(int side, List<Panel> wanted) {
        long edge = outermost[side].index + side;
        int wider = added[side]++ > 0 && edge % 2 == 0 && (side == 0 ? end(side) <= firstPeak : end(side) >= lastPeak)
                ? 1
                : 0;
        outermost[side] = add(outermost[side].level + wider, (edge >> wider) - 1 + side, wanted);
    }

    private boolean goesOnBeyond(int side) {
        Panel panel = outermost[side];
        if (side == 0 ? end(side) >= Math.min(0, firstPeak) : end(side) <= Math.max(0, lastPeak)) {
            return true;
        }
        if (panel.terms.length == 0) {
            return side == 1 && law.hasAtomsFrom(law.centre + end(side));
        }
        if (logMean == Double.NEGATIVE_INFINITY) {
            return added[side] < MAX_EMPTY_PANELS;
        }
        double logEndTerm = panel.logScale
                + Math.log(panel.terms[side * (panel.terms.length - 1)])
                + panel.rule.logEdgeFactors()[side];
        return logEndTerm + LOG_TAIL_OVER_END > logMean + Math.log(plan.tolerance);
    }

    /** Replaces some panels by their halves, and says whether there were any. */
    private boolean halve(Predicate<Panel> chosen, List<Panel> wanted) {
        boolean any = false;
        for (int k = panels.size() - 1; k >= 0; k--) {
            Panel panel = panels.get(k);
            if (!panel.rule.isExact() && panel.level > FINEST_LEVEL && chosen.test(panel)) {
                panels.remove(k);
                add(panel.level - 1, 2 * panel.index, wanted);
                add(panel.level - 1, 2 * panel.index + 1, wanted);
                any = true;
            }
        }
        return any;
    }

    private double ruleError() {
        double error = 0;
        for (Panel panel : panels) {
            error += Math.exp(panel.logRuleError - logMean);
        }
        return error;
    }

    /** The log of the mean. */
    public double logMean() {
        return logMean;
    }

    /**
     * The relative error of the mean: that of the rule, and that which the function reported. It is infinite if the
     * function was 0 or not a number wherever it was evaluated, or did not become negligible.
     */
    public double error() {
        if (!Double.isFinite(logMean) || goesOnBeyond(0) || goesOnBeyond(1)) {
            return Double.POSITIVE_INFINITY;
        }
        double integrandError = 0;
        for (Panel panel : panels) {
            integrandError += panel.integrandError * Math.exp(panel.logScale - logMean);
        }
        return ruleError() + integrandError;
    }

    /**
     * Halves the panels until each is at most this wide or holds at most this share of the mean. The rule then also
     * integrates g times any other function that is smooth at that width.
     */
    public void refine(double width, double share, Integrand integrand) {
        List<Panel> wanted = new ArrayList<>();
        while (halve(
                panel -> Math.scalb(1.0, panel.level) > width && panel.sum * Math.exp(panel.logScale - logMean) > share,
                wanted)) {
            evaluate(wanted, integrand);
            wanted.clear();
            addUp();
        }
    }

    /** Hands over each point that has more than a share of the mean. */
    public void forEachPoint(double leastShare, PointSink sink) {
        for (Panel panel : panels) {
            double toShare = Math.exp(panel.logScale - logMean);
            for (int k = 0; k < panel.terms.length; k++) {
                if (panel.terms[k] * toShare > leastShare) {
                    sink.accept(panel.rule.y()[k], panel.rule.logWeights()[k], panel.terms[k] * toShare);
                }
            }
        }
    }
}
