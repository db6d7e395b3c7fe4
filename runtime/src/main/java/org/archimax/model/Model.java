package org.archimax.model;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.jspecify.annotations.Nullable;

/**
 * The description of a hierarchical Archimax model: variables, a frailty tree, an stdf tree, flips and margins. A
 * runtime checks it against its plugins. With parameters left out, it is a template for fitting. Immutable.
 */
public final class Model {
    static final int MAX_VARIABLES = 10_000;

    private final List<String> variables;
    private final @Nullable Node frailty;
    private final @Nullable Node stdf;
    private final List<String> flip;
    private final Map<String, Margin> margins;
    private final OptionalDouble perYear;
    private final @Nullable Fitted fitted;
    private final Origin origin;

    private Model(Builder builder) {
        perYear = builder.perYear;
        fitted = builder.fitted;
        variables = builder.variables;
        frailty = builder.frailty;
        stdf = builder.stdf;
        flip = builder.flip;
        margins = Collections.unmodifiableMap(new LinkedHashMap<>(builder.margins));
        origin = builder.origin;
        requireCount(variables.size(), location("variables"));
        Set<String> seen = new HashSet<>();
        for (String name : variables) {
            if (name.isBlank()) {
                throw InputErrors.at(location("variables"), "a variable has an empty name. Give each one a name");
            }
            if (!seen.add(name)) {
                throw InputErrors.at(
                        location("variables"), "variable " + Names.quote(name) + " is listed twice. Rename one");
            }
        }
    }

    private static double checkedPerYear(double rows, String location) {
        if (!(rows > 0 && Double.isFinite(rows))) {
            throw InputErrors.at(
                    location,
                    "the number of rows a year is " + Decimal.of(rows)
                            + ". Give a positive number, such as 365.25 for days");
        }
        return rows;
    }

    static void requireCount(long count, String location) {
        if (count > MAX_VARIABLES) {
            throw InputErrors.at(location, "the model has more variables than the limit of 10,000. Split it");
        }
    }

    /** {@return a builder for a model with nothing in it yet} */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Reads a model file, in YAML or JSON and in any common encoding.
     *
     * @param file the file, of at most 100 MB
     * @return the model
     * @throws InputException if the file cannot be read or is not a model file
     */
    public static Model read(Path file) {
        return ModelReader.read(file);
    }

    /**
     * Reads a model file from a stream, which it leaves open.
     *
     * @param in the bytes, at most 100 MB
     * @param name what messages call the file
     * @return the model
     * @throws InputException if the stream cannot be read or is not a model file
     */
    public static Model read(InputStream in, String name) {
        return ModelReader.read(in, name);
    }

    /**
     * Reads the text of a model file.
     *
     * @param yaml the text
     * @return the model
     * @throws InputException if it is not a model file
     */
    public static Model parse(String yaml) {
        return read(new ByteArrayInputStream(yaml.getBytes(StandardCharsets.UTF_8)), "model");
    }

    /**
     * {@return the text of a model file that reads back to an equal model}
     *
     * @throws InputException if a node has a generator of the caller's own
     */
    public String toYaml() {
        return ModelWriter.write(this);
    }
    /** {@return the same model file as JSON} */
    public String toJson() {
        return ModelJson.write(this);
    }

    /** {@return a builder that starts from this model} */
    public Builder toBuilder() {
        Builder builder = new Builder()
                .variables(variables)
                .frailty(frailty)
                .stdf(stdf)
                .flip(flip)
                .margins(margins);
        builder.perYear = perYear;
        builder.fitted = fitted;
        builder.origin = origin;
        return builder;
    }

    /** {@return the names of the variables, in the order of the columns} A template may have none. */
    public List<String> variables() {
        return variables;
    }

    /** {@return the root of the frailty tree, or empty for a model without a frailty} */
    public Optional<Node> frailty() {
        return Optional.ofNullable(frailty);
    }

    /** {@return the root of the stdf tree, or empty for a (nested) Archimedean copula} */
    public Optional<Node> stdf() {
        return Optional.ofNullable(stdf);
    }

    /** {@return the variables for which 1 − U is used} */
    public List<String> flip() {
        return flip;
    }

    /** {@return the margins by variable; the others are uniform} */
    public Map<String, Margin> margins() {
        return margins;
    }

    /** {@return how many rows a year has, if that is known} */
    public OptionalDouble perYear() {
        return perYear;
    }

    /** {@return what its fit knew, if the model was fitted} */
    public Optional<Fitted> fitted() {
        return Optional.ofNullable(fitted);
    }

    /**
     * {@return {@code file:line} for messages, or an empty string if the model came from no file}
     *
     * @param key the key at fault; the first line serves if there is no such key
     */
    public String location(String key) {
        return origin.of(key);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Model that
                && variables.equals(that.variables)
                && Objects.equals(frailty, that.frailty)
                && Objects.equals(stdf, that.stdf)
                && flip.equals(that.flip)
                && margins.equals(that.margins)
                && perYear.equals(that.perYear)
                && Objects.equals(fitted, that.fitted);
    }

    @Override
    public int hashCode() {
        return Objects.hash(variables, frailty, stdf, flip, margins, perYear, fitted);
    }

    @Override
    public String toString() {
        return "Model" + variables + " frailty " + frailty + " stdf " + stdf + " flip " + flip + " margins " + margins;
    }

    /** Collects the parts of a model. It is mutable, and belongs to one thread. */
    public static final class Builder {
        private List<String> variables = List.of();
        private @Nullable Node frailty;
        private @Nullable Node stdf;
        private List<String> flip = List.of();
        private final Map<String, Margin> margins = new LinkedHashMap<>();
        private OptionalDouble perYear = OptionalDouble.empty();
        private @Nullable Fitted fitted;
        Origin origin = Origin.NONE;

        private Builder() {}

        /**
         * Sets the variables.
         *
         * @param names their names, in the order of the columns
         * @return this builder
         */
        public Builder variables(String... names) {
            return variables(List.of(names));
        }

        /**
         * Sets the variables.
         *
         * @param names their names, in the order of the columns
         * @return this builder
         */
        public Builder variables(List<String> names) {
            variables = List.copyOf(names);
            return this;
        }

        /**
         * Sets the variables to u1, u2 and so on.
         *
         * @param count how many
         * @return this builder
         */
        public Builder variables(int count) {
            requireCount(count, origin.of("variables"));
            return variables(
                    IntStream.rangeClosed(1, count).mapToObj(j -> "u" + j).toList());
        }

        /**
         * Sets the frailty tree.
         *
         * @param root its root, or null for none
         * @return this builder
         */
        public Builder frailty(@Nullable Node root) {
            frailty = root;
            return this;
        }

        /**
         * Sets the stdf tree.
         *
         * @param root its root, or null for none
         * @return this builder
         */
        public Builder stdf(@Nullable Node root) {
            stdf = root;
            return this;
        }

        /**
         * Sets the variables for which 1 − U is used.
         *
         * @param names their names
         * @return this builder
         */
        public Builder flip(String... names) {
            return flip(List.of(names));
        }

        /**
         * Sets the variables for which 1 − U is used.
         *
         * @param names their names
         * @return this builder
         */
        public Builder flip(List<String> names) {
            flip = List.copyOf(names);
            return this;
        }

        /**
         * Sets one margin.
         *
         * @param variable its variable
         * @param margin its distribution
         * @return this builder
         */
        public Builder margin(String variable, Margin margin) {
            margins.put(variable, margin);
            return this;
        }

        /**
         * Replaces all margins.
         *
         * @param byVariable the new ones
         * @return this builder
         */
        public Builder margins(Map<String, Margin> byVariable) {
            margins.clear();
            margins.putAll(byVariable);
            return this;
        }

        /**
         * Sets how many rows a year has, which puts return periods and amounts in years.
         *
         * @param rows a positive number, such as 365.25 for days or the mean number of claims
         * @return this builder
         */
        public Builder perYear(double rows) {
            perYear = OptionalDouble.of(checkedPerYear(rows, origin.of("per-year")));
            return this;
        }

        /**
         * Sets what the model's fit knew.
         *
         * @param known that, or null for nothing
         * @return this builder
         */
        public Builder fitted(@Nullable Fitted known) {
            fitted = known;
            return this;
        }

        /**
         * {@return the model}
         *
         * @throws InputException if a name is empty or repeated, or there are over 10,000
         */
        public Model build() {
            return new Model(this);
        }
    }
}
