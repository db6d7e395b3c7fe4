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
 * What the law of a margin must satisfy. The service of margins is the runtime's, so this takes the law as its
 * functions.
 *
 * @param family the family's declarations
 * @param laws the law of each member
 */
public record MarginChecks(Family family, Function<Parameters, Law> laws) {
    private static final double ATOM_TOLERANCE = 1e-9;

    private static final double[] LEVELS = DoubleStream.concat(
                    DoubleStream.of(1e-6, 1e-4, 0.01, 0.99, 1 - 1e-4, 1 - 1e-6),
                    IntStream.range(0, 20).mapToDouble(k -> (k + 0.37) / 20))
            .toArray();

    /** The functions of a law. The mass is 0 unless its family declares atoms. */
    public record Law(
            DoubleUnaryOperator cdf,
            DoubleUnaryOperator survival,
            DoubleUnaryOperator logDensity,
            DoubleUnaryOperator quantile,
            DoubleUnaryOperator mass) {}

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
            String where = family.name() + "(" + member + ") at x = " + x + ", the quantile of p = " + p + ": ";
            double below = law.cdf.applyAsDouble(Math.nextDown(x));
            if (law.mass.applyAsDouble(x) > 0) {
                Checks.close(
                        law.cdf.applyAsDouble(x) - below,
                        law.mass.applyAsDouble(x),
                        ATOM_TOLERANCE,
                        where + "the mass against the jump of the cdf");
                Checks.close(
                        1 - law.cdf.applyAsDouble(x),
                        law.survival.applyAsDouble(x),
                        ATOM_TOLERANCE,
                        where + "the survival function");
                Checks.require(
                        below <= p + ATOM_TOLERANCE && p <= law.cdf.applyAsDouble(x) + ATOM_TOLERANCE,
                        where + "the cdf jumps from " + below + " to " + law.cdf.applyAsDouble(x)
                                + ", which does not pass p");
            } else {
                continuousAt(law, p, x, where);
            }
        }
    }

    private static void continuousAt(Law law, double p, double x, String where) {
        double tail = Math.min(p, 1 - p);
        double step = 1e-3 * tail;
        double rise = law.quantile.applyAsDouble(p + step) - law.quantile.applyAsDouble(p - step);
        // Near the end of a support, the rounding of x itself is a visible share of that rise.
        double rounding = 8 * Math.ulp(x) / Math.abs(rise);
        if (rounding > 0.1 && tail < 0.01) {
            return;
        }
        Checks.require(rise > 0, where + "the quantile function is flat there, but the law declares no atom");
        Checks.close(p, law.cdf.applyAsDouble(x), (1e-6 + rounding) * tail, where + "the cdf");
        Checks.close(1 - p, law.survival.applyAsDouble(x), (1e-6 + rounding) * tail, where + "the survival function");
        double logDensity = -Math.log(rise / (2 * step));
        // A step that reaches an atom says nothing of the density.
        if (DoubleStream.of(p - step, p + step).map(law.quantile).map(law.mass).sum() == 0) {
            Checks.close(
                    logDensity,
                    law.logDensity.applyAsDouble(x),
                    (1e-4 + rounding) / Math.max(1, Math.abs(logDensity)),
                    where + "the log-density against the derivative of the quantile function");
        }
    }
}
