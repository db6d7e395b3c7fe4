package org.archimax.internal.fit.margins;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.archimax.api.Parameters;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.margins.MarginFamily;
import org.archimax.numerics.Cholesky;

/** Guesses where the search for a margin's parameters should start, from moments and quantiles of its column. */
final class MarginStarts {
    final double[] sorted;
    final double mean;
    final double sd;
    private final MarginFamily family;
    private final Parameters fixed;

    MarginStarts(ColumnCells cells, MarginFamily family, Parameters fixed) {
        this.family = family;
        this.fixed = fixed;
        double[] values = cells.typicalValues();
        double total = cells.weights().total();
        double centre = Cholesky.dot(values, cells.weights().values, values.length) / total;
        mean = centre;
        sd = Math.sqrt(IntStream.range(0, values.length)
                                .mapToDouble(
                                        i -> cells.weights().values[i] * (values[i] - centre) * (values[i] - centre))
                                .sum()
                        / total)
                + 1e-300;
        Arrays.sort(values);
        sorted = values;
    }

    /** Whether a parameter is the start of the support, which the smallest value estimates and no search. */
    static boolean isEdge(MarginFamily family, String key) {
        return (family.equals(MarginFamily.PARETO) && key.equals("scale"))
                || (family.equals(MarginFamily.GPD) && key.equals("location"));
    }

    double guess(String key) {
        if (family.provider.isPresent()) {
            return family.provider.get().start(sorted.clone()).get(key);
        }
        if (isEdge(family, key)) {
            return sorted[0];
        }
        double[] logs = Arrays.stream(sorted).filter(x -> x > 0).map(Math::log).toArray();
        double logMean = Arrays.stream(logs).average().orElse(0);
        double logSd = Math.sqrt(Arrays.stream(logs)
                        .map(x -> (x - logMean) * (x - logMean))
                        .average()
                        .orElse(1))
                + 1e-300;
        // Under a heavy tail the standard deviation says nothing of the bulk, so it serves only where the quartiles are
        // tied.
        double quartiles = sorted[3 * sorted.length / 4] - sorted[sorted.length / 4];
        double spread = quartiles > 0 ? quartiles : 0.01 * sd;
        return switch (key) {
            case "mean", "p" -> mean;
            case "sd" -> sd;
            case "mu" -> logMean;
            case "sigma" -> logSd;
            case "nu" -> 5;
            case "rate" -> 1 / mean;
            case "location" -> sorted[sorted.length / 2];
            case "size" -> mean * mean / Math.max(sd * sd - mean, 0.01 * mean);
            case "alpha", "beta" -> betaShape(key.equals("alpha"));
            case "scale" ->
                family.equals(MarginFamily.GAMMA)
                        ? sd * sd / mean
                        : family.equals(MarginFamily.WEIBULL) ? Math.exp(logMean) : spread;
            default ->
                switch (family.key()) {
                    case "gamma" -> (mean / sd) * (mean / sd);
                    // The logarithm of a Weibull variable has the standard deviation 1.28 over the shape.
                    case "weibull" -> 1.28 / logSd;
                    case "pareto" -> 1 / (logMean - Math.log(sorted[0]));
                    default -> 0;
                };
        };
    }

    private double betaShape(boolean first) {
        double width = family.maximum(fixed) - family.minimum(fixed);
        double share = (mean - family.minimum(fixed)) / width;
        return (first ? share : 1 - share) * Math.max(0.1, share * (1 - share) * width * width / (sd * sd) - 1);
    }
}
