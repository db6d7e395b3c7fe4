package com.example.copulas;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.margin.MarginLaw;
import org.archimax.margin.MarginProvider;
import org.archimax.toolkit.NamedFamily;

/** The logistic law, as a margin. */
public final class LogisticMargin extends NamedFamily implements MarginProvider {
    public LogisticMargin() {
        super(
                "logistic",
                "the logistic law",
                Parameter.of("centre", Range.above(Double.NEGATIVE_INFINITY), 0, "the median"),
                Parameter.of("width", Range.above(0), 1, "the scale"));
    }

    @Override
    public Parameters start(double[] sorted) {
        return Parameters.of("centre", sorted[sorted.length / 2])
                .with("width", (sorted[sorted.length - 1] - sorted[0]) / 10);
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new Logistic(p.get("centre"), p.get("width"));
    }

    private record Logistic(double centre, double width) implements MarginLaw {
        @Override
        public double cdf(double x) {
            return 1 / (1 + Math.exp((centre - x) / width));
        }

        @Override
        public double survival(double x) {
            return cdf(2 * centre - x);
        }

        @Override
        public double logDensity(double x) {
            double z = Math.abs(x - centre) / width;
            return -z - 2 * Math.log1p(Math.exp(-z)) - Math.log(width);
        }

        @Override
        public double quantile(double p) {
            return centre + width * Math.log(p / (1 - p));
        }
    }
}
