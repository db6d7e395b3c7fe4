package org.archimax.internal.fit.search;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The objective of a table that is held in parts elsewhere. One pass over them gives the value and the slope, and the
 * covariance comes from a sample, as it does for any long table.
 */
final class SummedObjective implements Objective {
    private final UnaryOperator<double[]> sum;
    private final Objective sample;
    private final double share;
    private double[] last = {};

    SummedObjective(UnaryOperator<double[]> sum, Objective sample, double share) {
        this.sum = sum;
        this.sample = sample;
        this.share = share;
    }

    /** One part's value, gradient and curvature, in one array. */
    static double[] terms(Objective part, double[] z) {
        double value = part.value(z);
        Slope slope = Double.isFinite(value)
                ? part.slope(z)
                : new Slope(new double[z.length], new double[z.length][z.length]);
        return Doubles.concat(new double[] {value}, slope.gradient(), Doubles.concat(slope.curvature()));
    }

    @Override
    public double value(double[] z) {
        last = sum.apply(z);
        return last[0];
    }

    @Override
    public Slope slope(double[] z) {
        IntFunction<double[]> row = k -> Arrays.copyOfRange(last, 1 + k * z.length, 1 + (k + 1) * z.length);
        return new Slope(
                row.apply(0), IntStream.rangeClosed(1, z.length).mapToObj(row).toArray(double[][]::new));
    }

    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        return sample.covariance(z, free)
                .map(matrix -> Arrays.stream(matrix)
                        .map(row -> MathArrays.scale(share, row))
                        .toArray(double[][]::new));
    }
}
