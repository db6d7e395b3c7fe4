package org.archimax.stdf;

import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.numbers.gamma.LogGamma;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.Range;
import org.archimax.numerics.Columns;
import org.archimax.numerics.DrawBuffer;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/** The extremal t model (Opitz 2013): W_j = max(0, ε_j)^ν / c_ν for a Gaussian vector with unit variances. */
public final class ExtremalT extends GaussianFamily {
    static final Parameter CORRELATION = Parameter.of(
                    GaussianTrees.CORRELATION, new Range(-1, true, 1, true), 0.5, "of epsilon; 1 is comonotone")
            .orMatrix()
            .ordered(Parameter.Order.RISING);

    /** Creates the provider. */
    public ExtremalT() {
        super(
                List.of("extremal-t"),
                "W = max(0, epsilon)^nu / c for a Gaussian vector epsilon",
                GaussianTrees.CORRELATION,
                Parameter.of("nu", new Range(0, false, 1e8, true), 4, "degrees of freedom")
                        .ordered(Parameter.Order.TOP_ONLY),
                CORRELATION);
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return create(tree, tree.parameters().get("nu"));
    }

    static DNormGenerator create(DNormTree tree, double nu) {
        Power power = new Power(GaussianTrees.vector(tree, GaussianTrees.CORRELATION), nu);
        return TreeGenerator.of(power, effects -> new PowerQuadrature(effects, tree.dimension(), nu, power.logMean));
    }

    private static final class Power extends GaussianGenerator {
        private final double nu;
        private final double logNu;
        private final double logMean;

        Power(GaussianVector vector, double nu) {
            super(vector, nu + 1);
            this.nu = nu;
            this.logNu = Math.log(nu);
            this.logMean = (nu / 2 - 1) * LogScale.LN2 + LogGamma.value((nu + 1) / 2) - 0.5 * Math.log(Math.PI);
        }

        @Override
        public void draw(RandomGenerator random, double[] w) {
            drawGaussian(random, w);
            for (int i = 0; i < dimension(); i++) {
                w[i] = w[i] > 0 ? Math.exp(nu * Math.log(w[i]) - logMean) : 0;
            }
        }

        /** Draws of 1 / √χ² with ν + 1 degrees of freedom. */
        private void inverseChi(RandomGenerator random, double[] out, int n) {
            Draws.logGamma(random, (nu + 1) / 2, out, n);
            Columns.affine(-0.5, out, -0.5 * LogScale.LN2, out, n);
            Exp.exp(out, out, n);
        }

        @Override
        void drawWeightedLog(RandomGenerator random, GaussianVector.Walk walk, int j, double[] logW) {
            inverseChi(random, logW, 1);
            double spread = logW[0];
            double pull = 1 - spread * walk.start(j);
            for (int i = 0; i < dimension(); i++) {
                logW[i] = i == j ? 1 : Math.max(0, weighted(walk, pull, spread, i));
            }
            Log.log(logW, logW, dimension());
            Columns.scale(nu, logW, logW, dimension());
        }

        /** P_ij + (ε_i − P_ij ε_j) / √χ², as P_ij pull + ε_i spread. */
        private static double weighted(GaussianVector.Walk walk, double pull, double spread, int i) {
            double entry = walk.entry(i);
            return walk.covariance * pull + entry * spread;
        }

        @Override
        double dispersion(int j, int i, int k) {
            return (vector.covariance(i, k) - vector.covariance(i, j) * vector.covariance(k, j)) / (nu + 1);
        }

        @Override
        double limit(int j, int i, double logRatio) {
            return Math.exp(logRatio / nu) - vector.covariance(i, j);
        }

        @Override
        double logRatio(int j, int i, double limit) {
            return nu * Math.log(Math.max(0, limit + vector.covariance(i, j)));
        }

        @Override
        double centred(double epsilon, double atWeighting, double covariance) {
            return (epsilon - covariance * atWeighting) / Math.sqrt(nu + 1);
        }

        @Override
        double logLimitSlope(double logRatio) {
            return logRatio / nu - logNu;
        }

        @Override
        ExtremalFunctions sampler(RandomGenerator random, GaussianVector.Walk walk, Scratch scratch, int n) {
            return new Sampler(walk, new DrawBuffer(this::inverseChi, random, (long) n * dimension(), scratch));
        }

        /** Levels are Z^(1/ν), or their logarithms where ν is so small that they could overflow. */
        private final class Sampler extends ExtremalFunctions {
            private final GaussianVector.Walk walk;
            private final DrawBuffer inverseChi;
            private final boolean logarithmic = nu < 0.125;

            Sampler(GaussianVector.Walk walk, DrawBuffer inverseChi) {
                super(dimension());
                this.walk = walk;
                this.inverseChi = inverseChi;
            }

            @Override
            double lowest() {
                return logarithmic ? Double.NEGATIVE_INFINITY : 0;
            }

            @Override
            void toLevels(double[] values, int n) {
                Columns.scale(-1 / nu, values, values, n);
                if (!logarithmic) {
                    Exp.exp(values, values, n);
                }
            }

            @Override
            void fromLevels(double[] values, int n) {
                if (!logarithmic) {
                    Log.log(values, values, n);
                }
                Columns.scale(-nu, values, values, n);
            }

            private double reach(double level, double factor) {
                return logarithmic ? level + Math.log(Math.max(0, factor)) : level * factor;
            }

            @Override
            boolean offer(int j, double level, double[] levels, int row) {
                double spread = inverseChi.next();
                double pull = 1 - spread * walk.start(j);
                for (int k = 0; k < j; k++) {
                    int i = walk.earlier(k);
                    if (reach(level, weighted(walk, pull, spread, i)) >= levels[row + i]) {
                        return false;
                    }
                }
                for (int i = j + 1; i < dimension; i++) {
                    levels[row + i] = Math.max(levels[row + i], reach(level, weighted(walk, pull, spread, i)));
                }
                return true;
            }
        }
    }
}
