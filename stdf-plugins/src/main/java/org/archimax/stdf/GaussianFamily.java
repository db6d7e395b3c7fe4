package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.MatrixConstraint;
import org.archimax.api.PairMatrixFamily;
import org.archimax.api.Parameter;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;

/**
 * A family whose pairs are described by a variogram or by a correlation. Either is valid just if it comes from the
 * distances between some points, which for correlations lie on the unit sphere.
 */
abstract class GaussianFamily extends BuiltInFamily implements PairMatrixFamily {
    /** The most sweeps over the points. They end once no point moves by more than 0.01% of its distances. */
    private static final int MAX_SWEEPS = 300;

    private static final double SETTLED = 1e-4;

    /**
     * Each point gets a direction of its own, with this share of its smallest squared distance. That gives the model a
     * density.
     */
    private static final double OWN_SHARE = 1e-3;

    private final String key;

    /** Takes the key of the pairs' parameter, and the parameters without their alternatives. */
    GaussianFamily(List<String> names, String description, String key, Parameter... own) {
        super(names, description, SitesMatrix.withAlternatives(key, own));
        this.key = key;
    }

    @Override
    public final String pairParameter() {
        return key;
    }

    @Override
    public final Optional<MatrixConstraint> constraint(String name) {
        return name.equals(GaussianTrees.VARIOGRAM)
                ? Optional.of(DefiniteMatrices.VARIOGRAM)
                : Optional.<MatrixConstraint>of(DefiniteMatrices.POSITIVE)
                        .filter(any -> name.equals(key) || name.equals(GaussianTrees.COVARIANCE));
    }

    /**
     * Weighted multidimensional scaling by majorisation (de Leeuw 1977), one point at a time, from the classical
     * solution.
     */
    @Override
    public final double[][] nearestValid(double[][] estimates, double[][] precisions) {
        boolean unit = key.equals(GaussianTrees.CORRELATION);
        int d = estimates.length;
        double[][] squares = Matrices.of(d, (i, j) -> i == j ? 0 : unit ? 2 * (1 - estimates[i][j]) : estimates[i][j]);
        double[] means = Arrays.stream(squares)
                .mapToDouble(row -> Arrays.stream(row).average().orElseThrow())
                .toArray();
        double mean = Arrays.stream(means).average().orElseThrow();
        // For a variogram, the added constant gives the centred matrix full rank and moves no distance.
        double[][] gram = Matrices.of(
                d, (i, j) -> unit ? 1 - squares[i][j] / 2 : (means[i] + means[j] - squares[i][j]) / 2 + mean);
        if (!new Cholesky(gram).singular()) {
            return Matrices.of(d, (i, j) -> i == j ? (unit ? 1 : 0) : estimates[i][j]);
        }
        EigenDecomposition eigen = new EigenDecomposition(new Array2DRowRealMatrix(
                Matrices.of(d, (i, j) -> gram[Math.max(i, j)][Math.min(i, j)]), false));
        double[][] points = Matrices.of(
                d,
                (i, k) -> eigen.getV().getEntry(i, k) * Math.sqrt(Math.max(eigen.getRealEigenvalue(k), 1e-6 * mean)));
        double change = 1;
        for (int sweep = 0; sweep < MAX_SWEEPS && change > SETTLED; sweep++) {
            change = 0;
            for (int i = 0; i < d; i++) {
                change = Math.max(change, move(points, i, squares[i], precisions[i], unit));
            }
        }
        double[][] found = Matrices.of(d, (i, j) -> Math.pow(MathArrays.distance(points[i], points[j]), 2));
        double[] own = IntStream.range(0, d)
                .mapToDouble(i -> OWN_SHARE
                        * IntStream.range(0, d)
                                .filter(j -> j != i)
                                .mapToDouble(j -> found[i][j])
                                .min()
                                .orElse(0)
                        / 2)
                .toArray();
        return Matrices.of(
                d,
                (i, j) -> i == j
                        ? (unit ? 1 : 0)
                        : unit
                                ? (1 - found[i][j] / 2) * Math.sqrt((1 - own[i]) * (1 - own[j]))
                                : found[i][j] + (own[i] + own[j]));
    }

    /** Moves one point to the weighted mean of the places that the others ask of it, and returns how far that was. */
    private static double move(double[][] points, int i, double[] squares, double[] precisions, boolean unit) {
        int d = points.length;
        double[] sum = new double[d];
        double total = 0;
        double own = 0;
        double spread = 0;
        for (int j = 0; j < d; j++) {
            double weight = j == i ? 0 : precisions[j] * squares[j];
            double stretch = Math.sqrt(squares[j]) / (MathArrays.distance(points[i], points[j]) + 1e-100);
            Columns.combine(1, sum, weight * (1 - stretch), points[j], 0, sum, d);
            own += weight * stretch;
            total += weight;
            spread += weight * squares[j];
        }
        Columns.combine(1, sum, own, points[i], 0, sum, d);
        Columns.scale(1 / (unit ? Math.sqrt(Cholesky.dot(sum, sum, d)) : total), sum, sum, d);
        double moved = MathArrays.distance(sum, points[i]) / Math.sqrt(spread / total);
        points[i] = sum;
        return moved;
    }
}
