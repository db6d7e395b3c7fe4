package org.archimax.contracts;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.api.Family;
import org.archimax.api.Parameters;

/**
 * What the law of a margin must satisfy. The service of margins is the runtime's, so this takes the law as its functions.
 *
 * @param family the family's declarations
 * @param laws the law of each member
 */
public record MarginChecks(Family family, Function<Parameters, Law> laws) {
    private static final double[] LEVELS = DoubleStream.concat(
                    DoubleStream.of(1e-6, 1e-4, 0.01, 0.99, 1 - 1e-4, 1 - 1e-6),
                    IntStream.range(0, 20).mapToDouble(k -> (k + 0.37) / 20))
            .toArray();

    /** The four functions of a continuous law. */
    public record Law(
            DoubleUnaryOperator cdf,
            DoubleUnaryOperator survival,
            DoubleUnaryOperator logDensity,
            DoubleUnaryOperator quantile) {}

    /** {@return every check by its name} */
    public Map<String, Runnable> all() {
        Map<String, Runnable> all = new LinkedHashMap<>();
        all.put("names", () -> Checks.declarations(family));
        all.put("cdf, density and quantile", () -> functionsAgree(family.typical(1)));
        all.put(
                "other members",
                () -> Checks.otherMembers(family, 1)
                        .forEach(member -> Checks.unlessRefused(() -> functionsAgree(member))));
        all.put("threads", () -> {
            Law law = laws.apply(family.typical(1));
            Checks.repeatable(
                    k -> Arrays.stream(LEVELS)
                            .map(p -> law.quantile.applyAsDouble(p / (1 + k)))
                            .map(x -> x + law.cdf.applyAsDouble(x) + law.logDensity.applyAsDouble(x))
                            .toArray(),
                    family.name());
        });
        return all;
    }

    /** The quantile undoes the cdf and the survival function, and its slope is one over the density. */
    private void functionsAgree(Parameters member) {
        Law law = laws.apply(member);
        for (double p : LEVELS) {
            double x = law.quantile.applyAsDouble(p);
            double tail = Math.min(p, 1 - p);
            double step = 1e-3 * tail;
            double rise = law.quantile.applyAsDouble(p + step) - law.quantile.applyAsDouble(p - step);
            // Near the end of a support, the rounding of x itself is a visible share of that rise.
            double rounding = 8 * Math.ulp(x) / Math.abs(rise);
            Checks.require(
                    (rounding > 0.1 && tail < 0.01)
                            || (Math.abs(law.cdf.applyAsDouble(x) - p) < (1e-6 + rounding) * tail
                                    && Math.abs(law.survival.applyAsDouble(x) - (1 - p)) < (1e-6 + rounding) * tail
                                    && Math.abs(Math.log(rise / (2 * step)) + law.logDensity.applyAsDouble(x))
                                            < 1e-4 + rounding),
                    () -> family.name() + "(" + member + "): the cdf, the density and the quantile disagree at p = "
                            + p);
        }
    }
}
