package org.archimax.internal.fit.margins;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.MarginFit;
import org.archimax.fit.Observations;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.margins.families.StatedMoments;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Fitted;
import org.archimax.model.Margin;
import org.archimax.numerics.Vectors;

/**
 * The margins of a fit, each from all the known cells of its own column, with their estimated parameters and how they
 * were chosen.
 */
public final class FittedMargins {
    /** The name of the family that stands for no margin. */
    private static final String UNIFORM = "uniform";

    public final Map<String, Margin> byName = new LinkedHashMap<>();

    public final List<MarginFit> choices = new ArrayList<>();
    public final List<String> warnings = new ArrayList<>();
    private final List<ColumnFit> fits;
    private final Workers workers;

    /** Completes the margins that a template or the options name, and fits the default family to the other columns. */
    public FittedMargins(
            PreparedData data, Map<String, Margin> ofTemplate, Catalog catalog, FitOptions options, Workers workers) {
        List<Margin> given = stated(data.table, ofTemplate, catalog, options);
        int[] columns = Vectors.where(given.size(), j -> !given.get(j).family().equals(UNIFORM));
        IntFunction<ColumnFit> fit = k -> new ColumnFit(data, columns[k], given.get(columns[k]), catalog, options);
        this.workers = workers.quiet();
        fits = workers.map("fitting margins", columns.length, fit);
        for (ColumnFit one : fits) {
            byName.put(one.name, one.margin);
            choices.add(new MarginFit(one.name, one.margin.family(), one.tails, one.runnerUp, one.lead));

            warnings.addAll(one.warnings);
        }
    }

    /** The estimates with their errors and intervals, which take time. */
    public List<FittedParameter> parameters() {
        return ofEach(ColumnFit::parameters);
    }

    /** The tails that end close to the data without need. Finding them takes time. */
    public List<Fitted.Doubt> doubts() {
        return ofEach(ColumnFit::doubts);
    }

    private <T> List<T> ofEach(Function<ColumnFit, List<T>> some) {
        return workers.map("", fits.size(), k -> some.apply(fits.get(k))).stream()
                .flatMap(List::stream)
                .toList();
    }

    /** The margin that is asked for each column. */
    private static List<Margin> stated(
            Observations table, Map<String, Margin> ofTemplate, Catalog catalog, FitOptions options) {
        Map<String, Margin> named = options.namedMargins();
        for (String name : Iterables.concat(named.keySet(), options.thresholds().keySet())) {
            if (!table.names().contains(name)) {
                throw InputErrors.unknownVariable("", name, table.names());
            } else if (named.containsKey(name) && ofTemplate.containsKey(name)) {
                throw new InputException("both the template and the options give the margin of " + Names.quote(name)
                        + ". State it once");
            }
        }
        List<String> withTails = List.of(MarginFamily.EMPIRICAL_GPD.key, ColumnFit.AUTO);
        List<Margin> given = new ArrayList<>();
        for (String name : table.names()) {
            Margin margin = StatedMoments.resolved(
                    name,
                    named.getOrDefault(name, ofTemplate.getOrDefault(name, Margin.of(options.margins()))),
                    catalog.margins().all());
            boolean bounded = !margin.parameters().names().isEmpty()
                    || table.truncation(name).isPresent();
            if (options.thresholds().containsKey(name) && !withTails.contains(margin.family())) {
                throw new InputException(Names.quote(name) + " has a threshold, but its margin is " + margin.family()
                        + ". Choose empirical-gpd");
            } else if (margin.family().equals(UNIFORM) && bounded) {
                throw new InputException(Names.quote(name) + " has bounds but no margin. Give it a family");
            }
            given.add(margin);
        }
        if (options.thresholdLevel().isPresent()
                && Collections.disjoint(withTails, Lists.transform(given, Margin::family))) {
            throw new InputException(
                    "a threshold is where a Pareto tail starts, and no margin has one. Choose the margins empirical-gpd");
        }
        return given;
    }

    static FittedParameter renamed(FittedParameter parameter, String prefix) {
        return new FittedParameter(
                prefix + parameter.name(),
                parameter.estimate(),
                parameter.standardError(),
                parameter.atBoundary(),
                parameter.lower(),
                parameter.upper());
    }

    /** A margin of some family that takes only the bounds, the truncation and one more key from another. */
    static Margin withLimitsOf(Margin margin, String family, String alsoKept) {
        Margin other = Margin.of(family);
        for (String key : margin.parameters().names()) {
            boolean kept = MarginFamily.LIMITS.contains(key) || key.equals(alsoKept);
            other = kept ? other.with(key, margin.parameters().get(key)) : other;
        }
        return other;
    }

    /**
     * A margin with only its family, its limits and the start of its support, so that a fit estimates the rest again.
     */
    public static Margin freed(String variable, Margin stated, Catalog catalog) {
        Margin margin =
                StatedMoments.resolved(variable, stated, catalog.margins().all());
        MarginFamily family =
                MarginFamily.of(variable, margin, catalog.margins().all());
        String start = family.provider.flatMap(MarginProvider::supportStart).orElse("");
        return withLimitsOf(margin, margin.family(), start);
    }
}
