package org.archimax.internal.evaluation.integrals;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.api.Effort;
import org.archimax.internal.blocks.BlockLaw;
import org.archimax.internal.blocks.CellKind;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.DependentBlock;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.numerics.AdaptiveMean;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;

/**
 * The likelihood of rows with one pattern of cells, as a function of the frailties. Given those, a cell says that E = V
 * t has a value or lies in an interval, and the blocks are independent of each other. Thread-safe.
 */
public final class CellsGivenFrailties {
    /** Past V t = e^600, an event is certain or impossible. */
    private static final double MAX_LOG = 600;

    /** The rounding of an end of an interval on the scale of log E, beside that of log t itself. */
    private static final double END_ROUNDING = 4e-14;

    /**
     * A panel may be this many times as wide as a peak. One of its points then lies within five widths of the peak,
     * which is near enough for the rule's error estimate to show it.
     */
    private static final double PANEL_OVER_PEAK = 100;

    /** With narrower panels than this, an integral would reach its limit on their number. */
    private static final double NARROWEST_PANEL = 1 / 8.0;

    /** The points of a panel, and the most work that the narrow panels of one row may take. */
    private static final int PANEL_POINTS = 17;

    private static final double NARROW_PANELS_WORK = Costs.SECOND / 10;

    /** An Exp(1) variable lies between exp(−21) and exp(3), except with a probability of a few in 10⁹. */
    private static final double LOG_E_BELOW = 21;

    private static final double LOG_E_ABOVE = 3;

    /** For each row, the log of the product of |dt / du| over its values. */
    public final double[] logJacobian;

    private final CompiledModel model;
    private final CellKind[] kinds;
    private final List<BlockCopula.Likelihood> likelihoods;

    /** For each variable and row, log t at the two ends of the cell, and the log of their distance. */
    private final double[][] logNear;

    private final double[][] logFar;
    private final double[][] logLength;

    /**
     * Some rows, each with the frailties at which it is to be evaluated.
     *
     * @param rows the row of each point
     * @param logV a column for each node of the frailty tree
     */
    @SuppressWarnings("ArrayRecordComponent") // a bundle of arguments, never compared
    public record At(int[] rows, double[][] logV, int count) {}

    /** Takes rows whose cells are of the same kinds. */
    public CellsGivenFrailties(CompiledModel model, Cells cells) {
        this(model, cells, j -> cells.columns()[j].kind(0));
    }

    /** The same with the kinds given, so that two-sided cells can be marked as narrow. */
    CellsGivenFrailties(CompiledModel model, Cells cells, IntFunction<CellKind> kindOf) {
        this.model = model;
        int d = model.dimension;
        int n = cells.rows();
        kinds = IntStream.range(0, d).mapToObj(kindOf).toArray(CellKind[]::new);
        logNear = new double[d][];
        logFar = new double[d][0];
        logLength = new double[d][0];
        try (Scratch scratch = Scratch.open()) {
            Coordinates at = new Coordinates(model, cells, scratch);
            logJacobian = Arrays.copyOf(at.logJacobian, n);
            for (int j = 0; j < d; j++) {
                double[] near = Arrays.copyOf(at.logNear[j], n);
                logNear[j] = near;
                if (kinds[j].isInterval()) {
                    double[] length = kinds[j].isTwoSided()
                            ? Arrays.copyOf(at.logLengths(j, scratch), n)
                            : Vectors.of(n, i -> Double.POSITIVE_INFINITY);
                    logLength[j] = length;
                    logFar[j] = Vectors.of(n, i -> LogScale.add(near[i], length[i]));
                }
            }
        }
        likelihoods = model.blocks.stream()
                .map(block -> BlockLaw.of(block).likelihood(this::kind))
                .toList();
    }

    public CellKind kind(int j) {
        return kinds[j];
    }

    /** Whether the likelihood makes no use of an effort. */
    boolean exact() {
        return likelihoods.stream().allMatch(BlockCopula.Likelihood::exact);
    }

    /** The likelihood of one of the model's blocks. */
    BlockCopula.Likelihood likelihood(int block) {
        return likelihoods.get(block);
    }

    /** The work for one row and one point of effort. */
    double work() {
        return 1
                + likelihoods.stream().mapToDouble(BlockCopula.Likelihood::work).sum();
    }

    /** How many cells of a row are of some kinds. */
    int count(Predicate<CellKind> wanted) {
        return (int) Arrays.stream(kinds).filter(wanted).count();
    }

    /**
     * The plan of a quadrature over log V. A row of k cells determines log V to about 1 / √k. Values that lie in a tail
     * together may lower the likelihood by only one factor exp(−V t), so it can peak again where V t is their number. A
     * block with several peaks gets narrow panels wherever its E may lie, except in a search.
     */
    public AdaptiveMean.Plan plan(double tolerance) {
        double width =
                Math.min(AdaptiveMean.Plan.ACCURATE.width(), 12 / Math.sqrt(count(kind -> kind != CellKind.MISSING)));
        double above = Math.log(Math.max(1, count(CellKind.VALUE::equals)));
        double narrow = Math.max(neededWidth(tolerance), affordableWidth());
        return Double.isFinite(narrow)
                ? new AdaptiveMean.Plan(Math.min(width, narrow), LOG_E_BELOW, Math.max(above, LOG_E_ABOVE), tolerance)
                : new AdaptiveMean.Plan(width, 0, above, tolerance);
    }

    /** The relative error from peaks that may lie between the points of a plan, which is about their spacing. */
    double errorOfUnseenPeaks(AdaptiveMean.Plan plan) {
        return neededWidth(plan.tolerance()) < plan.width() ? plan.width() / PANEL_POINTS : 0;
    }

    /** The width of panels that show every peak. It is infinite in a search, or if each block has a single peak. */
    private double neededWidth(double tolerance) {
        return AdaptiveMean.Plan.isLoose(tolerance)
                ? Double.POSITIVE_INFINITY
                : PANEL_OVER_PEAK
                        * likelihoods.stream()
                                .mapToDouble(BlockCopula.Likelihood::narrowestPeak)
                                .reduce(Double.POSITIVE_INFINITY, Math::min);
    }

    private double affordableWidth() {
        return Math.max(NARROWEST_PANEL, (LOG_E_BELOW + LOG_E_ABOVE) * PANEL_POINTS * work() / NARROW_PANELS_WORK);
    }

    /** For each row, the log V that makes the mean of its E about 1. Cells that reach t = 0 count only if all do. */
    public double[] guesses() {
        return Vectors.of(logJacobian.length, i -> {
            double logSum = Double.NEGATIVE_INFINITY;
            double logShortest = Double.POSITIVE_INFINITY;
            int count = 0;
            for (int j = 0; j < kinds.length; j++) {
                logSum = LogScale.add(logSum, logNear[j][i]);
                logShortest = kinds[j].isTwoSided() ? Math.min(logShortest, logFar[j][i]) : logShortest;
                count += Double.isFinite(logNear[j][i]) ? 1 : 0;
            }
            return count > 0 ? Math.log(count) - logSum : -logShortest;
        });
    }

    /** The relative error of a row's likelihood that comes from rounding log V + log t, most of all in narrow cells. */
    double rounding(int row) {
        double error = 0;
        for (int j = 0; j < kinds.length; j++) {
            if (Double.isFinite(logNear[j][row])) {
                boolean differenced = kinds[j].isTwoSided() && model.blockOf[j] != null;
                error += (END_ROUNDING + Math.ulp(logNear[j][row]))
                        * (differenced ? Math.max(1, Math.exp(logNear[j][row] - logLength[j][row])) : 1);
            }
        }
        return error;
    }

    /** The points at which all nodes have one frailty, for rows whose known cells lie in one node. */
    public At sharing(int[] rows, double[] logV, int n) {
        return new At(rows, Vectors.columns(model.nodes.size(), node -> logV), n);
    }

    private double[] timesFrailty(double[] logT, At at, int j, Scratch scratch) {
        double[] out = scratch.doubles(at.count);
        int[] rows = at.rows;
        double[] logV = at.logV[model.nodeOf[j].index];
        for (int i = 0; i < at.count; i++) {
            out[i] = logT[rows[i]] + logV[i];
        }
        return out;
    }

    /** The cells of a block on the scale of E. */
    public BlockCopula.Rows rowsOf(DependentBlock block, At at, Scratch scratch) {
        double[][] low = new double[block.columns.length][0];
        double[][] high = new double[low.length][0];
        for (int k = 0; k < low.length; k++) {
            int j = block.columns[k];
            if (j >= 0 && kinds[j] != CellKind.MISSING) {
                low[k] = timesFrailty(logNear[j], at, j, scratch);
                high[k] = kinds[j].isInterval() ? timesFrailty(logFar[j], at, j, scratch) : low[k];
            }
        }
        return new BlockCopula.Rows(low, high, at.count);
    }

    /** Writes the log-likelihood on the scale of t, and adds its relative error. */
    public void logLikelihood(At at, double tolerance, Effort effort, double[] out, double[] errors) {
        int n = at.count;
        Arrays.fill(out, 0, n, 0);
        BitSet inJointLaw = new BitSet();
        for (int b = 0; b < likelihoods.size(); b++) {
            DependentBlock block = model.blocks.get(b);
            // One cell alone has the same likelihood in a block as outside.
            if (Arrays.stream(block.visible)
                            .filter(j -> kinds[j] != CellKind.MISSING)
                            .count()
                    > 1) {
                Arrays.stream(block.visible).forEach(inJointLaw::set);
                try (Scratch scratch = Scratch.open()) {
                    double[] logs = scratch.doubles(n);
                    double[] own = scratch.filled(0, n);
                    likelihoods.get(b).logAt(rowsOf(block, at, scratch), tolerance, effort, logs, own);
                    Columns.add(out, logs, out, n);
                    Columns.add(errors, own, errors, n);
                }
            }
        }
        addCells(inJointLaw, at, out);
    }

    /** Writes the log-likelihood that the cells would have if all E were independent. */
    void logLikelihoodIfIndependent(At at, double[] out) {
        Arrays.fill(out, 0, at.count, 0);
        addCells(new BitSet(), at, out);
    }

    /** Adds log dE / dt = log V for each value, and the likelihood of each E that no joint law has counted. */
    private void addCells(BitSet inJointLaw, At at, double[] out) {
        for (int j = 0; j < kinds.length; j++) {
            if (kinds[j] == CellKind.VALUE) {
                Columns.add(out, at.logV[model.nodeOf[j].index], out, at.count);
            }
            if (kinds[j] != CellKind.MISSING && !inJointLaw.get(j)) {
                addSingle(j, at, out);
            }
        }
    }

    /** Adds −V t, and for an interval of length w the log of 1 − exp(−V w). */
    private void addSingle(int j, At at, double[] out) {
        int n = at.count;
        try (Scratch scratch = Scratch.open()) {
            double[] term = timesFrailty(logNear[j], at, j, scratch);
            Columns.atMost(term, MAX_LOG, term, n);
            Exp.exp(term, term, n);
            Columns.subtract(out, term, out, n);
            if (kinds[j].isTwoSided()) {
                term = timesFrailty(logLength[j], at, j, scratch);
                for (int i = 0; i < n; i++) {
                    out[i] += term[i] < LogScale.NEGLIGIBLE ? term[i] : LogScale.log1mExp(-Math.exp(term[i]));
                }
            }
        }
    }
}
