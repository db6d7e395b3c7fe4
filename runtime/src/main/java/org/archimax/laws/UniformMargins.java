package org.archimax.laws;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/** Every margin of a copula is uniform, and its cdf lies between the Fréchet bounds. */
final class UniformMargins implements Law {
    @Override
    public String name() {
        return "uniform margins and Frechet bounds";
    }

    @Override
    public void check(Trial trial) {
        for (int j = 0; j < trial.dimension && trial.hasExactSample(); j++) {
            int column = j;
            Agreement.requireUniform(
                    "the draws of " + trial.names(j), Vectors.of(trial.sample.length, i -> trial.sample[i][column]), 0);
        }
        double[] u = RandomCells.point(trial);
        String what = "the cdf at " + Arrays.toString(u);
        Estimate cdf = trial.call(what, () -> trial.copula.cdf(u));
        double lower = Math.max(0, 1 - Vectors.sum(u.length, j -> 1 - u[j]));
        double upper = Doubles.min(u);
        Agreement.require(
                cdf.value() >= lower - Agreement.allowance(cdf) - Math.ulp(1.0)
                        && cdf.value() <= upper * (1 + Agreement.NINE_DIGITS),
                what + " is " + Agreement.text(cdf) + ", outside [" + lower + ", " + upper + "]");

        double[] edge = Vectors.of(u.length, j -> u[j] == upper && Doubles.indexOf(u, upper) == j ? upper : 1);
        String onEdge = "the cdf at " + Arrays.toString(edge);
        Agreement.requireEqual(onEdge, trial.call(onEdge, () -> trial.copula.cdf(edge)), Estimate.exact(upper), 0);
    }
}
