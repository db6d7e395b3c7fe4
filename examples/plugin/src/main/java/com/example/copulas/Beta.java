package com.example.copulas;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;
import org.archimax.api.Parameter;
import org.archimax.api.Range;
import org.archimax.api.SmoothStdf;

/** W_j = (1 + a) U_j^a for independent uniform U_j. W is bounded, and so its draws alone give exact samples. */
public final class Beta implements DNormFamily {
    @Override
    public String name() {
        return "beta";
    }

    @Override
    public List<Parameter> parameters() {
        return List.of(Parameter.of("spread", Range.above(0), 1, "a; near 0 is comonotone, large is independence"));
    }

    @Override
    public boolean closedUnderMargins() {
        return true;
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return new Powers(tree.dimension(), tree.parameters().get("spread"));
    }

    private record Powers(int dimension, double a) implements SmoothStdf {
        @Override
        public void draw(RandomGenerator random, double[] w) {
            for (int j = 0; j < dimension; j++) {
                w[j] = (1 + a) * Math.pow(random.nextDouble(), a);
            }
        }

        @Override
        public OptionalDouble bound() {
            return OptionalDouble.of(1 + a);
        }

        @Override
        public double value(double[] x, Effort effort) {
            return (1 + a)
                    * -Math.expm1(logIntegral(Arrays.stream(x).map(Math::log).toArray(), 0));
        }

        @Override
        public double logPartial(double[] logX, int[] subset, Effort effort) {
            double logEnd =
                    Arrays.stream(subset).mapToDouble(j -> logX[j]).min().orElseThrow();
            double logSlopes = Arrays.stream(subset)
                    .mapToDouble(j -> -Math.log(a) - logX[j])
                    .sum();
            return Math.log1p(a) + logSlopes + logIntegral(logX, logEnd);
        }

        /** log ∫ G(y) dy from 0 to an end, for G(y) = Π min(1, y / x_j)^(1/a), which is a power between the x_j. */
        private double logIntegral(double[] logX, double logEnd) {
            double[] sorted = Arrays.stream(logX).sorted().toArray();
            DoubleUnaryOperator logYG = logY -> logY
                    + Arrays.stream(sorted)
                            .map(log -> Math.min(0, logY - log) / a)
                            .sum();
            double top = logYG.applyAsDouble(logEnd);
            double sum = 0;
            double previous = 0;
            for (int k = 0; k < dimension && sorted[k] <= logEnd; k++) {
                double here =
                        sorted[k] == Double.NEGATIVE_INFINITY ? 0 : Math.exp(logYG.applyAsDouble(sorted[k]) - top);
                sum += (here - previous) / (1 + (dimension - k) / a);
                previous = here;
            }
            return top + Math.log(sum);
        }
    }
}
