package org.archimax.numerics;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** The law of a variable Y on the real line, with atoms, a density, or both. It is held as a {@link PanelRule} on each panel [k 2^l, (k + 1) 2^l) about a centre, which is made on first use. {@link PanelMeans} integrates against it, and so does {@link TrapezoidMeans}, on grids that are kept likewise. Thread-safe. */
public final class PanelLaw {
    /** The atoms of a count fade into a density around this value, with the weight Φ((128 − k) / 2). By Poisson's summation formula, sum and integral then agree to e^−79. */
    private static final double FADING_COUNT = 128;

    private static final double FADING_WIDTH = 2;

    /** Φ is below 1e-19 at nine standard deviations. */
    private static final double FADING_REACH = 9 * FADING_WIDTH;

    private static final GaussIntegrator GAUSS = new GaussIntegratorFactory().legendre(24, 0, 1);

    /** A stretch of the density is resolved once halving it changes its mass by less than this share, or by a negligible share of the panel's. */
    private static final double RESOLVED = 1e-8;

    private static final double LOG_NEGLIGIBLE = -45;

    /** These end the halving of a density that is noisy or has a jump, and bound the memory. */
    private static final int MAX_HALVINGS = 120;

    private static final int MAX_RULES_KEPT = 20_000;

    /** A grid takes 4 kB, so these take 2 MB. */
    private static final int MAX_GRIDS_KEPT = 500;

    /** A bell is narrow if half its standard deviation is below this, and it has died out after this many such steps. */
    private static final double NARROW_STEP = 0.025;

    private static final int BELL_STEPS = 20;

    /** A value near which the law has much of its mass. */
    final double centre;

    private final DoubleUnaryOperator logDensity;

    /** The density is 0 below this. */
    private final double lowest;

    private final List<Point> atoms;
    private final Map<Long, PanelRule> rules = new ConcurrentHashMap<>();
    private final Map<TrapezoidGrid.Key, TrapezoidGrid> grids = new ConcurrentHashMap<>();
    private final Map<Integer, Double> logDensitiesFromCentre = new ConcurrentHashMap<>();
    private final Map<PanelMeans.Plan, Boolean> trapezoidTrials = new ConcurrentHashMap<>();

    private record Point(double y, double logWeight) {}

    /** Gauss's rule on part of a panel, and the log of the term that its higher end would have as one of the points. */
    private record Stretch(double from, double to, List<Point> points, double logMass, double logEndTerm) {
        double logSize() {
            return Math.max(logMass, logEndTerm);
        }

        /** Whether a peak lies between an end and the point nearest to it. */
        boolean missesPeak() {
            return logEndTerm > logMass;
        }
    }

    private PanelLaw(DoubleUnaryOperator logDensity, double lowest, List<Point> atoms, double centre) {
        this.logDensity = logDensity;
        this.lowest = lowest;
        this.atoms = atoms;
        this.centre = centre;
    }

    /** The law with a density, which has its peak near the centre. */
    public static PanelLaw continuous(DoubleUnaryOperator logDensity, double centre) {
        return new PanelLaw(logDensity, Double.NEGATIVE_INFINITY, List.of(), centre);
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

    /** The same where that conditional density is a bell in y, with a known standard deviation at each z. Where it is narrow, the smooth tail of a count needs only the trapezoid rule. */
    public DoubleUnaryOperator mixing(
            DoubleBinaryOperator logConditional, DoubleUnaryOperator typical, DoubleUnaryOperator width) {
        return z -> {
            double middle = typical.applyAsDouble(z);
            double step = width.applyAsDouble(z) / 2;
            if (!atoms.isEmpty() && step < NARROW_STEP && middle - BELL_STEPS * step > atoms.get(atoms.size() - 1).y) {
                double[] terms = IntStream.rangeClosed(-BELL_STEPS, BELL_STEPS)
                        .mapToDouble(k -> middle + k * step)
                        .map(y -> logDensity.applyAsDouble(y) + logConditional.applyAsDouble(z, y))
                        .toArray();
                return LogSum.ofValues(terms, terms.length) + Math.log(step);
            }
            return PanelMeans.of(this, new double[] {middle}, PanelMeans.Plan.ACCURATE, (rows, y, out, errors, n) -> {
                        for (int i = 0; i < n; i++) {
                            out[i] = logConditional.applyAsDouble(z, y[i]);
                        }
                    })
                    .get(0)
                    .logMean();
        };
    }

    /** The value nearest to y that is not below the first atom, nor beyond the last of a law that has only atoms. */
    double nearest(double y) {
        return atoms.isEmpty()
                ? y
                : Math.max(atoms.get(0).y, Double.isFinite(lowest) ? y : Math.min(y, atoms.get(atoms.size() - 1).y));
    }

    /** Whether the law has a density that the steps of a plan resolve. */
    boolean suitsTrapezoids(PanelMeans.Plan plan) {
        return atoms.isEmpty() && trapezoidTrials.computeIfAbsent(plan, any -> TrapezoidMeans.passesTrial(this, plan));
    }

    /** The log-density at the centre plus a whole number. */
    double logDensityFromCentre(int distance) {
        if (logDensitiesFromCentre.size() > MAX_RULES_KEPT) {
            logDensitiesFromCentre.clear();
        }
        return logDensitiesFromCentre.computeIfAbsent(distance, any -> logDensity.applyAsDouble(centre + distance));
    }

    TrapezoidGrid grid(TrapezoidGrid.Key key) {
        if (grids.size() > MAX_GRIDS_KEPT) {
            grids.clear();
        }
        return grids.computeIfAbsent(key, any -> new TrapezoidGrid(logDensity, key));
    }

    /** The rule on the panel with the width 2^level and one index. */
    PanelRule rule(int level, long index) {
        long key = index << 8 | (level & 0xff);
        PanelRule rule = rules.get(key);
        if (rule == null) {
            rule = build(centre + Math.scalb((double) index, level), centre + Math.scalb(index + 1.0, level));
            if (rules.size() < MAX_RULES_KEPT) {
                rules.put(key, rule);
            }
        }
        return rule;
    }

    private PanelRule build(double from, double to) {
        List<Point> points = to > lowest ? resolved(Math.max(from, lowest), to) : new ArrayList<>();
        points.removeIf(point -> point.logWeight == Double.NEGATIVE_INFINITY);
        boolean atomsOnly = points.isEmpty();
        atoms.stream()
                .filter(atom -> atom.y >= from && atom.y < to && atom.logWeight > Double.NEGATIVE_INFINITY)
                .forEach(points::add);
        points.sort(Comparator.comparingDouble(Point::y));
        return PanelRule.of(
                points.stream().mapToDouble(Point::y).toArray(),
                points.stream().mapToDouble(Point::logWeight).toArray(),
                from,
                to,
                atomsOnly,
                logDensity);
    }

    /** Gauss–Legendre points for the density. The heaviest stretch is halved first, so that the light ones can be judged against the whole. */
    private List<Point> resolved(double from, double to) {
        List<Point> points = new ArrayList<>();
        PriorityQueue<Stretch> open = new PriorityQueue<>(Comparator.comparingDouble(stretch -> -stretch.logSize()));
        open.add(stretch(from, to));
        double logFound = Double.NEGATIVE_INFINITY;
        for (int halvings = 0; !open.isEmpty(); halvings++) {
            Stretch whole = open.remove();
            if (halvings >= MAX_HALVINGS || whole.logSize() < logFound + LOG_NEGLIGIBLE) {
                points.addAll(whole.points);
                continue;
            }
            double middle = (whole.from + whole.to) / 2;
            List<Stretch> halves = List.of(stretch(whole.from, middle), stretch(middle, whole.to));
            double logMass = LogScale.add(halves.get(0).logMass, halves.get(1).logMass);
            // A logarithm of size x is known only to about 1e-13 x.
            if (halves.stream().anyMatch(Stretch::missesPeak)
                    || Math.abs(logMass - whole.logMass)
                            > RESOLVED + 1e-13 * Math.min(Math.abs(logMass), Math.abs(whole.logMass))) {
                open.addAll(halves);
            } else {
                halves.forEach(half -> points.addAll(half.points));
                logFound = LogScale.add(logFound, logMass);
            }
        }
        return points;
    }

    private Stretch stretch(double from, double to) {
        List<Point> points = new ArrayList<>();
        double[] logs = new double[GAUSS.getNumberOfPoints()];
        for (int k = 0; k < logs.length; k++) {
            double y = from + (to - from) * GAUSS.getPoint(k);
            logs[k] = logDensity.applyAsDouble(y) + Math.log((to - from) * GAUSS.getWeight(k));
            points.add(new Point(y, logs[k]));
        }
        return new Stretch(
                from,
                to,
                points,
                LogSum.ofValues(logs, logs.length),
                Math.max(logDensity.applyAsDouble(from), logDensity.applyAsDouble(to))
                        + Math.log((to - from) * GAUSS.getWeight(0)));
    }
}
