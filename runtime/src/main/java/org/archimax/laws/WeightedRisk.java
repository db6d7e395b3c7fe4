package org.archimax.laws;

import org.archimax.internal.conditional.ImportanceSampler;
import org.archimax.risk.Importance;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.TailRisk;

/**
 * Importance sampling gives the figures of plain sampling, for weights of either sign, and the contributions add up.
 */
final class WeightedRisk implements Law {
    /** Plain rows must reach this level often enough to be the reference. */
    private static final double LEVEL = 0.97;

    /** Rounding may leave the sum of the contributions this far from the total. */
    private static final double ROUNDING = 1e-7;

    @Override
    public String name() {
        return "importance sampling against plain sampling";
    }

    @Override
    public double share() {
        return 0.3;
    }

    @Override
    public void check(Trial trial) {
        if (!trial.hasExactSample()
                || ImportanceSampler.obstacle(trial.compiled(), false, false).isPresent()) {
            return;
        }
        RiskOptions options =
                RiskOptions.of(Trial.SAMPLE_ROWS / 2, trial.random.nextLong()).withLevels(LEVEL);
        for (String name : trial.copula.variables()) {
            options = options.withWeight(name, trial.random.nextGaussian());
        }
        TailRisk plain = figures(trial, options.withImportance(Importance.NO));
        TailRisk weighted = figures(trial, options.withImportance(Importance.YES));
        String what = " with the weights " + options.weights();
        Agreement.requireEqual("the shortfall" + what, weighted.expectedShortfall(), plain.expectedShortfall(), 0);
        for (int j = 0; j < trial.dimension; j++) {
            Agreement.requireEqual(
                    "contribution " + (j + 1) + what,
                    weighted.variables().get(j).shortfall(),
                    plain.variables().get(j).shortfall(),
                    0);
        }
        double allocated = weighted.variables().stream()
                .mapToDouble(part -> part.valueAtRisk().value())
                .sum();
        Agreement.require(
                Math.abs(allocated - weighted.valueAtRisk().value()) < ROUNDING,
                "the contributions" + what + " add up to " + allocated + ", and the value at risk is "
                        + weighted.valueAtRisk().value());
    }

    private static TailRisk figures(Trial trial, RiskOptions options) {
        return trial.call("the risk with importance " + options.importance(), () -> trial.copula.risk(options))
                .levels()
                .get(0);
    }
}
