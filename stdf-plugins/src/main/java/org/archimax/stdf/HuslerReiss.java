package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.Range;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Scratch;

/** The Hüsler–Reiss (Brown–Resnick) model: W_j = exp(ε_j − Var(ε_j) / 2), with variogram Γ_ij = Var(ε_i − ε_j). */
public final class HuslerReiss extends GaussianFamily {
    /** Creates the provider. */
    public HuslerReiss() {
        super(
                List.of("husler-reiss", "brown-resnick"),
                "W = exp(epsilon - Var(epsilon)/2) for a Gaussian vector epsilon",
                GaussianTrees.VARIOGRAM,
                Parameter.of(
                                GaussianTrees.VARIOGRAM,
                                Range.atLeast(0),
                                2,
                                "Var(epsilon_i - epsilon_j); 0 is comonotone")
                        .orMatrix()
                        .ordered(Parameter.Order.FALLING));
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return TreeGenerator.of(
                new LogNormal(GaussianTrees.vector(tree, GaussianTrees.VARIOGRAM)),
                effects -> new LogNormalQuadrature(effects, tree.dimension()));
    }

    private static final class LogNormal extends GaussianGenerator {
        private final double[] halfVariance;

        LogNormal(GaussianVector vector) {
            super(vector, Double.POSITIVE_INFINITY);
            halfVariance = new double[vector.dimension()];
            Arrays.setAll(halfVariance, i -> vector.variance(i) / 2);
        }

        private double semivariogram(int i, int j) {
            return Math.max(0, halfVariance[i] + halfVariance[j] - vector.covariance(i, j));
        }

        @Override
        public void draw(RandomGenerator random, double[] w) {
            drawGaussian(random, w);
            Columns.subtract(w, halfVariance, w, dimension());
            Exp.exp(w, w, dimension());
        }

        @Override
        void drawWeightedLog(RandomGenerator random, GaussianVector.Walk walk, int j, double[] logW) {
            double base = -walk.start(j) - halfVariance[j];
            for (int i = 0; i < dimension(); i++) {
                logW[i] = i == j ? 0 : weighted(walk, base, i);
            }
        }

        /** ε_i − ε_j − Γ_ij / 2, where the base holds the terms in j. */
        private double weighted(GaussianVector.Walk walk, double base, int i) {
            double entry = walk.entry(i);
            return base + entry + walk.covariance - halfVariance[i];
        }

        @Override
        double dispersion(int j, int i, int k) {
            return semivariogram(i, j) + semivariogram(k, j) - semivariogram(i, k);
        }

        @Override
        double limit(int j, int i, double logRatio) {
            return logRatio + semivariogram(i, j);
        }

        @Override
        double logRatio(int j, int i, double limit) {
            return limit - semivariogram(i, j);
        }

        @Override
        double centred(double epsilon, double atWeighting, double covariance) {
            return epsilon - atWeighting;
        }

        @Override
        double logLimitSlope(double logRatio) {
            return 0;
        }

        /** Levels are log Z. */
        @Override
        ExtremalFunctions sampler(RandomGenerator random, GaussianVector.Walk walk, Scratch scratch, int n) {
            return new ExtremalFunctions(dimension()) {
                @Override
                double lowest() {
                    return Double.NEGATIVE_INFINITY;
                }

                @Override
                void toLevels(double[] values, int count) {
                    Columns.scale(-1, values, values, count);
                }

                @Override
                void fromLevels(double[] values, int count) {
                    toLevels(values, count);
                }

                @Override
                boolean offer(int j, double level, double[] levels, int row) {
                    double base = level - walk.start(j) - halfVariance[j];
                    for (int k = 0; k < j; k++) {
                        int i = walk.earlier(k);
                        if (weighted(walk, base, i) >= levels[row + i]) {
                            return false;
                        }
                    }
                    for (int i = j + 1; i < dimension; i++) {
                        levels[row + i] = Math.max(levels[row + i], weighted(walk, base, i));
                    }
                    return true;
                }
            };
        }
    }
}
