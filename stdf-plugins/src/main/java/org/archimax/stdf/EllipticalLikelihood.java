package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.api.Effort;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.numerics.BoxProbability;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.StudentIntervals;
import org.archimax.numerics.StudentTables;
import org.jspecify.annotations.Nullable;

/**
 * The likelihood of a normal or t block with k values and some intervals. Given the values, whose squared distance is
 * q, the other variables are t with ν + k degrees of freedom and the scale √((ν + q) / (ν + k)). Thread-safe.
 */
final class EllipticalLikelihood implements BlockCopula.Likelihood {
    /** The most known variables of a row that needs a dense matrix. */
    private static final int MAX_DENSE = 2000;

    /**
     * The work of a value's quantile, of an entry of the factor, and of an interval's probability and draw, in
     * evaluations of the normal cdf.
     */
    private static final double VALUE_WORK = 0.4;

    private static final double ENTRY_WORK = 0.005;
    private static final double INTERVAL_WORK = 0.8;

    /** The usual number of points in the rule for each interval beyond the first, at a search's tolerance. */
    private static final double RULE_POINTS = 16;

    private final EllipticalCopula copula;
    private final double nu;
    private final StudentTables tables;
    private final int[] values;
    private final int[] intervals;

    /** The variables with values, and then those with intervals. */
    private final int[] known;

    /** The distance in O(d), for a tree without intervals; otherwise null. */
    private final @Nullable TreeDistance tree;

    /** These two are made on first use. A data race only repeats the work. */
    private volatile @Nullable Cholesky factor;

    private volatile double @Nullable [][] inverse;

    EllipticalLikelihood(EllipticalCopula copula, int[] values, int[] intervals) {
        this.copula = copula;
        this.values = values;
        this.intervals = intervals;
        nu = copula.nu();
        tables = StudentTables.of(nu);
        known = IntStream.concat(Arrays.stream(values), Arrays.stream(intervals))
                .toArray();
        tree = intervals.length > 0
                ? null
                : copula.vector()
                        .effects()
                        .map(effects -> new TreeDistance(effects, values, 0))
                        .orElse(null);
    }

    private Cholesky factor() {
        Cholesky made = factor;
        if (made == null) {
            if (known.length > MAX_DENSE) {
                throw new ParameterException(
                        Parameters.none(),
                        "this needs a dense matrix over " + known.length
                                + " variables of one block, and the limit is 2,000. Use a submodel");
            }
            double[][] matrix = new double[known.length][];
            for (int a = 0; a < known.length; a++) {
                matrix[a] = new double[a + 1];
                for (int b = 0; b <= a; b++) {
                    matrix[a][b] = copula.vector().covariance(known[a], known[b]);
                }
            }
            made = new Cholesky(matrix);
            factor = made;
        }
        return made;
    }

    @Override
    public boolean exact() {
        return intervals.length <= BoxProbability.MAX_EXACT;
    }

    @Override
    public boolean singular() {
        return tree == null && values.length > 1 && factor().logDeterminant(values.length) == Double.NEGATIVE_INFINITY;
    }

    @Override
    public double work() {
        int m = intervals.length;
        double box = m == 0 ? 0 : INTERVAL_WORK * (exact() ? m + Math.pow(RULE_POINTS, m - 1) : m);
        return quantileWork() + VALUE_WORK + box + (tree == null ? ENTRY_WORK * known.length * known.length / 2 : 0);
    }

    /** The part of the work that turns E into X. */
    double quantileWork() {
        return VALUE_WORK * known.length;
    }

    @Override
    public void logAt(BlockCopula.Rows rows, double tolerance, Effort effort, double[] out, double[] errors) {
        try (Scratch scratch = Scratch.open()) {
            logAt(
                    new EllipticalRows(tables, rows, values, intervals, scratch),
                    rows.count(),
                    tolerance,
                    effort,
                    out,
                    errors);
        }
    }

    /** The same for n rows on the scale of X, which it overwrites. */
    void logAt(EllipticalRows at, int n, double tolerance, Effort effort, double[] out, double[] errors) {
        int k = values.length;
        try (Scratch scratch = Scratch.open()) {
            double[] squares = scratch.filled(0, n);
            if (tree != null) {
                tree.addSquares(at.x, squares, n);
            } else {
                whiten(at, squares, n);
            }
            Arrays.fill(out, 0, n, 0);
            if (intervals.length > 0) {
                logProbabilities(at, squares, tolerance, effort, out, errors, n);
            }
            double logConstant = -0.5
                    * ((tree != null ? tree.logDeterminant : factor().logDeterminant(k)) + k * Math.log(2 * Math.PI));
            if (Double.isFinite(nu)) {
                logConstant += logGammaRatio(k);
                Columns.scale(1 / nu, squares, squares, n);
                Log.log1p(squares, squares, n);
                Columns.combine(nu + k, squares, 2 * (nu + k), at.logShrinking, 0, squares, n);
            }
            Columns.combine(1, out, -0.5, squares, logConstant, out, n);
            Columns.add(out, at.logJacobian, out, n);
        }
    }

    /** log(Γ((ν + k) / 2) / (Γ(ν / 2) (ν / 2)^(k / 2))), in steps that keep their digits at any ν. */
    private double logGammaRatio(int k) {
        double sum = k % 2 == 0 ? 0 : tables.law.logDensity(0) + 0.5 * Math.log(2 * Math.PI);
        for (int j = k % 2; j < k; j += 2) {
            sum += LogScale.log1p(j / nu);
        }
        return sum;
    }

    /** Turns the values into independent ones, and adds their squares. */
    private void whiten(EllipticalRows at, double[] squares, int n) {
        factor().solve(at.x, values.length, n);
        for (double[] column : at.x) {
            Columns.addSquares(1, column, squares, n);
        }
    }

    /** The dispersion of two of the variables with intervals, given the values. */
    private double dispersion(int a, int b) {
        double sum = a == b ? Double.MIN_NORMAL : 0;
        for (int c = values.length; c <= values.length + Math.min(a, b); c++) {
            sum += factor().row(values.length + a)[c] * factor().row(values.length + b)[c];
        }
        return sum;
    }

    /** Standardises the intervals given the whitened values, and returns the t scale. */
    private double[] standardise(EllipticalRows at, double[] squares, int n, Scratch scratch) {
        double[] scale = scratch.doubles(n);
        for (int i = 0; i < n; i++) {
            scale[i] = Math.sqrt((1 + squares[i] / nu) / (1 + values.length / nu));
        }
        double[] mean = scratch.doubles(n);
        for (int a = 0; a < intervals.length; a++) {
            Arrays.fill(mean, 0, n, 0);
            Columns.addCombination(factor().row(values.length + a), at.x, values.length, mean, n);
            double inverseSd = 1 / Math.sqrt(dispersion(a, a));
            for (double[] ends : List.of(at.low[a], at.high[a])) {
                Columns.combine(1, ends, -1, mean, 0, ends, n);
                Columns.divide(ends, scale, ends, n);
                Columns.scale(inverseSd, ends, ends, n);
            }
        }
        return scale;
    }

    private void logProbabilities(
            EllipticalRows at,
            double[] squares,
            double tolerance,
            Effort effort,
            double[] out,
            double[] errors,
            int n) {
        int m = intervals.length;
        double[] sd = IntStream.range(0, m)
                .mapToDouble(a -> Math.sqrt(dispersion(a, a)))
                .toArray();
        double[][] rho = new double[m][m];
        for (int a = 0; a < m; a++) {
            for (int b = 0; b < m; b++) {
                rho[a][b] = dispersion(a, b) / sd[a] / sd[b];
            }
        }
        try (Scratch scratch = Scratch.open()) {
            standardise(at, squares, n, scratch);
            if (exact()) {
                BoxProbability.logExact(nu + values.length, at.low, at.high, rho, tolerance, out, errors, n);
                return;
            }
            for (int i = 0; i < n; i++) {
                out[i] = BoxProbability.logEstimate(
                        nu + values.length, row(at.low, i), row(at.high, i), rho, effort.points(), effort.random());
            }
        }
    }

    private static double[] row(double[][] columns, int i) {
        return Arrays.stream(columns).mapToDouble(column -> column[i]).toArray();
    }

    @Override
    public Optional<BlockCopula.Conditional> conditional() {
        return intervals.length > 1 ? Optional.empty() : Optional.of(this::sample);
    }

    private void sample(RandomGenerator random, BlockCopula.Rows rows, double[][] e) {
        int n = rows.count();
        try (Scratch scratch = Scratch.open()) {
            EllipticalRows at = new EllipticalRows(tables, rows, values, intervals, scratch);
            sampleX(random, at, n, e);
            double[] logTails = scratch.doubles(n);
            for (int j = 0; j < copula.dimension(); j++) {
                tables.logTails(e[j], logTails, n);
                Columns.combine(1, logTails, Double.isFinite(nu) ? -nu : 0, at.logShrinking, 0, logTails, n);
                StudentTables.logCdf(e[j], logTails, e[j], n);
                Columns.abs(e[j], e[j], n);
            }
            Arrays.stream(values).forEach(j -> Exp.exp(rows.logLow()[j], e[j], n));
        }
    }

    /**
     * Draws X given n rows, shrunk as they are. A whole Gaussian vector is drawn at the scale that the known variables
     * call for, and is moved onto them by regression.
     */
    void sampleX(RandomGenerator random, EllipticalRows at, int n, double[][] x) {
        try (Scratch scratch = Scratch.open()) {
            double[] squares = scratch.filled(0, n);
            whiten(at, squares, n);
            double[][] whitened = Arrays.copyOf(at.x, known.length);
            if (intervals.length == 1) {
                double[] scale = standardise(at, squares, n, scratch);
                double[] drawn = scratch.doubles(n);
                Draws.uniform(random, drawn, n);
                new StudentIntervals(StudentTables.of(nu + values.length), at.low[0], at.high[0], n, scratch)
                        .quantiles(drawn, drawn, n);
                Columns.multiply(drawn, scale, drawn, n);
                Columns.addSquares(1, drawn, squares, n);
                whitened[values.length] = drawn;
            }
            // A variable with an interval that the values fix exactly tells nothing more.
            int count =
                    known.length - (intervals.length == 1 && factor().row(values.length)[values.length] == 0 ? 1 : 0);
            double[] scale = copula.scales(random, squares, known.length, n);
            copula.vector().draw(random, x, n);
            Arrays.stream(x).forEach(column -> Columns.multiply(column, scale, column, n));
            double[][] gaps = new double[count][];
            Arrays.setAll(gaps, a -> scratch.copy(x[known[a]], n));
            factor().solve(gaps, count, n);
            for (int a = 0; a < count; a++) {
                Columns.subtract(whitened[a], gaps[a], gaps[a], n);
            }
            factor().solveTransposed(gaps, count, n);
            for (int j = 0; j < copula.dimension(); j++) {
                int variable = j;
                Columns.addCombination(
                        Arrays.stream(known)
                                .mapToDouble(other -> copula.vector().covariance(variable, other))
                                .toArray(),
                        gaps,
                        count,
                        x[j],
                        n);
            }
        }
    }

    @Override
    public Optional<BlockCopula.CorrelationScores> correlationScores() {
        return intervals.length > 0 ? Optional.empty() : Optional.of(this::addScores);
    }

    /** For a t vector, each row's R⁻¹ X Xᵀ R⁻¹ has the further weight (ν + k) / (ν + q). */
    private void addScores(BlockCopula.Rows rows, double[] weights, double[][] sum) {
        int n = rows.count();
        int k = values.length;
        double[][] precision = inverse;
        if (precision == null) {
            precision = factor().inverse();
            inverse = precision;
        }
        try (Scratch scratch = Scratch.open()) {
            EllipticalRows at = new EllipticalRows(tables, rows, values, intervals, scratch);
            double[] roots = scratch.filled(0, n);
            whiten(at, roots, n);
            factor().solveTransposed(at.x, k, n);
            double total = 0;
            for (int i = 0; i < n; i++) {
                total += weights[i];
                roots[i] = Math.sqrt(weights[i] * (1 + k / nu) / (1 + roots[i] / nu));
            }
            for (int a = 0; a < k; a++) {
                Columns.multiply(at.x[a], roots, at.x[a], n);
                for (int b = 0; b <= a; b++) {
                    sum[values[a]][values[b]] += Cholesky.dot(at.x[a], at.x[b], n) - total * precision[a][b];
                    sum[values[b]][values[a]] = sum[values[a]][values[b]];
                }
            }
        }
    }
}
