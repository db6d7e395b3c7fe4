package org.archimax.laws;

import java.util.List;
import java.util.function.DoubleFunction;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Vectors;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;

/** Kendall's tau and Spearman's rho of a pair are those of a sample, and its tail coefficients are probabilities. */
final class RankCorrelations implements Law {
    /** √n times the standard error of a rank correlation of n rows is below this for every copula. */
    private static final double LARGEST_DEVIATION = 1.5;

    @Override
    public String name() {
        return "measures of dependence against a sample";
    }

    @Override
    public double share() {
        return 0.5;
    }

    @Override
    public void check(Trial trial) {
        int[] pair = trial.someVariables(2);
        List<String> names = trial.names(pair);
        Dependence dependence =
                trial.call("the dependence of " + names, () -> trial.copula.dependence(names.get(0), names.get(1)));
        for (Estimate tail : List.of(dependence.lowerTail(), dependence.upperTail())) {
            Agreement.require(
                    tail.value() >= 0 && tail.value() <= 1 && tail.standardError() >= 0,
                    "a tail coefficient of " + names + " is " + Agreement.text(tail));
        }
        if (trial.hasExactSample()) {
            int n = trial.sample.length;
            Ranks first = new Ranks(Vectors.of(n, i -> trial.sample[i][pair[0]]));
            Ranks second = new Ranks(Vectors.of(n, i -> trial.sample[i][pair[1]]));
            DoubleFunction<Estimate> ofSample =
                    value -> new Estimate(value, LARGEST_DEVIATION * Math.sqrt((1 - value * value + 1.0 / n) / n));
            Agreement.requireEqual(
                    "Kendall's tau of " + names + " and of their sample",
                    dependence.kendallTau(),
                    ofSample.apply(first.kendallTau(second)),
                    0);
            Agreement.requireEqual(
                    "Spearman's rho of " + names + " and of their sample",
                    dependence.spearmanRho(),
                    ofSample.apply(first.spearmanRho(second)),
                    0);
        }
    }
}
