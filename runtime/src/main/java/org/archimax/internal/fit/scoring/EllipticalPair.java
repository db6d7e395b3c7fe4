package org.archimax.internal.fit.scoring;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.statistics.distribution.TDistribution;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.numerics.OctaveTable;
import org.archimax.numerics.Student;

/** The likelihood of two columns under a t copula, or a Gaussian one for infinite ν. Thread-safe. */
final class EllipticalPair {
    /** An interval narrower than this takes the short rule. */
    private static final double NARROW = 0.05;

    private static final GaussIntegrator SHORT_RULE = new GaussIntegratorFactory().legendre(3, 0, 1);
    private static final GaussIntegrator LONG_RULE = new GaussIntegratorFactory().legendre(40, 0, 1);
    /** The table of quantiles reaches a level of 2 to minus this power. */
    private static final int OCTAVES = 16;

    final Student law;
    /** The law of one variable given the other, up to location and scale. */
    private final Student conditional;

    private final OctaveTable lowerQuantiles;

    EllipticalPair(double nu) {
        law = new Student(nu);
        conditional = new Student(nu + 1);
        lowerQuantiles = new OctaveTable(
                law.isNormal() ? Student::normalQuantile : TDistribution.of(nu)::inverseCumulativeProbability,
                -OCTAVES,
                -1);
    }

    /** The quantile of the margin. */
    double quantile(double u) {
        return u <= 0.5 ? lowerQuantiles.at(u) : -lowerQuantiles.at(1 - u);
    }

    /** Each row's log-likelihood relative to independence. */
    double[] logLikelihoods(RankedColumn first, RankedColumn second, double rho) {
        Map<List<Double>, Double> known = new HashMap<>();
        return IntStream.range(0, first.u.length)
                .mapToDouble(i -> {
                    boolean firstIsNarrower = first.upper[i] - first.lower[i] <= second.upper[i] - second.lower[i];
                    RankedColumn narrow = firstIsNarrower ? first : second;
                    RankedColumn wide = firstIsNarrower ? second : first;
                    if (wide.lower[i] == wide.upper[i]) {
                        double x = quantile(narrow.u[i]);
                        double y = quantile(wide.u[i]);
                        double spread = spread(x, rho);
                        return conditional.logDensity((y - rho * x) / spread) - Math.log(spread) - law.logDensity(y);
                    }
                    return wide.isMissing(i)
                            ? 0
                            : known.computeIfAbsent(
                                    List.of(narrow.lower[i], narrow.upper[i], wide.lower[i], wide.upper[i]),
                                    ends -> ofIntervals(ends, rho));
                })
                .toArray();
    }

    private double spread(double x, double rho) {
        return Math.sqrt((1 - rho * rho) * (law.isNormal() ? 1 : (law.nu() + x * x) / (law.nu() + 1)));
    }

    /** Averages the conditional probability of the wider cell over the narrower one. */
    private double ofIntervals(List<Double> ends, double rho) {
        double from = ends.get(0);
        double width = ends.get(1) - from;
        double low = ends.get(2) == 0 ? Double.NEGATIVE_INFINITY : quantile(ends.get(2));
        double high = ends.get(3) == 1 ? Double.POSITIVE_INFINITY : quantile(ends.get(3));
        UnivariateFunction chance = share -> {
            double x = quantile(from + share * width);
            double a = (low - rho * x) / spread(x, rho);
            double b = (high - rho * x) / spread(x, rho);
            return a > 0 ? conditional.cdf(-a) - conditional.cdf(-b) : conditional.cdf(b) - conditional.cdf(a);
        };
        double mean = width == 0 ? chance.value(0) : (width < NARROW ? SHORT_RULE : LONG_RULE).integrate(chance);
        return Math.log(Math.max(mean, Double.MIN_NORMAL) / (ends.get(3) - ends.get(2)));
    }
}
