package org.archimax.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/** The mean of one positive function under a {@link PanelLaw}, to a relative accuracy however small it is. Panels are added outwards from a guess until the integrand has died out, and then halved where the error is largest. Many such means advance together, so that the integrand is evaluated on long arrays. */
public final class PanelMeans implements LawMean {
    /** The tolerance that gives about nine digits. The bound on the error is generous. */
    public static final double FULL_ACCURACY = 1e-8;

    /** The tail beyond a panel is taken to be at most ten times as long as the gap between its last two points. */
    private static final double LOG_TAIL_OVER_END = 2.3;

    /** Between two peaks, the log of the integrand may fall below the tolerance by this much, and by the second number more for each value. */
    private static final double LOG_VALLEY = 12;

    private static final double LOG_VALLEY_PER_VALUE = 4;

    /** These end the work on an integrand that is noisy or that never dies out. The error then says so. */
    private static final int MAX_PIECES = 400;

    private static final int MAX_LEVEL = 40;

    /** The index of a panel must fit a long at any level. */
    private static final double MAX_START = 1e7;

    /** An integrand that is 0 on this many panels in a row is taken to be 0 beyond them. */
    private static final int EMPTY_STEPS = 8;

    /** The integrand is evaluated at up to this many points at once, which keeps its arrays in the cache. */
    static final int BATCH_POINTS = 448;

    /**
     * How to go about some means.
     *
     * @param width about that of the first panels, which is best at seven standard deviations of the integrand's peak
     * @param tolerance the relative error that the rule may leave
     * @param tailTolerance the share that may be left out in the tails
     * @param values the number of values whose likelihood the function is
     */
    public record Plan(double width, double tolerance, double tailTolerance, int values) {
        /** Nine digits of a function whose peak is about as wide as that of y − exp(y). */
        public static final Plan ACCURATE = new Plan(4, FULL_ACCURACY, FULL_ACCURACY, 0);

        /** The last place for a further peak on the right. Values that lie in the tail together cost the likelihood only one factor exp(−V t), so it peaks again where V t is about their number. */
        double lastPeak(double guess) {
            return guess + Math.log(Math.max(1, values));
        }

        double logValley() {
            return LOG_VALLEY + LOG_VALLEY_PER_VALUE * values;
        }
    }

    /** The functions whose means are wanted. */
    @FunctionalInterface
    public interface Integrand {
        /** Writes, for each of n points, the log of the function with that row's number at y, and adds any relative error of it. */
        void logAt(int[] rows, double[] y, double[] out, double[] errors, int n);
    }

    private final PanelLaw law;
    private final int row;

    private final Plan plan;

    /** Further peaks may lie between the law's centre and this distance from it. */
    private final double lastPeak;

    private final List<Piece> pieces = new ArrayList<>();

    /** For the low and the high side: the outermost piece, and the last panel that was added there, which it is part of. */
    private final Piece[] outermost = new Piece[2];

    private final Piece[] added = new Piece[2];
    private final int[] steps = new int[2];
    private double logMean;

    /** One panel of one mean. Its terms, their sum and the two errors are in units of exp(logScale). */
    private static final class Piece {
        final int row;
        final int level;
        final long index;
        final PanelRule rule;
        final double[] terms;
        final double[] errors;
        double logScale = Double.NEGATIVE_INFINITY;
        double sum;
        double error;
        double integrandError;

        /** The factor that turns those units into shares of the mean. */
        double toShare;

        Piece(PanelMeans of, int level, long index) {
            row = of.row;
            this.level = level;
            this.index = index;
            rule = of.law.rule(level, index);
            terms = new double[rule.y().length];
            errors = new double[terms.length];
        }

        /** The rule is exact up to the degree 33. The integrand's share in the next polynomials is extrapolated from those of degrees 8 and 16, and kept between the square and the cube of the latter. */
        void sumTerms() {
            for (double term : terms) {
                sum += term;
            }
            double[][] checks = rule.checks();
            if (checks.length > 0 && sum > 0) {
                double middle = Math.min(1, share(checks[0]) + share(checks[1]));
                double high = Math.min(1, share(checks[2]) + share(checks[3]));
                double decay = Math.min(1, high / (middle + Double.MIN_NORMAL));
                error = sum * high * Math.max(high * high, Math.min(high, decay * decay));
            }
            integrandError = Cholesky.dot(terms, errors, terms.length);
        }

        private double share(double[] polynomial) {
            return Math.abs(Cholesky.dot(terms, polynomial, terms.length)) / sum;
        }
    }

    /** Starts with the two panels that meet nearest to the guess. */
    private PanelMeans(PanelLaw law, int row, double guess, Plan plan, List<Piece> wanted) {
        this.law = law;
        this.row = row;
        this.plan = plan;
        lastPeak = plan.lastPeak(guess) - law.centre;
        int firstLevel = (int) Math.round(Math.log(plan.width) / LogScale.LN2);
        double start = Math.max(-MAX_START, Math.min(MAX_START, law.nearest(guess) - law.centre));
        long index = Math.round(Math.scalb(start, -firstLevel));
        for (int side = 0; side < 2; side++) {
            added[side] = add(firstLevel, index - 1 + side, wanted);
            outermost[side] = added[side];
        }
    }

    /** The means of some functions, each with a guess at where it is largest. */
    public static List<PanelMeans> of(PanelLaw law, double[] guesses, Plan plan, Integrand integrand) {
        List<Piece> wanted = new ArrayList<>();
        List<PanelMeans> means = new ArrayList<>();
        for (int row = 0; row < guesses.length; row++) {
            means.add(new PanelMeans(law, row, guesses[row], plan, wanted));
        }
        List<PanelMeans> open = new ArrayList<>(means);
        while (!open.isEmpty()) {
            evaluate(wanted, integrand);
            wanted.clear();
            open.removeIf(mean -> !mean.advance(wanted));
        }
        return means;
    }

    private Piece add(int level, long index, List<Piece> wanted) {
        Piece piece = new Piece(this, level, index);
        pieces.add(piece);
        wanted.add(piece);
        return piece;
    }

    private static void evaluate(List<Piece> wanted, Integrand integrand) {
        for (int from = 0, to; from < wanted.size(); from = to) {
            int n = 0;
            for (to = from; to < wanted.size() && n < BATCH_POINTS; to++) {
                n += wanted.get(to).terms.length;
            }
            if (n > 0) {
                evaluate(wanted.subList(from, to), n, integrand);
            }
        }
    }

    private static void evaluate(List<Piece> batch, int n, Integrand integrand) {
        try (Scratch scratch = Scratch.open()) {
            int[] rows = scratch.ints(n);
            double[] y = scratch.doubles(n);
            double[] logs = scratch.doubles(n);
            double[] errors = scratch.filled(0, n);
            int at = 0;
            for (Piece piece : batch) {
                Arrays.fill(rows, at, at + piece.terms.length, piece.row);
                System.arraycopy(piece.rule.y(), 0, y, at, piece.terms.length);
                at += piece.terms.length;
            }
            integrand.logAt(rows, y, logs, errors, n);
            at = 0;
            for (Piece piece : batch) {
                at = rescale(piece, logs, at);
            }
            Exp.exp(logs, logs, n);
            at = 0;
            for (Piece piece : batch) {
                System.arraycopy(logs, at, piece.terms, 0, piece.terms.length);
                System.arraycopy(errors, at, piece.errors, 0, piece.terms.length);
                piece.sumTerms();
                at += piece.terms.length;
            }
        }
    }

    /** Turns a piece's part of the logarithms into those of its terms over the largest, and returns where that part ends. */
    private static int rescale(Piece piece, double[] logs, int from) {
        double[] logWeights = piece.rule.logWeights();
        for (int k = 0; k < logWeights.length; k++) {
            logs[from + k] += logWeights[k];
            piece.logScale = Math.max(piece.logScale, logs[from + k]);
        }
        double shift = Math.max(piece.logScale, -Double.MAX_VALUE);
        for (int k = 0; k < logWeights.length; k++) {
            logs[from + k] = Math.max(logs[from + k] - shift, LogSum.FLOOR);
        }
        return from + logWeights.length;
    }

    /** Asks for the next panels, and says whether there are any. */
    private boolean advance(List<Piece> wanted) {
        addUp();
        int before = wanted.size();
        if (Double.isNaN(logMean) || pieces.size() > MAX_PIECES) {
            return false;
        }
        for (int side = 0; side < 2; side++) {
            if (added[side].level < MAX_LEVEL && goesOnBeyond(side)) {
                extend(side, wanted);
            }
        }
        if (wanted.size() == before && ruleError() > plan.tolerance) {
            double limit = plan.tolerance / pieces.size();
            halve(piece -> piece.error * piece.toShare > limit, wanted);
        }
        return wanted.size() > before;
    }

    private void addUp() {
        double top = -Double.MAX_VALUE;
        for (Piece piece : pieces) {
            top = Math.max(top, piece.logScale);
        }
        double sum = 0;
        for (Piece piece : pieces) {
            piece.toShare = Math.exp(piece.logScale - top);
            sum += piece.toShare * piece.sum;
        }
        for (Piece piece : pieces) {
            piece.toShare = sum > 0 ? piece.toShare / sum : 0;
        }
        logMean = top + Math.log(sum);
    }

    /** Adds the next panel on one side. From the second step on it is twice as wide as the last, wherever such a panel starts there and could hide no peak. */
    private void extend(int side, List<Piece> wanted) {
        long edge = added[side].index + side;
        int wider = steps[side]++ > 0 && edge % 2 == 0 && !beforeLastPeak(side) ? 1 : 0;
        added[side] = add(added[side].level + wider, (edge >> wider) - 1 + side, wanted);
        outermost[side] = added[side];
    }

    private boolean goesOnBeyond(int side) {
        Piece piece = outermost[side];
        boolean towardsCentre = side == 0 ? added[side].index > -1 : added[side].index < 0;
        if (piece.terms.length == 0 || logMean == Double.NEGATIVE_INFINITY) {
            return towardsCentre || (piece.terms.length > 0 && steps[side] < EMPTY_STEPS);
        }
        double logEnd = Math.log(piece.toShare * piece.terms[side == 0 ? 0 : piece.terms.length - 1])
                + piece.rule.logEdgeFactors()[side];
        boolean beforeCentre = side == 0 ? added[side].index > 0 : added[side].index < -1;
        return logEnd + LOG_TAIL_OVER_END + (beforeCentre || beforeLastPeak(side) ? plan.logValley() : 0)
                > Math.log(plan.tailTolerance);
    }

    private boolean beforeLastPeak(int side) {
        return side == 1 && Math.scalb(added[side].index + 1.0, added[side].level) < lastPeak;
    }

    private void halve(Predicate<Piece> chosen, List<Piece> wanted) {
        for (int k = pieces.size() - 1; k >= 0; k--) {
            Piece piece = pieces.get(k);
            if (piece.rule.checks().length > 0 && piece.level > -MAX_LEVEL && chosen.test(piece)) {
                pieces.remove(k);
                Piece[] halves = {
                    add(piece.level - 1, 2 * piece.index, wanted), add(piece.level - 1, 2 * piece.index + 1, wanted)
                };
                for (int side = 0; side < 2; side++) {
                    outermost[side] = outermost[side].equals(piece) ? halves[side] : outermost[side];
                }
            }
        }
    }

    private double ruleError() {
        double error = 0;
        for (Piece piece : pieces) {
            error += piece.error * piece.toShare;
        }
        return error;
    }

    @Override
    public double logMean() {
        return logMean;
    }

    @Override
    public double error() {
        double error = ruleError() > plan.tolerance ? ruleError() : 0;
        for (Piece piece : pieces) {
            error += piece.integrandError * piece.toShare;
        }
        return error;
    }

    /** Halves the panels until each is at most this wide or holds at most this share. The rule then also integrates the function times any other that is smooth at that width. */
    public void refine(double width, double share, Integrand integrand) {
        List<Piece> wanted = new ArrayList<>();
        do {
            wanted.clear();
            halve(piece -> Math.scalb(1.0, piece.level) > width && piece.sum * piece.toShare > share, wanted);
            evaluate(wanted, integrand);
            addUp();
        } while (!wanted.isEmpty());
    }

    @Override
    public void forEachPoint(double leastShare, PointSink sink) {
        for (Piece piece : pieces) {
            for (int k = 0; k < piece.terms.length; k++) {
                if (piece.terms[k] * piece.toShare > leastShare) {
                    sink.accept(piece.rule.y()[k], piece.rule.logWeights()[k], piece.terms[k] * piece.toShare);
                }
            }
        }
    }
}
