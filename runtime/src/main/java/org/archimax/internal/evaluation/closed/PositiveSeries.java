package org.archimax.internal.evaluation.closed;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/**
 * The likelihood of rows with two-sided cells, as a Taylor series in the frailties whose terms are all positive.
 *
 * <p>Given V, an interval of length w around t has the probability exp(−V t) · 2 sinh(V w / 2), and the second factor
 * is a power series in V. The closed form then gives the mean of each power. The series converges fast just where
 * differences cancel: for narrow cells, and for frailties with light tails. A row for which it is too slow gets an
 * infinite error.
 */
public final class PositiveSeries {
    private static final int FIRST_EXTRA_TERMS = 4;

    /** The most terms beyond the order of the row, without and with the {@link MixtureQuadrature} to take over. */
    private static final int MAX_EXTRA_TERMS = 512;

    private static final int MAX_EXTRA_TERMS_BEFORE_MIXTURE = 256;

    /** The general chain rule costs so much more than that of a power that it gets this fraction of the terms. */
    private static final int GENERAL_NESTING_DIVISOR = 4;

    /** Doubling the terms must change the logarithm by less than this. What remains is then about its square. */
    private static final double CONVERGED = 1e-10;

    /** A batch has about this many extra terms in all its rows, which keeps its polynomials in the cache. */
    private static final int BATCH_TERMS = 4096;

    private final CompiledModel model;
    private final ClosedForm closedForm;
    private final Cells cells;
    private final double[] logJacobian;

    /** For each variable and row, log t at the middle of the cell, and the log of the cell's length. */
    private final double[][] logCentre;

    private final double[][] logLength;

    /** For each block, the series of each row. */
    private final Map<StdfBlock, List<BlockSeries>> blockSeries = new HashMap<>();

    PositiveSeries(CompiledModel model, ClosedForm closedForm, Cells cells) {
        this.model = model;
        this.closedForm = closedForm;
        this.cells = cells;
        int n = cells.rows();
        logCentre = new double[model.dimension][n];
        logLength = new double[model.dimension][];
        try (Scratch scratch = Scratch.open()) {
            Coordinates at = new Coordinates(model, cells, scratch);
            logJacobian = Arrays.copyOf(at.logJacobian, n);
            for (int j = 0; j < model.dimension; j++) {
                logLength[j] = Arrays.copyOf(at.logLengths(j, scratch), n);
                for (int i = 0; i < n; i++) {
                    logCentre[j][i] = LogScale.add(at.logNear[j][i], logLength[j][i] - LogScale.LN2);
                }
            }
            for (StdfBlock block : model.stdfBlocks) {
                blockSeries.put(
                        block,
                        IntStream.range(0, n)
                                .mapToObj(i -> BlockSeries.of(block, at.logNear, logLength, i))
                                .toList());
            }
        }
    }

    /**
     * Doubles the number of terms until each row has converged or plainly will not. The error bounds what the relative
     * rounding of ℓ leaves.
     */
    RowResults sum(double rounding, Precision precision) {
        RowResults results = new RowResults(cells.rows());
        int most = (model.stdfBlocks.isEmpty() ? MAX_EXTRA_TERMS_BEFORE_MIXTURE : MAX_EXTRA_TERMS)
                / (model.nodes.stream().anyMatch(ChainRule::isGeneral) ? GENERAL_NESTING_DIVISOR : 1);
        int[] pending = IntStream.range(0, cells.rows()).toArray();
        double[] previous = new double[pending.length];
        double[] lastRise = new double[pending.length];
        Arrays.fill(previous, Double.NEGATIVE_INFINITY);
        Arrays.fill(lastRise, Double.POSITIVE_INFINITY);
        for (int extra = FIRST_EXTRA_TERMS; extra <= most && pending.length > 0; extra *= 2) {
            IntStream.Builder unfinished = IntStream.builder();
            for (int from = 0; from < pending.length; from += BATCH_TERMS / extra) {
                precision.workers().checkCancelled();
                int[] rows = Arrays.copyOfRange(pending, from, Math.min(pending.length, from + BATCH_TERMS / extra));
                double[] logs = truncated(rows, extra, 0);
                for (int k = 0; k < rows.length; k++) {
                    int i = rows[k];
                    double rise = logs[k] - previous[i];
                    if (rise < CONVERGED) {
                        double slack = model.stdfBlocks.isEmpty()
                                ? 0
                                : LogScale.expm1(truncated(new int[] {i}, extra, rounding)[0] - logs[k]);
                        results.set(i, logs[k] + logJacobian[i], 1, Math.abs(slack));
                    } else if (!stalled(rise, lastRise[i], extra)) {
                        unfinished.add(i);
                    }
                    lastRise[i] = rise;
                    previous[i] = logs[k];
                }
            }
            pending = unfinished.build().toArray();
        }
        return results;
    }

    /** Under a heavy tail each doubling adds nearly as much as the one before, long after the terms have peaked. */
    private static boolean stalled(double rise, double lastRise, int extra) {
        return extra >= 32 && rise < 0.7 && rise > 0.35 * lastRise;
    }

    private double[] truncated(int[] rows, int extra, double rounding) {
        int order = 0;
        for (int i : rows) {
            order = Math.max(order, order(IntStream.range(0, model.dimension).toArray(), i));
        }
        int degree = order + extra;
        double[] out = new double[rows.length];
        double[][] logT = Arrays.stream(logCentre)
                .map(column -> Arrays.stream(rows).mapToDouble(i -> column[i]).toArray())
                .toArray(double[][]::new);
        closedForm.logMean(
                logT,
                new ClosedForm.Leaves() {
                    @Override
                    public LogPolynomial singles(int[] variables, Scratch scratch) {
                        return sinhProducts(variables, rows, extra, scratch);
                    }

                    @Override
                    public LogPolynomial block(StdfBlock block, double[] logValue, Scratch scratch) {
                        double[][] terms = scratch.columns(degree + 1, rows.length);
                        for (int k = 0; k < rows.length; k++) {
                            BlockSeries series = Objects.requireNonNull(blockSeries.get(block))
                                    .get(rows[k]);
                            logValue[k] = series.logValue;
                            series.write(rounding, terms, k);
                        }
                        return new LogPolynomial(0, terms, rows.length);
                    }

                    @Override
                    public int maxDegree() {
                        return degree;
                    }
                },
                out,
                rows.length);
        return out;
    }

    /** The lowest power of V for some variables: one for each value and for each two-sided cell. */
    private int order(int[] variables, int row) {
        int order = 0;
        for (int j : variables) {
            order += cells.columns()[j].isValue(row) || cells.columns()[j].isTwoSided(row) ? 1 : 0;
        }
        return order;
    }

    /** For each row, the product of V over its values and of 2 sinh(V w / 2) over its two-sided cells. */
    private LogPolynomial sinhProducts(int[] variables, int[] rows, int extra, Scratch scratch) {
        int[] orders = Arrays.stream(rows).map(i -> order(variables, i)).toArray();
        int lowest = Arrays.stream(orders).min().orElseThrow();
        double[][] terms = new double[Arrays.stream(orders).max().orElseThrow() + extra - lowest + 1][];
        Arrays.setAll(terms, k -> scratch.filled(Double.NEGATIVE_INFINITY, rows.length));
        double[] product = new double[extra / 2 + 1];
        double[] factor = new double[product.length];
        for (int k = 0; k < rows.length; k++) {
            double logTotal = Double.NEGATIVE_INFINITY;
            for (int j : variables) {
                logTotal = LogScale.add(logTotal, logLength[j][rows[k]]);
            }
            // In this unit of length the coefficients up to the last one stay within the range of a double.
            double logUnit = logTotal - Math.log(extra);
            double logLeading = 0;
            Arrays.fill(product, 0);
            product[0] = 1;
            for (int j : variables) {
                if (cells.columns()[j].isTwoSided(rows[k])) {
                    logLeading += logLength[j][rows[k]];
                    multiplyBySinh(product, Math.exp(logLength[j][rows[k]] - logUnit) / 2, factor);
                }
            }
            terms[orders[k] - lowest][k] = logLeading;
            for (int m = 1; m < product.length && product[m] > 0; m++) {
                terms[orders[k] - lowest + 2 * m][k] = logLeading + Math.log(product[m]) + 2 * m * logUnit;
            }
        }
        return new LogPolynomial(lowest, terms, rows.length);
    }

    /** Multiplies a series in V² by sinh(a V) / (a V), in place. */
    private static void multiplyBySinh(double[] product, double a, double[] factor) {
        factor[0] = 1;
        for (int m = 1; m < factor.length; m++) {
            factor[m] = factor[m - 1] * a * a / (2 * m * (2 * m + 1));
        }
        for (int m = product.length - 1; m > 0; m--) {
            for (int k = 1; k <= m; k++) {
                product[m] += factor[k] * product[m - k];
            }
        }
    }
}
