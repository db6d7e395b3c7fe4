package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.DirectSampler;
import org.archimax.api.Effort;
import org.archimax.api.Stdf;
import org.archimax.api.WeightedDraws;
import org.archimax.numerics.Draws;

/** W = (1, …, 1), and ℓ(x) = max x_j. */
public final class Comonotone extends BuiltInFamily {
    /** Creates the provider. */
    public Comonotone() {
        super(List.of("comonotone"), "l(x) = max of x; perfect dependence, with no density");
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return new Ones(tree.dimension());
    }

    private record Ones(int dimension) implements DirectSampler, WeightedDraws, Stdf {
        @Override
        public void drawWeighted(RandomGenerator random, int j, double[] w) {
            draw(random, w);
        }

        @Override
        public void draw(RandomGenerator random, double[] w) {
            Arrays.fill(w, 0, dimension, 1);
        }

        @Override
        public OptionalDouble bound() {
            return OptionalDouble.of(1);
        }

        @Override
        public void sample(RandomGenerator random, double[][] e, int n) {
            Draws.exponential(random, e[0], n);
            for (int j = 1; j < dimension; j++) {
                System.arraycopy(e[0], 0, e[j], 0, n);
            }
        }

        @Override
        public double value(double[] x, Effort effort) {
            return Arrays.stream(x, 0, dimension).max().orElse(0);
        }

        @Override
        public boolean singular() {
            return true;
        }

        @Override
        public OptionalDouble kendallTau() {
            return OptionalDouble.of(1);
        }
    }
}
