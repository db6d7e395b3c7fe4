package org.archimax.stdf;

import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.api.Effort;
import org.archimax.api.Stdf;
import org.archimax.numerics.Vectors;

/**
 * The extreme-value limit of a t-mixture block: ℓ(x) = Σ_k ℓ_k(w_k x), where ℓ_k is the extremal t function of
 * component k, and w_kj is that component's share of the tail of variable j.
 */
final class MixtureLimit implements Stdf {
    private final List<Stdf> components;

    /** The logs of w, with a row for each variable. */
    private final double[][] logShares;

    MixtureLimit(Mixture mixture) {
        components = mixture.components().stream()
                .map(one -> (Stdf) ExtremalT.create(one.asBlock(), mixture.nu()))
                .toList();
        logShares = Vectors.columns(mixture.dimension(), mixture::logTailShares);
    }

    @Override
    public int dimension() {
        return logShares.length;
    }

    /** W is K w_k W_k, for one of the K components chosen uniformly. */
    @Override
    public void draw(RandomGenerator random, double[] w) {
        int k = random.nextInt(components.size());
        components.get(k).draw(random, w);
        for (int j = 0; j < dimension(); j++) {
            w[j] *= components.size() * Math.exp(logShares[j][k]);
        }
    }

    @Override
    public boolean exact() {
        return components.stream().allMatch(Stdf::exact);
    }

    @Override
    public double value(double[] x, Effort effort) {
        return Vectors.sum(components.size(), k -> {
            double[] log = new double[1];
            double[][] point = Vectors.columns(x.length, j -> new double[] {Math.log(x[j]) + logShares[j][k]});
            components.get(k).logValues(point, log, 1, effort);
            return Math.exp(log[0]);
        });
    }
}
