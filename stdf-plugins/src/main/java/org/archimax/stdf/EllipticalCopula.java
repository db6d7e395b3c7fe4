package org.archimax.stdf;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Student;
import org.archimax.numerics.StudentTables;

/** E_j = −log F(X_j), where X is a Gaussian vector with unit variances, divided by √(χ²_ν / ν) unless ν is infinite. */
record EllipticalCopula(GaussianVector vector, double nu) implements BlockCopula {
    @Override
    public int dimension() {
        return vector.dimension();
    }

    @Override
    public void sample(RandomGenerator random, double[][] e, int n) {
        sampleX(random, e, n);
        for (int j = 0; j < dimension(); j++) {
            StudentTables.of(nu).logCdf(e[j], e[j], n);
            Columns.abs(e[j], e[j], n);
        }
    }

    /** Draws X itself. */
    void sampleX(RandomGenerator random, double[][] x, int n) {
        vector.draw(random, x, n);
        try (Scratch scratch = Scratch.open()) {
            double[] scale = scales(random, scratch.filled(0, n), 0, n);
            for (int j = 0; j < dimension(); j++) {
                Columns.multiply(x[j], scale, x[j], n);
            }
        }
    }

    /**
     * Turns the squared distances q of k known variables, in place, into draws of the scale √((ν + q) / χ²_(ν + k)).
     */
    double[] scales(RandomGenerator random, double[] squares, int known, int n) {
        if (Double.isInfinite(nu)) {
            Arrays.fill(squares, 0, n, 1);
            return squares;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] logGamma = scratch.doubles(n);
            Draws.logGamma(random, (nu + known) / 2, logGamma, n);
            Columns.affine(0.5, squares, nu / 2, squares, n);
            Log.log(squares, squares, n);
            Columns.combine(0.5, squares, -0.5, logGamma, 0, squares, n);
            Exp.exp(squares, squares, n);
        }
        return squares;
    }

    @Override
    public Likelihood likelihood(int[] values, int[] intervals) {
        return new EllipticalLikelihood(this, values, intervals);
    }

    @Override
    public OptionalDouble kendallTau() {
        return OptionalDouble.of(2 / Math.PI * Math.asin(correlation()));
    }

    private double correlation() {
        return Math.max(-1, Math.min(1, vector.covariance(0, 1)));
    }

    /** 2 T_(ν + 1)(−√((ν + 1)(1 − ρ) / (1 + ρ))), with −ρ for two opposite tails. */
    @Override
    public OptionalDouble tailCoefficient(boolean firstHigh, boolean secondHigh) {
        double rho = firstHigh == secondHigh ? correlation() : -correlation();
        return OptionalDouble.of(
                rho >= 1
                        ? 1
                        : Double.isInfinite(nu) || rho <= -1
                                ? 0
                                : 2 * new Student(nu + 1).cdf(-Math.sqrt((nu + 1) * (1 - rho) / (1 + rho))));
    }
}
