package org.archimax.internal.fit.search;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.archimax.api.Derivatives;
import org.archimax.numerics.Matrices;

/**
 * The objective of a table that is held in parts elsewhere. One pass over them gives the value and the gradient, and
 * the covariance comes from a sample, as it does for any long table.
 */
public final class SummedObjective implements Objective {
    private final UnaryOperator<double[]> sum;
    private final Objective sample;
    private final double share;
    private double[] last = {};

    /**
     * Takes a function that adds up the {@link #terms} of all parts, and the objective of a random share of the rows.
     */
    public SummedObjective(UnaryOperator<double[]> sum, Objective sample, double share) {
        this.sum = sum;
        this.sample = sample;
        this.share = share;
    }

    /** One part's value, gradient and information, in one array. */
    public static double[] terms(Objective part, double[] z) {
        double value = part.value(z);
        Derivatives slope = Double.isFinite(value) ? part.derivatives(z) : new Derivatives(z.length);
        return Doubles.concat(new double[] {value}, slope.gradient(), Doubles.concat(slope.information()));
    }

    @Override
    public double value(double[] z) {
        last = sum.apply(z);
        return last[0];
    }

    @Override
    public Derivatives derivatives(double[] z) {
        int p = z.length;
        return new Derivatives(Arrays.copyOfRange(last, 1, 1 + p), Matrices.of(p, (a, b) -> last[1 + (a + 1) * p + b]));
    }

    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        return sample.covariance(z, free).map(matrix -> Matrices.of(free.length, (a, b) -> share * matrix[a][b]));
    }
}
