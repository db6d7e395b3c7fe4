package org.archimax.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Keeps measures small while their Laplace transforms ∫ exp(−v x) dμ(x) keep their relative accuracy, for every v at
 * once.
 *
 * <p>The axis is cut into panels of equal width in z = log(1 + x). On each, the measure is replaced by its own Gauss
 * rule, whose masses are positive. The exponent v (1 + x) must stay below about the slope given wherever the integrand
 * matters. An instance counts its work, and belongs to one thread.
 */
public final class LaplaceRule {
    /** The points of the one rule that stands for all mass far below the point that it is added to. */
    private static final int FAR_BELOW_POINTS = 6;

    /** A rule has as many points as make the first term that it misses smaller than this. */
    private static final double NEGLIGIBLE_TERM = 1e-14;

    /** The number of pairs that gather before they are compressed, which bounds the memory. */
    private static final int MAX_GATHERED = 1 << 18;

    private final double slope;
    private final double panel;
    private final int points;
    private long pairs;

    /** A rule with the given width of a panel, and number of points on each. */
    public LaplaceRule(double slope, double panel, int points) {
        this.slope = slope;
        this.panel = panel;
        this.points = points;
    }

    /** How many pairs of points have been formed so far. */
    public long pairs() {
        return pairs;
    }

    /** The measure dx on (0, length), times a constant. */
    public PointMasses uniform(double length, double logConstant) {
        double end = Math.log1p(length);
        int panels = (int) Math.ceil(3 * end / panel);
        double[][] nodes = Quadrature.nodes(IntStream.rangeClosed(0, panels)
                .mapToDouble(k -> end * k / panels)
                .toArray());
        return compress(new PointMasses(
                Arrays.stream(nodes[0]).map(Math::expm1).toArray(),
                IntStream.range(0, nodes[0].length)
                        .mapToDouble(k -> logConstant + nodes[0][k] + Math.log(nodes[1][k]))
                        .toArray()));
    }

    /** A measure with few points and nearly the same transform. */
    public PointMasses compress(PointMasses measure) {
        int n = measure.size();
        // Half the slope is moved into the measure, which halves the range of what the polynomials must follow.
        PointMasses tilted = new PointMasses(new double[n], new double[n]);
        Log.log1p(measure.x(), tilted.x(), n);
        Columns.combine(1, measure.logMass(), -slope / 2, tilted.x(), 0, tilted.logMass(), n);
        PointMasses rule = PointMasses.sum(Arrays.stream(tilted.split(tilted.x(), panel))
                .filter(part -> part.size() > 0)
                .map(part -> part.gaussRule(pointsFor(part.span())))
                .toList());
        Columns.combine(1, rule.logMass(), slope / 2, rule.x(), 0, rule.logMass(), rule.size());
        Exp.expm1(rule.x(), rule.x(), rule.size());
        return rule;
    }

    /** Mass on a short stretch needs fewer points than a whole panel. */
    private int pointsFor(double span) {
        double quarter = slope * span / 4;
        double term = 1;
        for (int m = 1; m < points; m++) {
            term *= quarter * quarter / (2 * m * (2 * m - 1));
            if (term < NEGLIGIBLE_TERM) {
                return m;
            }
        }
        return points;
    }

    /** The sum of the convolutions of each measure of one list with the measure at the same place of another. */
    public PointMasses convolve(List<PointMasses> left, List<PointMasses> right) {
        List<PointMasses> gathered = new ArrayList<>();
        int size = 0;
        for (int k = 0; k < left.size(); k++) {
            for (PointMasses part : bandByBand(left.get(k), right.get(k))) {
                gathered.add(part);
                size += part.size();
                pairs += part.size();
                if (size > MAX_GATHERED) {
                    gathered = new ArrayList<>(List.of(compress(PointMasses.sum(gathered))));
                    size = 0;
                }
            }
        }
        return compress(PointMasses.sum(gathered));
    }

    /**
     * The parts of a convolution. Seen from one band of z, all mass two or more bands below is one short rule, so the
     * work grows only in proportion to the range of z.
     */
    private List<PointMasses> bandByBand(PointMasses left, PointMasses right) {
        PointMasses[] a = bands(left);
        PointMasses[] b = bands(right);
        PointMasses farBelowA = PointMasses.NONE;
        PointMasses farBelowB = PointMasses.NONE;
        List<PointMasses> parts = new ArrayList<>();
        for (int p = 0; p < Math.max(a.length, b.length); p++) {
            if (p >= 2) {
                farBelowA = PointMasses.sum(List.of(farBelowA, band(a, p - 2))).gaussRule(FAR_BELOW_POINTS);
                farBelowB = PointMasses.sum(List.of(farBelowB, band(b, p - 2))).gaussRule(FAR_BELOW_POINTS);
            }
            parts.add(band(a, p).convolve(PointMasses.sum(List.of(band(b, p), band(b, p - 1), farBelowB))));
            parts.add(band(b, p).convolve(PointMasses.sum(List.of(band(a, p - 1), farBelowA))));
        }
        return parts;
    }

    private PointMasses[] bands(PointMasses measure) {
        double[] z = new double[measure.size()];
        Log.log1p(measure.x(), z, z.length);
        return measure.split(z, Math.log(slope));
    }

    private static PointMasses band(PointMasses[] bands, int p) {
        return p >= 0 && p < bands.length ? bands[p] : PointMasses.NONE;
    }
}
