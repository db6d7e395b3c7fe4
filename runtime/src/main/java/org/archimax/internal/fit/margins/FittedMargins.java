package org.archimax.internal.fit.margins;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.EmpiricalDistribution;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.MarginFamily;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Margin;
import org.archimax.numerics.Decimal;

/** The margins of a fit, each from all the known cells of its own column, and their estimated parameters. */
public record FittedMargins(Map<String, Margin> byName, List<FittedParameter> parameters) {
    /** The name of the family that stands for no margin. */
    private static final String UNIFORM = "uniform";

    /** One column's margin, with its parameters under their keys, and what the user should know. */
    record One(Margin margin, List<FittedParameter> parameters, List<String> warnings) {}

    /** Completes the margins that a template or the options name, and fits the default family to the other columns. */
    public static FittedMargins of(
            PreparedData data,
            Map<String, Margin> ofTemplate,
            List<MarginProvider> plugins,
            FitOptions options,
            Workers workers,
            Consumer<String> warnings) {
        List<String> all = data.table.names();
        Map<String, Margin> given = new HashMap<>(ofTemplate);
        options.namedMargins().forEach((name, margin) -> {
            if (!all.contains(name)) {
                throw InputErrors.unknownVariable("", name, all);
            }
            if (margin.family().equals(UNIFORM) && !margin.parameters().names().isEmpty()) {
                throw new InputException(Names.quote(name) + " has bounds but no margin. Give it a family");
            }
            if (given.put(name, margin) != null) {
                throw new InputException("both the template and the options give the margin of " + Names.quote(name)
                        + ". State it once");
            }
        });
        int[] columns = IntStream.range(0, all.size())
                .filter(j -> !given.getOrDefault(all.get(j), Margin.of(options.margins()))
                        .family()
                        .equals(UNIFORM))
                .toArray();
        List<One> fitted = workers.map(
                "fitting margins",
                columns.length,
                k -> fit(
                        data,
                        columns[k],
                        given.getOrDefault(all.get(columns[k]), Margin.of(options.margins())),
                        plugins));
        FittedMargins margins = new FittedMargins(new LinkedHashMap<>(), new ArrayList<>());
        for (int k = 0; k < columns.length; k++) {
            String name = all.get(columns[k]);
            margins.byName.put(name, fitted.get(k).margin);
            fitted.get(k)
                    .parameters
                    .forEach(parameter -> margins.parameters.add(renamed(parameter, "margins." + name + ".")));
            fitted.get(k).warnings.forEach(warnings);
        }
        return margins;
    }

    /** A parameter with a prefix before its name. */
    static FittedParameter renamed(FittedParameter parameter, String prefix) {
        return new FittedParameter(
                prefix + parameter.name(), parameter.estimate(), parameter.standardError(), parameter.atBoundary());
    }

    /**
     * A margin with only its family, its bounds and the start of its support, so that a fit estimates the rest again.
     */
    public static Margin freed(String variable, Margin margin, List<MarginProvider> plugins) {
        MarginFamily family = MarginFamily.of(variable, margin, plugins);
        Margin freed = Margin.of(margin.family());
        for (String key : margin.parameters().names()) {
            boolean kept = key.equals(MarginFamily.MINIMUM)
                    || key.equals(MarginFamily.MAXIMUM)
                    || MarginStarts.isEdge(family, key);
            freed = kept ? freed.with(key, margin.parameters().get(key)) : freed;
        }
        return freed;
    }

    private static One fit(PreparedData data, int j, Margin given, List<MarginProvider> plugins) {
        ColumnCells cells = data.column(j);
        MarginFamily family = MarginFamily.of(cells.name(), given, plugins);
        requireInside(data.table, j, family, given.parameters());
        if (family.hasKnots()) {
            return new EmpiricalMarginFit(cells, given, family).fit();
        }
        if (family.parameters().stream().allMatch(given.parameters()::has)) {
            return new One(given, List.of(), List.of());
        }
        List<FittedParameter> estimates = new MarginLikelihood(cells, family, given.parameters()).maximise();
        Margin margin = given;
        for (FittedParameter parameter : estimates) {
            margin = margin.with(parameter.name(), parameter.estimate());
        }
        return new One(
                margin,
                estimates,
                family.isDiscrete()
                        ? List.of()
                        : missedAtom(cells, family, margin).stream().toList());
    }

    /** A warning if a continuous family has no atom where the column has a pile of equal values. */
    private static Optional<String> missedAtom(ColumnCells cells, MarginFamily family, Margin margin) {
        EmpiricalDistribution law = cells.distribution();
        MarginDistribution fitted = family.create(margin.parameters());
        return IntStream.of(0, law.size() - 1)
                .filter(k -> EmpiricalMarginFit.isPile(law, k) && fitted.mass(law.left[k]) == 0)
                .mapToObj(k -> Decimal.rounded(100 * law.mass(k), 2) + "% of " + Names.quote(cells.name())
                        + " is exactly " + Decimal.of(law.left[k]) + ", which a " + family.key()
                        + " margin never gives. State it as the margin's " + (k == 0 ? "minimum" : "maximum")
                        + ", or use an empirical margin")
                .findFirst();
    }

    /** Refuses the first cell that lies outside the stated bounds, or that a discrete family cannot take. */
    private static void requireInside(Observations table, int j, MarginFamily family, Parameters given) {
        double minimum = family.minimum(given);
        double maximum = family.maximum(given);
        for (int i = 0; i < table.rows(); i++) {
            Cell cell = table.cell(i, j);
            String fault = "";
            if (cell.upper() < minimum
                    || cell.lower() > maximum
                    || (cell.lower() == maximum && cell.upper() == Double.POSITIVE_INFINITY && !cell.isMissing())) {
                fault = cell.upper() < minimum
                        ? "lies below the margin's minimum of " + Decimal.of(minimum)
                                + ". Correct the value or the minimum"
                        : "lies above the margin's maximum of " + Decimal.of(maximum)
                                + ". Correct the value or the maximum";
            } else if (cell.isValue()
                    && family.isDiscrete()
                    && (cell.lower() < 0
                            || cell.lower() != Math.rint(cell.lower())
                            || (family.equals(MarginFamily.BERNOULLI) && cell.lower() > 1))) {
                fault = "is not " + (family.equals(MarginFamily.BERNOULLI) ? "0 or 1" : "a count") + ", as a "
                        + family.key() + " margin needs. Correct it, or choose another family";
            }
            if (!fault.isEmpty()) {
                throw new InputException(table.location(i) + ", column "
                        + Names.quote(table.names().get(j)) + ": " + cell + " " + fault);
            }
        }
    }
}
