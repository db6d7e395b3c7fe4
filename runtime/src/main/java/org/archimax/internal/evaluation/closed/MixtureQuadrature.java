package org.archimax.internal.evaluation.closed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.internal.blocks.ValuesInBlock;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.evaluation.rows.RowCoordinates;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.LaplaceRule;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.PointMasses;
import org.archimax.numerics.Scratch;

/**
 * The likelihood of one row with any number of two-sided cells, in polynomial time and from positive terms alone, for a
 * model whose variables are independent given the frailties.
 *
 * <p>Given V, an interval from t to t + w has the probability V exp(−V t) ∫ exp(−V x) dx over (0, w). So a subtree's
 * likelihood is a sum over degrees k of V^k times the Laplace transform of a positive measure. Siblings convolve their
 * measures, a {@link LaplaceRule} keeps them small, and the {@link ChainRule} carries each point of them up the tree.
 * The rule is refined until two results agree.
 */
public final class MixtureQuadrature {
    /** The points on a panel of each successive rule. After the last, the panels are halved. */
    private static final int[] POINTS = {13, 16, 19};

    /**
     * Two successive rules must agree this closely in the logarithm. The finer one is then right to about ten digits.
     */
    private static final double AGREEMENT = 5e-8;

    /** The change of the exponent across one panel that the first rule can follow to about eight digits. */
    private static final double PANEL_EXPONENT = 36;

    /** The share of the probability that may be lost with the largest frailties. */
    private static final double LOST_SHARE = 1e-13;

    /** The widest ratio of lengths, as a logarithm, that stays within the range of a double. */
    private static final double MAX_LOG_RANGE = 650;

    /**
     * The work that a row may take, as a multiple of the usual work of an estimate. One pair of points costs one unit.
     */
    private static final double WORK_ALLOWED = 16;

    /** The Poisson count by whose probability the upper tail of the root's frailty is probed. */
    private static final int PROBE_COUNT = 8;
    /** Beyond V x = slope + this, the factor exp(−V x) makes a term negligible. */
    private static final double EXHAUSTED_EXPONENT = 50;

    private final CompiledModel model;
    private final Cells row;
    private final List<ValuesInBlock> blocks;
    private final Precision precision;
    private final ChainRule chainRule = new ChainRule();
    final double[] logNear;
    final double[] logLength;
    private final double logJacobian;

    /** A level so close to 1 that the frailties which can tell it from 1 have no weight. */
    private final double logTopLevel;

    /** V s for a typical frailty given the row: one for each derivative, and −log C for a frailty with light tails. */
    private final double slope;

    /** The likelihood of a subtree given its frailty: Σ_k V^k ∫ exp(−V (offset + unit x)) dμ_k(x). */
    record Mixture(double logOffset, double logUnit, NavigableMap<Integer, PointMasses> byDegree) {}

    /** Each node's mixture under the last rule. */
    final Map<FrailtyNode, Mixture> mixtures = new HashMap<>();
    /** Ends a row whose work or range is past the limits. */
    private static final class PastLimits extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    public MixtureQuadrature(CompiledModel model, ClosedForm closedForm, Cells row, Precision precision) {
        this(model, closedForm, row, List.of(), precision);
    }

    /** The values of a block enter as one value at t = ℓ, with a polynomial in V in place of its factor V. */
    MixtureQuadrature(
            CompiledModel model, ClosedForm closedForm, Cells row, List<ValuesInBlock> blocks, Precision precision) {
        this.blocks = blocks;
        this.model = model;
        this.row = row;
        this.precision = precision;
        RowCoordinates at = RowCoordinates.of(model, row);
        logNear = at.logNear();
        for (ValuesInBlock block : blocks) {
            Arrays.stream(block.given)
                    .forEach(k -> logNear[block.block.columns[k]] =
                            k == block.given[0] ? block.logValue : Double.NEGATIVE_INFINITY);
        }
        logLength = at.logLength();
        logJacobian = at.logJacobian();
        logTopLevel = LOST_SHARE
                * Arrays.stream(row.columns())
                        .flatMapToDouble(column -> DoubleStream.of(column.logLower()[0], column.logUpper()[0]))
                        .filter(log -> log < 0)
                        .reduce(-1, Math::max);
        RowPattern pattern = new RowPattern(row, 0);
        slope = 4 + pattern.values + pattern.twoSided - closedForm.logCdf(logNear);
    }

    /** The result, whose error is infinite if the row is past the limits. */
    public RowResults integrate() {
        RowResults result = new RowResults(1);
        double previous = Double.NaN;
        double panel = Math.min(1, PANEL_EXPONENT / slope);
        try {
            for (int level = 0; result.error[0] > 0; level++) {
                panel /= level < POINTS.length ? 1 : 2;
                double log = logLikelihood(new LaplaceRule(slope, panel, POINTS[Math.min(level, POINTS.length - 1)]));
                if (level > 0) {
                    result.set(0, log, 1, Math.abs(log - previous) < AGREEMENT ? 0 : Math.abs(log - previous));
                }
                previous = log;
            }
        } catch (PastLimits stopped) {
            // The last result is returned, with its distance from the one before as its error.
        }
        return result;
    }

    private double logLikelihood(LaplaceRule rule) {
        Mixture root = subtree(model.root, rule);
        double total = Double.NEGATIVE_INFINITY;
        for (Map.Entry<Integer, PointMasses> entry : root.byDegree.entrySet()) {
            int n = entry.getValue().size();
            double[] terms = new double[n];
            chainRule.atRoot(
                    model.root,
                    logS(root, entry.getValue()),
                    LogPolynomial.monomial(entry.getKey(), entry.getValue().logMass(), n),
                    terms,
                    n);
            total = Arrays.stream(terms).reduce(total, LogScale::add);
        }
        return total + logJacobian;
    }

    static double[] logS(Mixture mixture, PointMasses points) {
        return Arrays.stream(points.x())
                .map(x -> LogScale.add(mixture.logOffset, mixture.logUnit + Math.log(x)))
                .toArray();
    }

    private Mixture subtree(FrailtyNode node, LaplaceRule rule) {
        List<Mixture> children = new ArrayList<>();
        double logOffset = Arrays.stream(node.variables)
                .mapToDouble(j -> logNear[j])
                .reduce(Double.NEGATIVE_INFINITY, LogScale::add);
        for (FrailtyNode child : node.children) {
            children.add(subtree(child, rule));
            logOffset = LogScale.add(logOffset, logTermInParent(child, children.get(children.size() - 1).logOffset));
        }
        double[] logFloor = new double[1];
        Coordinates.logT(node, new double[] {logTopLevel}, logFloor, 1);
        boolean allAbove = node.parent == null && logOffset == Double.NEGATIVE_INFINITY;
        double logUnit = allAbove ? raisedFloor(logFloor[0]) : Math.max(logOffset, logFloor[0]);
        int values = (int) Arrays.stream(node.variables)
                .filter(j -> row.columns()[j].isValue(0)
                        && blocks.stream().noneMatch(block -> block.block.equals(model.blockOf[j])))
                .count();
        NavigableMap<Integer, PointMasses> product =
                new TreeMap<>(Map.of(values, new PointMasses(new double[1], new double[1])));
        for (ValuesInBlock block : blocks) {
            if (model.nodeOf[block.block.columns[block.given[0]]].equals(node)) {
                Map<Integer, PointMasses> polynomial = new TreeMap<>();
                IntStream.rangeClosed(1, block.given.length)
                        .filter(m -> Double.isFinite(block.logCoefficient(m)))
                        .forEach(m -> polynomial.put(
                                m, new PointMasses(new double[1], new double[] {block.logCoefficient(m)})));
                product = multiply(product, polynomial, rule);
            }
        }
        for (int j : node.variables) {
            if (logLength[j] > Double.NEGATIVE_INFINITY) {
                // A length too short for a double gets its mass from the constant.
                double logRelative = Math.max(-MAX_LOG_RANGE, logLength[j] - logUnit);
                product = multiply(
                        product, Map.of(1, rule.uniform(inUnits(logRelative), logLength[j] - logRelative)), rule);
            }
        }
        for (int k = 0; k < children.size(); k++) {
            NavigableMap<Integer, PointMasses> child = inParent(node.children.get(k), children.get(k), logUnit, rule);
            product = multiply(
                    product, allAbove && children.size() > 2 ? inOneDegree(child, logUnit, rule) : child, rule);
        }
        Mixture mixture = new Mixture(logOffset, logUnit, product);
        mixtures.put(node, mixture);
        return mixture;
    }

    private static double inUnits(double logRelative) {
        if (!(logRelative <= MAX_LOG_RANGE)) {
            throw new PastLimits();
        }
        return Math.exp(logRelative);
    }

    private double logTermInParent(FrailtyNode child, double logS) {
        double[] term = {logS};
        try (Scratch scratch = Scratch.open()) {
            chainRule.toParent(child, term, null, 1, scratch);
        }
        return term[0];
    }

    /** A child's measures given its parent's frailty, by degree and in the parent's unit. */
    private NavigableMap<Integer, PointMasses> inParent(
            FrailtyNode child, Mixture mixture, double logUnit, LaplaceRule rule) {
        double logOffset = logTermInParent(child, mixture.logOffset);
        Map<Integer, List<PointMasses>> parts = new TreeMap<>();
        mixture.byDegree.forEach((degree, points) -> {
            int n = points.size();
            double[] logS = logS(mixture, points);
            try (Scratch scratch = Scratch.open()) {
                LogPolynomial above = Objects.requireNonNull(chainRule.toParent(
                        child, logS, LogPolynomial.monomial(degree, points.logMass(), n), n, scratch));
                double[] x = Arrays.stream(logS)
                        .map(log -> log > logOffset ? inUnits(log + LogScale.log1mExp(logOffset - log) - logUnit) : 0)
                        .toArray();
                for (int k = 0; k < above.terms().length; k++) {
                    parts.computeIfAbsent(above.lowest() + k, key -> new ArrayList<>())
                            .add(new PointMasses(x, Arrays.copyOf(above.terms()[k], n)));
                }
            }
        });
        NavigableMap<Integer, PointMasses> byDegree = new TreeMap<>();
        parts.forEach((degree, list) -> byDegree.put(degree, rule.compress(PointMasses.sum(list))));
        return byDegree;
    }

    private NavigableMap<Integer, PointMasses> multiply(
            NavigableMap<Integer, PointMasses> a, Map<Integer, PointMasses> b, LaplaceRule rule) {
        NavigableMap<Integer, PointMasses> product = new TreeMap<>();
        for (int degree = a.firstKey() + Collections.min(b.keySet());
                degree <= a.lastKey() + Collections.max(b.keySet());
                degree++) {
            precision.workers().checkCancelled();
            if (rule.pairs() > WORK_ALLOWED * precision.steps(1)) {
                throw new PastLimits();
            }
            int total = degree;
            PointMasses sum = rule.convolve(
                    b.keySet().stream()
                            .map(k -> a.getOrDefault(total - k, PointMasses.NONE))
                            .toList(),
                    List.copyOf(b.values()));
            if (sum.size() > 0) {
                product.put(degree, sum);
            }
        }
        if (product.isEmpty()) {
            throw new PastLimits();
        }
        return product;
    }

    /**
     * A root frailty with a light tail never reaches the reciprocal of the floor, so a larger unit serves. The
     * probability that a Poisson count with mean V × unit equals some number shows how often V is that large.
     */
    private double raisedFloor(double logFloor) {
        double logUnit = logFloor;
        double[] logMoment = new double[1];
        for (int step = 0; step < MAX_LOG_RANGE && Double.isFinite(logUnit); step++, logUnit++) {
            chainRule.atRoot(
                    model.root,
                    new double[] {logUnit + 1},
                    LogPolynomial.monomial(PROBE_COUNT, new double[1], 1),
                    logMoment,
                    1);
            if (!(logMoment[0] + PROBE_COUNT * (logUnit + 1) < Math.log(-logTopLevel))) {
                break;
            }
        }
        return logUnit;
    }

    /**
     * Moves every term to the highest degree, by 1 = V ∫ exp(−V x) dx. The integral stops where even a rarely small
     * root frailty has ended it. If every cell reaches 1, the measures are long, and this spares a convolution for
     * every two degrees.
     */
    private Map<Integer, PointMasses> inOneDegree(
            NavigableMap<Integer, PointMasses> byDegree, double logUnit, LaplaceRule rule) {
        double[] logReach = new double[1];
        Coordinates.logT(model.root, new double[] {Math.log(LOST_SHARE)}, logReach, 1);
        PointMasses line = rule.uniform(inUnits(logReach[0] + Math.log(slope + EXHAUSTED_EXPONENT) - logUnit), logUnit);
        PointMasses sum = byDegree.firstEntry().getValue();
        for (int degree = byDegree.firstKey() + 1; degree <= byDegree.lastKey(); degree++) {
            sum = PointMasses.sum(List.of(
                    rule.convolve(List.of(sum), List.of(line)), byDegree.getOrDefault(degree, PointMasses.NONE)));
        }
        return Map.of(byDegree.lastKey(), rule.compress(sum));
    }
}
