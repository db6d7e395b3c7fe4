package org.archimax.internal.fit.search;

import org.archimax.internal.evaluation.effort.Costs;

/** The constants that trade a fit's time against its care. None of them changes what a fit estimates. */
public final class Tuning {
    /**
     * How hard a search tries.
     *
     * @param pairRows about how many pairs times rows a pair method uses. A pass over a million takes about a second
     * @param tolerance the log-likelihood that it may leave ungained, for each parameter; p entries of a matrix count as √p
     * @param steps the most steps that it takes
     */
    public record Effort(double pairRows, double tolerance, int steps) {}

    /** The search whose result is reported. It leaves the estimates within 0.015 standard errors of the maximum. */
    public static final Effort FINAL = new Effort(5e5, 1e-4, 200);

    /** A search whose result is compared or averaged. It stops within 0.01 per parameter of the maximum; a useless parameter adds 0.5 on average. */
    public static final Effort CAREFUL = new Effort(1e5, 0.01, 30);

    /** A search in a round of the race. Its later rounds go on from where it stops. */
    public static final Effort BRIEF = new Effort(1e4, 0.2, 3);

    /** A refit that measures a bias. All pairs share their few rows, so more pairs would hardly lower its error. */
    static final Effort REFIT = new Effort(3e4, 0.01, 30);

    /** Matching statistics is so much cheaper than a likelihood that it affords this many times the pairs. */
    static final int MATCHING_PAIRS_FACTOR = 20;

    /** The rows' influences on those statistics that are held at once, which take 160 MB. */
    static final double KEPT_INFLUENCES = 2e7;

    /** The pairs times rows of one permutation in the test of independence. All permutations then take a few seconds. */
    public static final double PERMUTED_PAIR_ROWS = 1e7;

    /** The full likelihood is the default while one gradient takes at most this work. A search then takes about a minute. */
    static final double MAX_GRADIENT_COST = 5 * Costs.SECOND;

    /** The rows that a first guess, an estimate of cost and a simulated table look at. They tell a tau to 0.02. */
    public static final int SAMPLE_ROWS = 1000;

    /** The choice of a shrinkage takes this many more rows for each column, so that a wide sample still determines its matrix. */
    static final int SHRINKAGE_ROWS_PER_COLUMN = 5;

    /** The work for the standard errors, and the most rows that they use. More rows would change them by under 1%. */
    static final double SANDWICH_BUDGET = Costs.SECOND;

    public static final int SANDWICH_ROWS = 20_000;

    /** A sandwich by differences costs the square of the parameters. With more entries than this, a matrix takes its errors from simulated refits. */
    static final int SANDWICH_ENTRIES = 10;

    /** The most entries whose derivatives are taken by differences, which is those of 12 variables. A step costs their cube. */
    static final int DIFFERENCED_ENTRIES = 66;

    /** The work for simulated refits, and their number. Eight tell a bias to a third of a standard error, and 24 tell that error to 15%. */
    static final double REFIT_BUDGET = Costs.SECOND / 8;

    static final int MIN_REFITS = 8;
    static final int REFITS_FOR_SPREAD = 24;
    static final int MAX_REFITS = 100;

    /** The bias of ranks matters below this number of rows, or of rows for each pair of columns. */
    public static final int SHORT_ROWS = 100;

    static final int WIDE_ROWS_PER_PAIR = 10;

    /** The share of the rows that scores the fit, and the most rows that do. The rest chooses and fits the model that is scored. */
    public static final double HELD_OUT_SHARE = 1.0 / 3;

    public static final int HELD_OUT_ROWS = 5000;

    /** The simulations that check a fit have ten rows for each of the data's, so that their noise hardly counts, but not more values than this. */
    public static final int SIMULATED_ROWS_PER_ROW = 10;

    public static final double SIMULATED_VALUES = 1e6;

    /** The most rows that a rank correlation in those checks takes. They tell it to 0.005. */
    public static final int MAX_TAU_ROWS = 40_000;

    /** The number of pairs in a score. They come from all columns, and more would hardly lower its error. */
    public static final int SCORED_PAIRS = 60;

    /** The race's first round has this many cells, and at least four rows for each column. Each later round has four times the rows. */
    public static final double FIRST_ROUND_CELLS = 800;

    public static final int ROUND_GROWTH = 4;

    /** A round keeps the square root of its number of candidates, or this many. It pays for this many of the cheapest that is good enough. */
    public static final int FEWEST = 3;

    /** The most variables for a family with a parameter for each, and for crossed trees, which are fitted by simulation. */
    public static final int MAX_LISTED = 6;

    public static final int MAX_CROSSED = 12;

    /** The most nodes in a learnt tree. The work of a step grows with their square. */
    public static final int MAX_NODES = 40;

    /** The race's last round has at most this many cells. Models that they cannot tell apart differ by too little to matter. */
    public static final double LAST_ROUND_CELLS = 4e5;

    /** The work of one gradient of every candidate in a round. It grows if no candidate that is good enough is so cheap. */
    public static final double ROUND_BUDGET = Costs.SECOND / 50;

    /** A later round pays for this many budgets, except for a candidate whose errors would take refits, because those cost more than its race. */
    public static final int LATER_ROUND_BUDGETS = 3;

    /** After a race by pairs, a finalist is also judged by whole rows if one gradient costs at most this many budgets. */
    public static final int WHOLE_ROWS_BUDGETS = 5;

    /** A generator over a block enters the race only if its first gradient costs at most this many budgets. */
    public static final int ENTRY_BUDGETS = 50;

    /** Named families get this many times the budget, because the user has asked for them. */
    public static final int NAMED_FAMILIES_FACTOR = 100;

    /** The race is by pairs if intervals make a full likelihood cost more than this for each cell, which is what a cell's pairs cost. */
    public static final double MAX_CELL_COST = 200;

    /** The number of generators, each in one orientation, that go on to be tried in the dearer shapes. */
    public static final int PROMOTED = 2;

    /** The work for moving groups in the finalists' trees, and the share of it that shows whether one far behind can catch up. */
    public static final double MOVES_BUDGET = Costs.SECOND / 2;

    public static final double FIRST_SHARE = 0.03;

    /** A brief search of a moved tree costs about this many evaluations. A round of moves ends after six failures in a row. */
    public static final int SEARCH_EVALUATIONS = 15;

    public static final int PATIENCE = 6;

    /** The number of cells on which moves are compared. More would leave the budget too few moves. */
    public static final double MOVES_CELLS = 1.5e4;

    /** The work of compiling a model, for each variable and parameter, and that of the tables which a block or its frailty may need. */
    public static final double COMPILING_COST = 100;

    static final double TABULATING_COST = Costs.SECOND / 1000;

    /** A candidate counts as good enough if it gains all but this share of the best one's log-likelihood. Far dearer ones then get no more time. */
    public static final double NEGLIGIBLE_SHARE = 0.02;

    /** A difference counts as clear from this many standard errors on. */
    public static final double CLEAR = 2;

    private Tuning() {}
}
