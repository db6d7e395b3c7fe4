package org.archimax.internal.evaluation.integrals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.SubsetQuadrature;
import org.archimax.internal.blocks.AlternatingSum;
import org.archimax.internal.blocks.BlockPartitions;
import org.archimax.internal.blocks.StdfWork;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.closed.BlockSeries;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.evaluation.rows.RowCoordinates;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;

/**
 * The likelihood of one row of a crossed model, by the trapezoid rule over its {@link FrailtyLattice}. The step is
 * halved until two results agree. The rule converges geometrically, so their distance, which is reported as the error,
 * is a generous bound.
 */
public final class LatticeLikelihood {
    /** About how many rays a row needs. */
    public static final int USUAL_RAYS = 64;

    /** The default relative error. */
    private static final double TARGET = 1e-3;

    private static final double FINEST_STEP = 1 / 32.0;

    /**
     * Rays and points are left out while they hold less than this share of the error allowed, which is then added to
     * the error.
     */
    private static final double LOST_SHARE = 1e-4;

    /** The depths of the rules are multiples of this, so that rows share them. */
    private static final double DEPTH_UNIT = 8;

    private static final double MAX_DEPTH = 160;

    /** The rays may take this many times the work of a simulation. */
    private static final double MAX_SECONDS = 6;

    private final CompiledModel model;
    private final FrailtyLattice lattice;
    private final Cells row;
    private final RowCoordinates at;
    private final double logLost;

    /** The most rays that the work allows. */
    private final double maxRays;
    /**
     * The log of the product of t over the values. With it the integrand is a density in log E, which is of order 1 at
     * most.
     */
    private final double logUnit;
    /**
     * For each ratio of the frailties and each corner of the two-sided cells: log ℓ, and then the log of the
     * coefficient of each power of the first frailty.
     */
    private final Map<Double, double[][]> polynomials = new HashMap<>();

    private final int[] twoSided;

    /** The relative error of one value of ℓ. */
    private final double stdfRounding;
    /**
     * The log of the last rule's sum over the first corner alone, which gives the size of the rounding error of the
     * differences.
     */
    private double logFirstCorner;
    /** What each ray gave under the last rule. */
    private NavigableMap<Double, Double> shares = new TreeMap<>();

    private LatticeLikelihood(
            CompiledModel model, FrailtyLattice lattice, Cells row, double target, Precision precision) {
        maxRays = MAX_SECONDS * precision.steps(workOfRay(model, new RowPattern(row, 0)));
        this.model = model;
        this.lattice = lattice;
        this.row = row;
        at = RowCoordinates.of(model, row);
        stdfRounding = StdfWork.rounding(model);
        logLost = Math.log(LOST_SHARE * target);
        twoSided = row.where(0, CellColumn::isTwoSided);
        logUnit = Arrays.stream(row.where(0, CellColumn::isValue))
                .mapToDouble(j -> at.logNear()[j])
                .sum();
    }

    /**
     * The result for a row, whose two-sided cells are taken by differences. Its error is infinite if no rule resolves
     * it.
     */
    public static RowResults of(CompiledModel model, FrailtyLattice lattice, Cells row, Precision precision) {
        double target = Math.min(TARGET, precision.target(TARGET));
        Estimate log = new LatticeLikelihood(model, lattice, row, target, precision).refined(target, precision);
        RowResults result = new RowResults(1);
        if (log.standardError() <= RowResults.CONVERGED) {
            result.setLog(0, log);
        }
        return result;
    }

    private Estimate refined(double target, Precision precision) {
        double depth = DEPTH_UNIT * Math.ceil(1 - logLost / DEPTH_UNIT);
        double previous = Double.NaN;
        double error = Double.POSITIVE_INFINITY;
        for (double step = 1; step >= FINEST_STEP && error > target; step /= 2) {
            precision.workers().checkCancelled();
            double log = sum(step, depth);
            // A small result is dominated by rare frailties, which need a lattice that reaches further into their
            // tails.
            while (depth < 2 - logLost - log) {
                depth = DEPTH_UNIT * Math.ceil(Math.min(2 * depth, 2 - logLost - log) / DEPTH_UNIT);
                shares.clear();
                log = depth > MAX_DEPTH ? Double.NaN : sum(step, depth);
            }
            if (Double.isNaN(log) && (depth > MAX_DEPTH || polynomials.size() > maxRays || !Double.isNaN(previous))) {
                break;
            }
            error = Double.isNaN(previous)
                    ? error
                    : Math.abs(log - previous) + USUAL_RAYS * Math.exp(logLost) * Math.max(1, -log);
            previous = log;
            double rounding = twoSided.length == 0
                    ? 0
                    : Math.scalb(stdfRounding, twoSided.length) * Math.exp(logFirstCorner - log);
            if (rounding > target) {
                return new Estimate(log, Double.POSITIVE_INFINITY);
            }
            error += rounding > 0 ? rounding : 0;
            // The integrand is of order 1 at most, so this is about the most that the unresolved frailties can add.
            double unresolved = lattice.rule(step, depth)
                    .map(FrailtyLattice.Rule::unresolved)
                    .orElse(0.0);
            error += unresolved > 0 ? Math.exp(Math.log(unresolved) - log) : 0;
        }
        return new Estimate(previous - logUnit + at.logJacobian(), error);
    }

    /**
     * The log of one rule's sum, or NaN if there is no such rule. It takes the rays that may matter most first, and
     * stops at those that cannot.
     */
    private double sum(double step, double depth) {
        List<FrailtyLattice.Ray> rays =
                lattice.rule(step, depth).map(FrailtyLattice.Rule::rays).orElse(List.of());
        double[] bounds = rays.stream().mapToDouble(this::logBound).toArray();
        int[] order = new Ranks(bounds).order();
        NavigableMap<Double, Double> found = new TreeMap<>();
        double total = rays.isEmpty() ? Double.NaN : Double.NEGATIVE_INFINITY;
        int batch = model.stdfBlocks.stream().allMatch(StdfBlock::hasOwnSums) ? USUAL_RAYS / 4 : 1;
        logFirstCorner = Double.NEGATIVE_INFINITY;
        for (int end = order.length; end > 0 && bounds[order[end - 1]] > total + logLost; end -= batch) {
            if (polynomials.size() > maxRays) {
                return Double.NaN;
            }
            List<FrailtyLattice.Ray> next = Arrays.stream(order, Math.max(0, end - batch), end)
                    .mapToObj(rays::get)
                    .toList();
            evaluate(next.stream()
                    .mapToDouble(this::ratioEvaluated)
                    .distinct()
                    .filter(ratio -> !polynomials.containsKey(ratio))
                    .toArray());
            for (FrailtyLattice.Ray ray : next) {
                double share = overCorners(ray);
                found.put(ray.logRatio(), share);
                total = LogScale.add(total, share);
            }
        }
        shares = found;
        return total;
    }

    /**
     * In a cdf, one node's variables no longer count once their x are far below the other's. All such rays share the ℓ
     * of the first of them.
     */
    private double ratioEvaluated(FrailtyLattice.Ray ray) {
        if (twoSided.length > 0 || row.anyValue()) {
            return ray.logRatio();
        }
        ToDoubleFunction<FrailtyNode> largest = node -> Arrays.stream(node.variables)
                .mapToDouble(j -> at.logNear()[j])
                .max()
                .orElseThrow();
        double balance = largest.applyAsDouble(lattice.first) - largest.applyAsDouble(lattice.second);
        return Math.max(Math.floor(balance + logLost + 2), Math.min(Math.ceil(balance - logLost - 2), ray.logRatio()));
    }

    private double overCorners(FrailtyLattice.Ray ray) {
        double[][] corners = Objects.requireNonNull(polynomials.get(ratioEvaluated(ray)));
        double logShift = Math.max(0, ray.logRatio() - ratioEvaluated(ray));
        double first = along(ray, corners[0], logShift);
        logFirstCorner = LogScale.add(logFirstCorner, first);
        double sum = 1;
        for (int corner = 1; corner < corners.length && first > Double.NEGATIVE_INFINITY; corner++) {
            sum += AlternatingSum.sign(corner) * Math.exp(along(ray, corners[corner], 0) - first);
        }
        return first + Math.log(Math.max(0, sum));
    }

    /**
     * About the most that a ray can give: the larger share of its neighbours under the last rule, or else the
     * likelihood of one variable alone.
     */
    private double logBound(FrailtyLattice.Ray ray) {
        if (!shares.isEmpty()) {
            return Stream.of(shares.floorEntry(ray.logRatio()), shares.ceilingEntry(ray.logRatio()))
                    .filter(near -> near != null && Math.abs(near.getKey() - ray.logRatio()) <= 1)
                    .mapToDouble(Map.Entry::getValue)
                    .max()
                    .orElse(Double.NEGATIVE_INFINITY);
        }
        double[] terms = new double[ray.logV().length];
        for (int j = 0; j < model.dimension; j++) {
            double logX = logX(j, at.logNear()[j], ray.logRatio());
            double logLength = row.columns()[j].isValue(0)
                    ? logX
                    : row.columns()[j].isTwoSided(0)
                            ? logX(j, at.logLength()[j], ray.logRatio())
                            : Double.POSITIVE_INFINITY;
            for (int i = 0; i < terms.length; i++) {
                double logE = ray.logV()[i] + logX;
                terms[i] = Math.min(terms[i], Math.min(0, ray.logV()[i] + logLength) - (logE > 0 ? Math.exp(logE) : 0));
            }
        }
        Columns.add(terms, ray.logWeight(), terms, terms.length);
        return LogSum.ofValues(terms, terms.length);
    }

    private double logX(int j, double logT, double logRatio) {
        return logT + (model.nodeOf[j].equals(lattice.second) ? logRatio : 0);
    }

    /** Finds ℓ and the polynomial in the first frailty at every corner of some rays. */
    private void evaluate(double[] logRatios) {
        double[] left = Arrays.stream(logRatios)
                .filter(ratio -> !evaluateByMasses(ratio))
                .toArray();
        Interrupts.check();
        int bits = twoSided.length;
        int n = left.length << bits;
        if (n == 0) {
            return;
        }
        Arrays.stream(left).forEach(ratio -> polynomials.put(ratio, new double[1 << bits][]));
        double[][] logX = new double[model.dimension][n];
        for (int j = 0; j < logX.length; j++) {
            int bit = Arrays.binarySearch(twoSided, j);
            double logFar = LogScale.add(at.logNear()[j], at.logLength()[j]);
            for (int i = 0; i < n; i++) {
                logX[j][i] = logX(j, bit >= 0 && (i >> bit & 1) == 1 ? logFar : at.logNear()[j], left[i >> bits]);
            }
        }
        try (Scratch scratch = Scratch.open()) {
            List<double[]> terms = new ArrayList<>();
            double[] logScale = scratch.filled(0, n);
            int singleValues = 0;
            for (int j = 0; j < logX.length; j++) {
                if (row.columns()[j].isValue(0)) {
                    Columns.add(logScale, logX[j], logScale, n);
                    singleValues += model.blockOf[j] == null ? 1 : 0;
                }
                if (model.blockOf[j] == null) {
                    terms.add(logX[j]);
                }
            }
            List<LogPolynomial> factors = new ArrayList<>(List.of(LogPolynomial.monomial(singleValues, logScale, n)));
            for (StdfBlock block : model.stdfBlocks) {
                double[] logValue = scratch.doubles(n);
                Optional.ofNullable(BlockPartitions.sums(
                                block,
                                logX,
                                (j, i) -> row.columns()[j].isValue(0),
                                logValue,
                                n,
                                Replicates.UNUSED,
                                scratch))
                        .ifPresent(factors::add);
                terms.add(logValue);
            }
            double[] logValue = scratch.doubles(n);
            LogSum.of(terms.toArray(double[][]::new), logValue, n);
            LogPolynomial product = LogPolynomial.product(factors, Integer.MAX_VALUE, scratch);
            for (int i = 0; i < n; i++) {
                double[] polynomial = new double[product.highest() + 2];
                Arrays.fill(polynomial, Double.NEGATIVE_INFINITY);
                polynomial[0] = logValue[i];
                for (int k = product.lowest(); k <= product.highest(); k++) {
                    polynomial[k + 1] = product.terms()[k - product.lowest()][i];
                }
                Objects.requireNonNull(polynomials.get(left[i >> bits]))[i & ((1 << bits) - 1)] = polynomial;
            }
        }
    }

    /** The work of ℓ and its derivatives at all corners of one ray. */
    public static double workOfRay(CompiledModel model, RowPattern row) {
        return takesMasses(model, row)
                ? StdfWork.derivative(model.stdfBlocks.get(0), row.twoSided)
                : Costs.differences(model, row);
    }

    /** Whether one block holds every variable of a row without values, and gives all its corners by one quadrature. */
    private static boolean takesMasses(CompiledModel model, RowPattern row) {
        return row.values == 0
                && model.stdfBlocks.get(0).visible.length == model.dimension
                && model.stdfBlocks.get(0).columns.length == model.dimension
                && BlockSeries.hasMasses(model.stdfBlocks.get(0), row.twoSided);
    }

    /** ℓ at a corner exceeds that at the first by the masses that reach one of its far cells. */
    private boolean evaluateByMasses(double logRatio) {
        if (!takesMasses(model, new RowPattern(row, 0))) {
            return false;
        }
        StdfBlock block = model.stdfBlocks.get(0);
        Function<double[], double[]> own = logT -> Arrays.stream(block.columns)
                .mapToDouble(j -> logX(j, logT[j], logRatio))
                .toArray();
        int[] cells = IntStream.range(0, model.dimension)
                .filter(k -> row.columns()[block.columns[k]].isTwoSided(0))
                .toArray();
        SubsetQuadrature stdf = (SubsetQuadrature) block.generator;
        double[] logValue = new double[1];
        stdf.logValues(Coordinates.columns(own.apply(at.logNear())), logValue, 1, Replicates.UNUSED);
        stdf.logMasses(own.apply(at.logNear()), own.apply(at.logLength()), cells)
                .ifPresent(masses -> polynomials.put(
                        logRatio,
                        IntStream.range(0, masses.length)
                                .mapToObj(corner -> new double[] {
                                    IntStream.range(1, masses.length)
                                            .filter(set -> (set & corner) != 0)
                                            .mapToDouble(set -> masses[set])
                                            .reduce(logValue[0], LogScale::add),
                                    0
                                })
                                .toArray(double[][]::new)));
        return polynomials.containsKey(logRatio);
    }

    /** The log of the sum along one ray of the weight times exp(−V ℓ) times the polynomial in V. */
    private static double along(FrailtyLattice.Ray ray, double[] polynomial, double logShift) {
        int n = ray.logV().length;
        double[] base = new double[n];
        Columns.affine(1, ray.logV(), polynomial[0] + logShift, base, n);
        Exp.exp(base, base, n);
        Columns.subtract(ray.logWeight(), base, base, n);
        double[] terms = new double[n * (polynomial.length - 1)];
        int count = 0;
        for (int k = 0; k < polynomial.length - 1; k++) {
            for (int i = 0; i < n && polynomial[k + 1] > Double.NEGATIVE_INFINITY; i++) {
                terms[count++] = base[i] + k * ray.logV()[i] + polynomial[k + 1];
            }
        }
        return LogSum.ofValues(terms, count);
    }
}
