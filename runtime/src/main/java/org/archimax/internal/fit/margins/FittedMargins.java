package org.archimax.internal.fit.margins;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.MarginFit;
import org.archimax.fit.Observations;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Margin;

/** The margins of a fit, each from all the known cells of its own column, with their estimated parameters and how they were chosen. */
public record FittedMargins(Map<String, Margin> byName, List<FittedParameter> parameters, List<MarginFit> choices) {
    /** The name of the family that stands for no margin. */
    private static final String UNIFORM = "uniform";

    /** One column's margin, with its parameters under their keys, and what the user should know. */
    record One(
            Margin margin,
            List<FittedParameter> parameters,
            List<String> warnings,
            List<MarginFit.Tail> tails,
            Optional<String> runnerUp,
            OptionalDouble lead) {
        One(Margin margin, List<FittedParameter> parameters, List<String> warnings, List<MarginFit.Tail> tails) {
            this(margin, parameters, warnings, tails, Optional.empty(), OptionalDouble.empty());
        }

        One beside(Optional<String> other, OptionalDouble by) {
            return new One(margin, parameters, warnings, tails, other, by);
        }
    }

    /** Completes the margins that a template or the options name, and fits the default family to the other columns. */
    public static FittedMargins of(
            PreparedData data,
            Map<String, Margin> ofTemplate,
            List<MarginProvider> plugins,
            FitOptions options,
            Workers workers,
            Consumer<String> warnings) {
        List<String> all = data.table.names();
        Map<String, Margin> given = stated(data.table, ofTemplate, options);
        int[] columns = IntStream.range(0, all.size())
                .filter(j -> given.containsKey(all.get(j)))
                .toArray();
        List<One> fitted = workers.map(
                "fitting margins",
                columns.length,
                k -> new ColumnFit(
                                data,
                                columns[k],
                                Objects.requireNonNull(given.get(all.get(columns[k]))),
                                plugins,
                                options)
                        .fit());
        FittedMargins margins = new FittedMargins(new LinkedHashMap<>(), new ArrayList<>(), new ArrayList<>());
        for (int k = 0; k < columns.length; k++) {
            String name = all.get(columns[k]);
            One one = fitted.get(k);
            margins.byName.put(name, one.margin);
            margins.choices.add(new MarginFit(name, one.margin.family(), one.tails, one.runnerUp, one.lead));
            one.parameters.forEach(parameter -> margins.parameters.add(renamed(parameter, "margins." + name + ".")));
            one.warnings.forEach(warnings);
        }
        return margins;
    }

    /** The margin that is asked for each column that has one. */
    private static Map<String, Margin> stated(Observations table, Map<String, Margin> ofTemplate, FitOptions options) {
        Map<String, Margin> given = new HashMap<>(ofTemplate);
        for (String name : Iterables.concat(
                options.namedMargins().keySet(), options.thresholds().keySet())) {
            if (!table.names().contains(name)) {
                throw InputErrors.unknownVariable("", name, table.names());
            }
        }
        options.namedMargins().forEach((name, margin) -> {
            if (given.put(name, margin) != null) {
                throw new InputException("both the template and the options give the margin of " + Names.quote(name)
                        + ". State it once");
            }
        });
        Predicate<String> mayHaveTails =
                family -> family.equals(MarginFamily.EMPIRICAL_GPD.key) || family.equals(ColumnFit.AUTO);
        for (String name : table.names()) {
            Margin margin = given.computeIfAbsent(name, any -> Margin.of(options.margins()));
            if (options.thresholds().containsKey(name) && !mayHaveTails.test(margin.family())) {
                throw new InputException(Names.quote(name) + " has a threshold, but its margin is " + margin.family()
                        + ". Choose empirical-gpd");
            }
            if (margin.family().equals(UNIFORM)
                    && (!margin.parameters().names().isEmpty()
                            || table.truncation(name).isPresent())) {
                throw new InputException(Names.quote(name) + " has bounds but no margin. Give it a family");
            }
        }
        if (options.thresholdLevel().isPresent()
                && given.values().stream().map(Margin::family).noneMatch(mayHaveTails)) {
            throw new InputException(
                    "a threshold is where a Pareto tail starts, and no margin has one. Choose the margins empirical-gpd");
        }
        given.values().removeIf(margin -> margin.family().equals(UNIFORM));
        return given;
    }

    /** A parameter with a prefix before its name. */
    static FittedParameter renamed(FittedParameter parameter, String prefix) {
        return new FittedParameter(
                prefix + parameter.name(), parameter.estimate(), parameter.standardError(), parameter.atBoundary());
    }

    private static Margin keeping(String family, Margin margin, Predicate<String> kept) {
        Margin other = Margin.of(family);
        for (String key : margin.parameters().names()) {
            other = kept.test(key) ? other.with(key, margin.parameters().get(key)) : other;
        }
        return other;
    }

    /** A margin of another family, with the same bounds, truncation and step. */
    static Margin inFamily(String family, Margin margin) {
        return keeping(family, margin, key -> MarginFamily.LIMITS.contains(key) || key.equals(MarginFamily.STEP));
    }

    /** A margin with only its family, its limits and the start of its support, so that a fit estimates the rest again. */
    public static Margin freed(String variable, Margin margin, List<MarginProvider> plugins) {
        Optional<String> start =
                MarginFamily.of(variable, margin, plugins).provider.flatMap(MarginProvider::supportStart);
        return keeping(
                margin.family(), margin, key -> MarginFamily.LIMITS.contains(key) || start.equals(Optional.of(key)));
    }
}
