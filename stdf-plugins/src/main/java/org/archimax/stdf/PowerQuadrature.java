package org.archimax.stdf;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.numerics.LogScale;

/**
 * The quadrature of extremal t, in which variable j has the limit r x_j^(−1/ν). It takes the trapezoid rule in log r,
 * with the far left drawn together.
 */
final class PowerQuadrature extends TreeQuadrature {
    /** A term is left out if it is smaller than the largest by exp(DEPTH). */
    private static final double DEPTH = 35;

    /**
     * The most values of r that an integral takes, and the range of the rule's variable that it covers at an ordinary
     * point.
     */
    private static final double MAX_LEVELS = 20_000;

    private static final double USUAL_RANGE = 6;

    private final double nu;
    private final double logMean;
    /** The standard deviation of each variable's whole sum. */
    private final double[] sd;
    /** The smallest share of that which is a variable's own. */
    private final double smallestShare;

    /** Takes ν, and the log of E max(0, ε)^ν. */
    PowerQuadrature(EffectTree root, int dimension, double nu, double logMean) {
        super(root, dimension);
        this.nu = nu;
        this.logMean = logMean;
        sd = Arrays.stream(variance)
                .map(below -> Math.sqrt(below + root.sd * root.sd))
                .toArray();
        smallestShare = IntStream.range(0, dimension)
                .mapToDouble(j -> ownSd[j] / sd[j])
                .min()
                .orElseThrow();
    }

    /**
     * The step in log r. It resolves r^k exp(−r² / 2), by Stirling's formula, and the cdf of the largest of all
     * variables.
     */
    private double step(double k) {
        double reach = EffectTree.reachOfLargest(sd.length);
        return Math.PI / Math.sqrt(33 * k + 22 * 22 + Math.pow(10.5 * (reach * reach + 1), 2));
    }

    /** The limit, in standard deviations, past which r^k times a normal density is negligible. */
    private static double cap(double k) {
        return Math.sqrt(k) + Math.sqrt(DEPTH) + 1.2;
    }

    @Override
    Optional<double[]> integrate(TreeProbabilities.Marks marks, int[] marked, double[] logEnd, double[] logGap) {
        boolean densities = marks != TreeProbabilities.Marks.INTERVALS;
        int most = marks == TreeProbabilities.Marks.SINGLE_DENSITIES ? 1 : marked.length;
        double leastPower = densities ? nu + 1 : nu;
        double step = step(nu + most);
        // Variable j matters while log r − log x_j / ν lies between these two.
        double top = Math.log(cap(nu + most + 2 * Math.log(sd.length)));
        double bottom = Math.log(smallestShare * Math.sqrt(leastPower / most))
                - DEPTH / leastPower
                - Math.sqrt(DEPTH / leastPower);
        double[] centres =
                Arrays.stream(marked).mapToDouble(j -> logEnd[j] / nu).sorted().toArray();
        double lowestFeature = IntStream.range(0, sd.length)
                        .mapToDouble(j -> logEnd[j] - (Double.isFinite(logGap[j]) ? logGap[j] : 0))
                        .filter(log -> log / nu > centres[0] + bottom - top)
                        .reduce(centres[0] * nu, Math::min)
                / nu;
        double bend = lowestFeature + Math.log(smallestShare) - 0.5;
        double[] total = new double[new TreeProbabilities(marks, marked, ownSd).size()];
        Arrays.fill(total, Double.NEGATIVE_INFINITY);
        double u = centres[centres.length - 1] + top + Math.exp(bend - centres[centres.length - 1] - top);
        for (int next = centres.length - 1, levels = 0; next >= 0; u -= step) {
            double logR = u - Math.exp(bend - u);
            while (next >= 0 && logR < centres[next] + bottom) {
                next--;
            }
            if (++levels > MAX_LEVELS) {
                return Optional.empty();
            }
            if (next >= 0 && logR > centres[next] + top + 2) {
                // No variable matters until the next one, so the steps between are passed over.
                u -= step * Math.floor((logR - centres[next] - top - 1) / step);
            } else if (next >= 0) {
                double[] terms = at(logR, top, new TreeProbabilities(marks, marked, ownSd), densities, logEnd, logGap)
                        .plain(root);
                double logWeight = nu * logR + Math.log(nu * step * (1 + Math.exp(bend - u))) - logMean;
                for (int set = 1; set < total.length; set++) {
                    total[set] = LogScale.add(total[set], terms[set] + logWeight);
                }
            }
        }
        return Optional.of(total);
    }

    private TreeProbabilities at(
            double logR,
            double top,
            TreeProbabilities probabilities,
            boolean densities,
            double[] logEnd,
            double[] logGap) {
        for (int j = 0; j < sd.length; j++) {
            double logLimit = logR - logEnd[j] / nu;
            probabilities.limit[j] = sd[j] * Math.exp(logLimit);
            probabilities.length[j] =
                    densities ? 0 : sd[j] * Math.exp(logLimit + logGap[j] / nu + LogScale.log1mExp(-logGap[j] / nu));
            probabilities.logFactor[j] =
                    logLimit > top ? Double.NEGATIVE_INFINITY : densities ? logLimit + Math.log(sd[j] / nu) : 0;
        }
        return probabilities;
    }

    @Override
    double usualSpan() {
        return Arrays.stream(sd).max().orElseThrow()
                * (root.sd == 0 && root.children.isEmpty() ? 0.1 : NormalSmoothing.REACH + cap(nu));
    }

    @Override
    double levels() {
        // With a small ν, the ranges of r in which the variables matter no longer overlap.
        return USUAL_RANGE * Math.min(2 * sd.length, Math.max(1, 1 / nu)) / step(nu + 1) / Math.max(1, Math.log10(nu));
    }
}
