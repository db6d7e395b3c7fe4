package com.example.copulas;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.margin.MarginLaw;
import org.archimax.margin.MarginProvider;
import org.archimax.toolkit.NamedFamily;

/** A discrete margin: P(X &gt; k) = (1 − z) r^k for k = 0, 1, 2, …, so that z is the probability of 0. */
public final class ZeroInflatedGeometric extends NamedFamily implements MarginProvider {
    public ZeroInflatedGeometric() {
        super(
                "zero-inflated-geometric",
                "a count that is often 0",
                Parameter.of("zero", new Range(0, false, 1, false), 0.4, "the probability of 0"),
                Parameter.of(
                        "ratio",
                        new Range(0, false, 1, false),
                        0.6,
                        "that of passing a count above 0, once it is reached"));
    }

    @Override
    public Atoms atoms() {
        return Atoms.COUNTS;
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new Count(p.get("zero"), p.get("ratio"));
    }

    private record Count(double zero, double ratio) implements MarginLaw {
        @Override
        public double survival(double x) {
            return x < 0 ? 1 : (1 - zero) * Math.pow(ratio, Math.floor(x));
        }

        @Override
        public double cdf(double x) {
            return 1 - survival(x);
        }

        @Override
        public double mass(double x) {
            return x == Math.rint(x) ? survival(x - 1) - survival(x) : 0;
        }

        @Override
        public double logDensity(double x) {
            return Double.NEGATIVE_INFINITY;
        }

        @Override
        public double quantile(double p) {
            return Math.max(0, Math.ceil(Math.log((1 - p) / (1 - zero)) / Math.log(ratio)));
        }
    }
}
