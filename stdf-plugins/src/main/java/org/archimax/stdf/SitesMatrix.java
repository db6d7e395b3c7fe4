package org.archimax.stdf;

import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;

/** Turns the places of the variables into the matrix of a Gaussian family, through (distance / range)^smoothness. */
final class SitesMatrix {
    private static final String SITES = "sites";
    private static final String RANGE = "range";
    private static final String SMOOTHNESS = "smoothness";

    private SitesMatrix() {}

    /** A family's own parameters, followed by the alternatives to the one that describes a pair. */
    static Parameter[] withAlternatives(String pairKey, Parameter... own) {
        return Stream.concat(
                        Arrays.stream(own),
                        Stream.of(
                                GaussianTrees.covarianceInsteadOf(pairKey),
                                Parameter.of(
                                                SITES,
                                                Range.above(Double.NEGATIVE_INFINITY),
                                                0,
                                                "the place of each variable")
                                        .shaped(Parameter.Shape.COORDINATES)
                                        .insteadOf(pairKey),
                                Parameter.of(RANGE, Range.above(0), 1, "the distance at which dependence fades")
                                        .forDistancesOf(SITES, true),
                                Parameter.of(SMOOTHNESS, new Range(0, false, 2, true), 1, "the power of the distance")
                                        .forDistancesOf(SITES, false)))
                .toArray(Parameter[]::new);
    }

    /** The same tree, with a variogram or a correlation matrix in place of any sites. */
    static DNormTree asMatrix(DNormTree tree, String pairKey) {
        Parameters node = tree.parameters();
        if (!node.has(SITES)) {
            return tree;
        }
        if (!tree.children().isEmpty()) {
            throw new ParameterException(
                    node, "'sites' needs a node without children. List all its variables in the node itself");
        }
        double[][] sites = node.matrix(SITES);
        double range = node.get(RANGE);
        double smoothness = node.get(SMOOTHNESS);
        double[][] matrix = new double[sites.length][sites.length];
        for (int i = 0; i < sites.length; i++) {
            for (int j = 0; j <= i; j++) {
                double power = Math.pow(MathArrays.distance(sites[i], sites[j]) / range, smoothness);
                matrix[i][j] = pairKey.equals(GaussianTrees.VARIOGRAM) ? 2 * power : Math.exp(-power);
                matrix[j][i] = matrix[i][j];
            }
        }
        return DNormTree.flat(Parameters.none().with(pairKey, matrix), tree.variables());
    }
}
