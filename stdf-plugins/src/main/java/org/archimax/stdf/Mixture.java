package org.archimax.stdf;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.archimax.api.DNormTree;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * A mixture of multivariate t laws with ν degrees of freedom. With the probability π_k, X = μ_k + s_k T_k, where T_k is
 * a standard t vector with the correlations R_k.
 */
record Mixture(double nu, List<Component> components) {
    static final String WEIGHT = "weight";
    static final String LOCATION = "location";
    static final String SCALE = "scale";

    /** A component that is narrower than this share of its variable's spread would leave the density too few digits. */
    private static final double NARROWEST = 1e-6;

    /** One component: π, μ, s and R. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Component(double weight, double[] location, double[] scale, double[][] correlations) {
        /** The tree of a t block with these correlations. */
        DNormTree asBlock() {
            return DNormTree.flat(Parameters.none().with(GaussianTrees.CORRELATION, correlations), scale.length);
        }

        Component withWeight(double other) {
            return new Component(other, location, scale, correlations);
        }
    }

    /** Reads a node, and scales its weights to add up to 1. */
    static Mixture of(DNormTree tree) {
        List<Parameters> stated = tree.parameters().components(TMixture.COMPONENTS);
        double total = Vectors.sum(stated.size(), k -> stated.get(k).get(WEIGHT));
        Mixture mixture = new Mixture(tree.parameters().get(TMixture.NU), Vectors.list(stated.size(), k -> {
            Parameters own = stated.get(k);
            try {
                GaussianVector vector =
                        GaussianTrees.vector(DNormTree.flat(own, tree.variables()), GaussianTrees.CORRELATION);
                double[][] correlations = Matrices.of(tree.variables(), (a, b) -> a == b ? 1 : vector.covariance(a, b));
                // Such a component puts its mass on a curve, and no integral over a frailty could vouch for its digits.
                if (new Cholesky(correlations).singular()) {
                    throw new ParameterException(own, "the correlations are singular. Move them towards 0");
                }
                return new Component(own.get(WEIGHT) / total, own.vector(LOCATION), own.vector(SCALE), correlations);
            } catch (ParameterException e) {
                throw new ParameterException(tree.parameters(), "in component " + (k + 1) + ", " + e.getMessage());
            }
        }));
        for (int j = 0; j < tree.variables(); j++) {
            mixture.requireResolved(j, tree.parameters());
        }
        return mixture;
    }

    private void requireResolved(int j, Parameters node) {
        DoubleSummaryStatistics scales =
                Arrays.stream(each(one -> one.scale[j])).summaryStatistics();
        DoubleSummaryStatistics locations =
                Arrays.stream(each(one -> one.location[j])).summaryStatistics();
        if (scales.getMin() < NARROWEST * Math.max(scales.getMax(), locations.getMax() - locations.getMin())) {
            throw new ParameterException(
                    node,
                    "in variable " + (j + 1) + " of the block, one component's scale is below a millionth of another's,"
                            + " or of the distance between two locations. Widen it");
        }
    }

    int dimension() {
        return components.get(0).scale.length;
    }

    /** One number from each component. */
    double[] each(ToDoubleFunction<Component> number) {
        return components.stream().mapToDouble(number).toArray();
    }

    /**
     * The mixture with the same copula in which each variable's locations have the mean 0, and its scales the mean 1.
     */
    Mixture standardised() {
        int d = dimension();
        double[] weights = each(Component::weight);
        double[] centre = Vectors.of(d, j -> Vectors.dot(weights, each(one -> one.location[j])));
        double[] unit = Vectors.of(d, j -> Vectors.dot(weights, each(one -> one.scale[j])));
        return new Mixture(
                nu,
                components.stream()
                        .map(one -> new Component(
                                one.weight,
                                Vectors.of(d, j -> (one.location[j] - centre[j]) / unit[j]),
                                Vectors.of(d, j -> one.scale[j] / unit[j]),
                                one.correlations))
                        .toList());
    }

    /** The log of each component's share of a variable's far tails, which is proportional to π s^ν. */
    double[] logTailShares(int j) {
        double[] logs = each(one -> Math.log(one.weight) + nu * Math.log(one.scale[j]));
        double logTotal = LogSum.ofValues(logs.clone(), logs.length);
        return Vectors.map(logs, log -> log - logTotal);
    }

    /** The values of a node, with the heaviest component first. */
    Parameters parameters() {
        return Parameters.of(TMixture.NU, nu)
                .withComponents(
                        TMixture.COMPONENTS,
                        components.stream()
                                .sorted(Comparator.comparingDouble(one -> -one.weight))
                                .map(one -> Parameters.of(WEIGHT, one.weight)
                                        .withVector(LOCATION, one.location)
                                        .withVector(SCALE, one.scale)
                                        .with(GaussianTrees.CORRELATION, one.correlations))
                                .toList());
    }
}
