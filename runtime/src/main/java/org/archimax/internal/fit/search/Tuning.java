package org.archimax.internal.fit.search;

import org.archimax.internal.evaluation.effort.Costs;

/**
 * The tolerances and the limits on work that several stages of a fit share. They trade time against precision. The
 * constants of the automatic choice are in {@code SearchSettings}, and those of one algorithm are in its class.
 */
public final class Tuning {
    /**
     * How hard a search tries.
     *
     * @param pairRows about how many pairs times rows a pair method uses. A pass over a million takes about a second
     * @param tolerance the log-likelihood that it may leave ungained, for each parameter; p entries of a matrix count
     *     as √p
     * @param steps the most steps that it takes
     * @param needed the log-likelihood below which its result has no use, so that it may stop once that is out of reach
     */
    public record Effort(double pairRows, double tolerance, int steps, double needed) {
        public Effort(double pairRows, double tolerance, int steps) {
            this(pairRows, tolerance, steps, Double.NEGATIVE_INFINITY);
        }

        public Effort needing(double logLikelihood) {
            return new Effort(pairRows, tolerance, steps, logLikelihood);
        }
    }

    /** The search whose result is reported. It leaves the estimates within 0.015 standard errors of the maximum. */
    public static final Effort FINAL = new Effort(5e5, 1e-4, 200);

    /**
     * A search whose result is compared or averaged. It stops within 0.01 per parameter of the maximum; a useless
     * parameter adds 0.5 on average.
     */
    public static final Effort CAREFUL = new Effort(1e5, 0.01, 30);

    /** The search of one of many candidates, whose criteria differ by several units where the choice matters. */
    public static final Effort BRIEF = new Effort(1e4, 0.05, 12);

    /** A refit that measures a bias. All pairs share their few rows, so more pairs would hardly lower its error. */
    static final Effort REFIT = new Effort(3e4, 0.01, 30);

    /** Matching statistics is so much cheaper than a likelihood that it affords this many times the pairs. */
    static final int MATCHING_PAIRS_FACTOR = 20;

    /** The rows' influences on those statistics that are held at once, which take 160 MB. */
    static final double KEPT_INFLUENCES = 2e7;

    /**
     * The pairs times rows of one permutation in the test of independence. All permutations then take a few seconds.
     */
    public static final double PERMUTED_PAIR_ROWS = 1e7;

    /**
     * The full likelihood is the default while one gradient takes at most this work. A search then takes about a
     * minute.
     */
    static final double MAX_GRADIENT_COST = 5 * Costs.SECOND;

    /**
     * The rows that a starting point, an estimate of cost and a simulated table look at. They give a tau with a
     * standard error of 0.02.
     */
    public static final int SAMPLE_ROWS = 1000;

    /**
     * The choice of a shrinkage takes this many more rows for each column, so that a wide sample still determines its
     * matrix.
     */
    static final int SHRINKAGE_ROWS_PER_COLUMN = 5;

    /** The work for the standard errors, and the most rows that they use. More rows would change them by under 1%. */
    static final double SANDWICH_BUDGET = Costs.SECOND;

    public static final int SANDWICH_ROWS = 20_000;

    /** A longer table than that is first searched on this many rows, which saves most of the steps on all. */
    public static final int PILOT_ROWS = 5000;

    /**
     * A sandwich by differences costs the square of the parameters. With more entries than this, a matrix takes its
     * errors from simulated refits.
     */
    static final int SANDWICH_ENTRIES = 10;

    /**
     * The most entries whose derivatives are taken by differences, which is those of 12 variables. A step costs their
     * cube.
     */
    static final int DIFFERENCED_ENTRIES = 66;

    /**
     * The work for simulated refits, and their number. Eight estimate a bias to within a third of a standard error, and
     * 24 estimate that error to within 15%.
     */
    static final double REFIT_BUDGET = Costs.SECOND / 8;

    static final int MIN_REFITS = 8;
    static final int REFITS_FOR_SPREAD = 24;
    static final int MAX_REFITS = 100;

    /** The bias of ranks matters below this number of rows, or of rows for each pair of columns. */
    public static final int SHORT_ROWS = 100;

    static final int WIDE_ROWS_PER_PAIR = 10;

    /**
     * The simulations that check a fit have ten rows for each of the data's, so that their noise hardly counts, but not
     * more values than this.
     */
    public static final int SIMULATED_ROWS_PER_ROW = 10;

    public static final double SIMULATED_VALUES = 1e6;

    /** The most rows that a rank correlation in those checks takes. They give it a standard error of 0.005. */
    public static final int MAX_TAU_ROWS = 40_000;

    /** The number of pairs in a score. They come from all columns, and more would hardly lower its error. */
    public static final int SCORED_PAIRS = 60;

    /** The most nodes in a learnt tree. The work of a step grows with their square. */
    public static final int MAX_NODES = 40;

    /**
     * The work of compiling a model, for each variable and parameter, and that of the tables which a block or its
     * frailty may need.
     */
    public static final double COMPILING_COST = 100;

    static final double TABULATING_COST = Costs.SECOND / 1000;

    /** A difference counts as significant if it is at least this many standard errors. */
    public static final double SIGNIFICANT_Z = 2;

    private Tuning() {}
}
