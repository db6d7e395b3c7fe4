package org.archimax.model;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.archimax.api.Parameters;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.jspecify.annotations.Nullable;

/** The distribution of one variable in its own units. Immutable; each {@code with} method returns a copy. */
public final class Margin {
    private final String family;
    private final Parameters parameters;
    private final double[] probabilities;
    private final double[] quantiles;
    private final Origin origin;

    Margin(String family, Parameters parameters, double[] probabilities, double[] quantiles, Origin origin) {
        this.family = Names.canonical(family);
        this.parameters = parameters;
        this.probabilities = probabilities;
        this.quantiles = quantiles;
        this.origin = origin;
    }

    /**
     * {@return a margin with no parameters yet}
     *
     * @param family such as {@code normal}, {@code gev} or {@code empirical}
     */
    public static Margin of(String family) {
        return new Margin(family, Parameters.none(), new double[0], new double[0], Origin.NONE);
    }

    /**
     * {@return the empirical distribution of a sample} Each value has the same probability, and no other value occurs.
     *
     * @param values finite numbers in any order, of which at least two differ
     */
    public static Margin ofSample(double... values) {
        return ofSample(values, "");
    }

    static Margin ofSample(double[] values, String location) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        int n = sorted.length;
        if (n == 0 || !Double.isFinite(sorted[n - 1] - sorted[0]) || sorted[0] == sorted[n - 1]) {
            throw InputErrors.at(
                    location, "a 'sample' needs finite numbers, of which at least two differ. Give more values");
        }
        // Two knots with the same quantile make an atom.
        DoubleStream.Builder probabilities = DoubleStream.builder();
        DoubleStream.Builder quantiles = DoubleStream.builder();
        int first = 0;
        for (int end = 1; end <= n; end++) {
            if (end == n || sorted[end] > sorted[first]) {
                probabilities.add((double) first / n).add((double) end / n);
                quantiles.add(sorted[first]).add(sorted[first]);
                first = end;
            }
        }
        return of("empirical")
                .withKnots(probabilities.build().toArray(), quantiles.build().toArray());
    }

    /** {@return a copy without one parameter} */
    public Margin without(String name) {
        return new Margin(family, parameters.without(Names.canonical(name)), probabilities, quantiles, origin);
    }

    /**
     * {@return a copy with one parameter set}
     *
     * @param name such as {@code mean}
     * @param value its value
     */
    public Margin with(String name, double value) {
        return new Margin(family, parameters.with(Names.canonical(name), value), probabilities, quantiles, origin);
    }

    /**
     * {@return a copy with the knots of an empirical quantile function, which is linear between them}
     *
     * @param probabilities in [0, 1], and never falling
     * @param quantiles as many, and never falling
     */
    public Margin withKnots(double[] probabilities, double[] quantiles) {
        return new Margin(family, parameters, probabilities.clone(), quantiles.clone(), origin);
    }

    /** {@return the family} */
    public String family() {
        return family;
    }

    /** {@return the scalar parameters} */
    public Parameters parameters() {
        return parameters;
    }

    /** {@return a copy of the knots' probabilities, of which a parametric margin has none} */
    public double[] probabilities() {
        return probabilities.clone();
    }

    /** {@return a copy of the knots' quantiles} */
    public double[] quantiles() {
        return quantiles.clone();
    }

    /**
     * {@return {@code file:line} for messages, or an empty string if the margin came from no file}
     *
     * @param key the key at fault; the margin's first line serves if it has no such key
     */
    public String location(String key) {
        return origin.of(key);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Margin that
                && family.equals(that.family)
                && parameters.equals(that.parameters)
                && Arrays.equals(probabilities, that.probabilities)
                && Arrays.equals(quantiles, that.quantiles);
    }

    @Override
    public int hashCode() {
        return Objects.hash(family, parameters, Arrays.hashCode(probabilities), Arrays.hashCode(quantiles));
    }

    @Override
    public String toString() {
        return family + "(" + parameters + ")";
    }
}
