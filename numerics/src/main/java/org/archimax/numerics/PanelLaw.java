package org.archimax.numerics;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The law of a variable Y on the real line, with atoms, a density, or both, in the form that {@link AdaptiveMean}
 * integrates against. It has a {@link PanelRule} on each panel [k 2^l, (k + 1) 2^l) about a centre, which is made on
 * first use. Thread-safe.
 */
public final class PanelLaw {
    /**
     * The atoms of a count fade into a density around this value, with the weight Φ((128 − k) / 2). By Poisson's
     * summation formula, sum and integral then agree to e^−79.
     */
    private static final double FADING_COUNT = 128;

    private static final double FADING_WIDTH = 2;

    /** Φ is below 1e-19 at nine standard deviations. */
    private static final double FADING_REACH = 9 * FADING_WIDTH;

    /**
     * The density is resolved on the panels of this level. Those of other levels start from their stretches, so that a
     * narrow peak that one panel has found is in every panel that holds it.
     */
    private static final int BASE_LEVEL = 2;

    /** Narrow peaks come from the atoms of a count, and so lie within this distance of the centre. */
    private static final double PEAKS_REACH = 8;

    /** These bound the memory. */
    private static final int MAX_RULES_KEPT = 20_000;

    private static final int MAX_DENSITIES_KEPT = 1000;

    /**
     * A bell is narrow if half its standard deviation is below this, and it is negligible after this many such steps.
     */
    private static final double NARROW_STEP = 0.025;

    private static final int BELL_STEPS = 20;

    /** The error allowed in a table of a log-density, and how often the table's panels may be halved to reach it. */
    private static final double TABLE_TOLERANCE = 1e-10;

    private static final int TABLE_HALVINGS = 16;

    /** A value near which the law has much of its mass. */
    final double centre;

    private final DoubleUnaryOperator logDensity;

    /** The density is 0 below this. */
    private final double lowest;

    private final List<Point> atoms;

    /**
     * Whether the functions to integrate cost less than a rule that is fitted to the law, so that plain rules serve.
     */
    private final boolean plainRules;

    private final Map<Long, PanelRule> rules = new ConcurrentHashMap<>();
    private final Map<Long, ResolvedDensity> densities = new ConcurrentHashMap<>();

    private record Point(double y, double logWeight) {}

    private PanelLaw(DoubleUnaryOperator logDensity, double lowest, List<Point> atoms, double centre) {
        this(logDensity, lowest, atoms, centre, false);
    }

    private PanelLaw(
            DoubleUnaryOperator logDensity, double lowest, List<Point> atoms, double centre, boolean plainRules) {
        this.plainRules = plainRules;
        this.logDensity = logDensity;
        this.lowest = lowest;
        this.atoms = atoms;
        this.centre = centre;
    }

    /** The law with a density, which has its peak near the centre. */
    public static PanelLaw continuous(DoubleUnaryOperator logDensity, double centre) {
        return new PanelLaw(logDensity, Double.NEGATIVE_INFINITY, List.of(), centre);
    }

    /** The same from a table of the density, for a law that will be mixed over and so is evaluated very often. */
    public static PanelLaw tabulated(DoubleUnaryOperator logDensity, double centre) {
        ChebyshevTable table =
                new ChebyshevTable(x -> logDensity.applyAsDouble(centre + x), TABLE_TOLERANCE, TABLE_HALVINGS);
        return continuous(y -> table.applyAsDouble(y - centre), centre);
    }

    /** The law of Y = 0. */
    public static PanelLaw zero() {
        return new PanelLaw(y -> Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, List.of(new Point(0, 0)), 0);
    }

    /** The law of log K for a count K ≥ 1, given log P(K = k) as a function of log k that is smooth for large k. */
    public static PanelLaw ofLogCount(DoubleUnaryOperator logMass) {
        DoubleUnaryOperator logShare = z -> z > FADING_REACH ? 0 : Student.NORMAL.logCdf(z / FADING_WIDTH);
        return new PanelLaw(
                y -> logMass.applyAsDouble(y) + y + logShare.applyAsDouble(Math.exp(y) - FADING_COUNT),
                Math.log(FADING_COUNT - FADING_REACH),
                IntStream.range(1, (int) (FADING_COUNT + FADING_REACH))
                        .mapToObj(k -> new Point(
                                Math.log(k),
                                logMass.applyAsDouble(Math.log(k)) + logShare.applyAsDouble(FADING_COUNT - k)))
                        .toList(),
                0);
    }

    /** The log-density of a variable Z, given that of Z at z when Y = y, and the y that makes each z typical. */
    public DoubleUnaryOperator mixing(DoubleBinaryOperator logConditional, DoubleUnaryOperator typical) {
        return mixing(logConditional, typical, z -> Double.POSITIVE_INFINITY);
    }

    /**
     * The same where that conditional density is a bell in y, with a known standard deviation at each z. Where it is
     * narrow, the smooth tail of a count needs only the trapezoid rule.
     */
    public DoubleUnaryOperator mixing(
            DoubleBinaryOperator logConditional, DoubleUnaryOperator typical, DoubleUnaryOperator width) {
        PanelLaw plain = new PanelLaw(logDensity, lowest, atoms, centre, true);
        return z -> {
            double middle = typical.applyAsDouble(z);
            double step = width.applyAsDouble(z) / 2;
            if (!atoms.isEmpty() && step < NARROW_STEP && !hasAtomsFrom(middle - BELL_STEPS * step)) {
                double[] terms = IntStream.rangeClosed(-BELL_STEPS, BELL_STEPS)
                        .mapToDouble(k -> middle + k * step)
                        .map(y -> logDensity.applyAsDouble(y) + logConditional.applyAsDouble(z, y))
                        .toArray();
                return LogSum.ofValues(terms, terms.length) + Math.log(step);
            }
            return AdaptiveMean.of(plain, middle, y -> logConditional.applyAsDouble(z, y))
                    .logMean();
        };
    }

    /** Whether the law has an atom at y or above. */
    boolean hasAtomsFrom(double y) {
        return !atoms.isEmpty() && atoms.get(atoms.size() - 1).y >= y;
    }

    /** The value nearest to y that is not below the first atom, nor beyond the last of a law that has only atoms. */
    double nearest(double y) {
        return atoms.isEmpty()
                ? y
                : Math.max(atoms.get(0).y, Double.isFinite(lowest) ? y : Math.min(y, atoms.get(atoms.size() - 1).y));
    }

    private double edge(int level, long index) {
        return centre + Math.scalb((double) index, level);
    }

    /** What a cache holds for a panel. The caller makes it if there is none, because that may ask for other panels. */
    private static <T> T cached(Map<Long, T> cache, int limit, int level, long index, Supplier<T> make) {
        long key = index << 8 | (level & 0xff);
        T found = cache.get(key);
        if (found == null) {
            found = make.get();
            if (cache.size() >= limit) {
                cache.clear();
            }
            cache.put(key, found);
        }
        return found;
    }

    /** The rule on the panel with the width 2^level and one index. */
    PanelRule rule(int level, long index) {
        return cached(rules, MAX_RULES_KEPT, level, index, () -> build(level, index));
    }

    private PanelRule build(int level, long index) {
        double from = edge(level, index);
        double to = edge(level, index + 1);
        if (plainRules && from >= lowest && !hasAtomsFrom(from) && hasNoNarrowPeak(level, index)) {
            return PanelRule.plain(from, to, logDensity);
        }
        ResolvedDensity density = density(level, index);
        List<Point> points = new ArrayList<>();
        density.stretches()
                .forEach(stretch -> points.addAll(
                        Vectors.list(stretch.y().length, k -> new Point(stretch.y()[k], stretch.logWeights()[k]))));
        points.removeIf(point -> point.logWeight == Double.NEGATIVE_INFINITY);
        boolean atomsOnly = points.isEmpty();
        atoms.stream()
                .filter(atom -> atom.y >= from && atom.y < to && atom.logWeight > Double.NEGATIVE_INFINITY)
                .forEach(points::add);
        points.sort(Comparator.comparingDouble(Point::y));
        double[] y = points.stream().mapToDouble(Point::y).toArray();
        double[] logWeights = points.stream().mapToDouble(Point::logWeight).toArray();
        return atomsOnly
                ? PanelRule.ofAtoms(y, logWeights)
                : PanelRule.ofDensity(y, logWeights, from, to, logDensity, density.logError());
    }

    /** Whether a panel lies away from the centre, or within one stretch of the resolved density. */
    private boolean hasNoNarrowPeak(int level, long index) {
        double from = edge(level, index);
        double to = edge(level, index + 1);
        return Math.max(from - centre, centre - to) >= PEAKS_REACH
                || (level < BASE_LEVEL
                        && density(BASE_LEVEL, index >> (BASE_LEVEL - level)).stretches().stream()
                                .anyMatch(stretch -> stretch.from() <= from && stretch.to() >= to));
    }

    private ResolvedDensity density(int level, long index) {
        return level < BASE_LEVEL
                ? resolve(level, index)
                : cached(densities, MAX_DENSITIES_KEPT, level, index, () -> resolve(level, index));
    }

    private ResolvedDensity resolve(int level, long index) {
        double from = Math.max(lowest, edge(level, index));
        double to = edge(level, index + 1);
        List<ResolvedDensity.Stretch> start = new ArrayList<>();
        if (from < to && level < BASE_LEVEL) {
            density(BASE_LEVEL, index >> (BASE_LEVEL - level)).stretches().stream()
                    .filter(stretch -> stretch.to() > from && stretch.from() < to)
                    .forEach(stretch -> start.add(stretch.within(logDensity, from, to)));
        } else if (from < to && level > BASE_LEVEL && (index == 0 || index == -1)) {
            // Narrow peaks lie near the centre, so a wide panel that is not next to it needs no such start.
            start.addAll(density(level - 1, 2 * index).stretches());
            start.addAll(density(level - 1, 2 * index + 1).stretches());
        } else if (from < to) {
            start.add(ResolvedDensity.Stretch.of(logDensity, from, to));
        }
        return ResolvedDensity.of(logDensity, start);
    }
}
