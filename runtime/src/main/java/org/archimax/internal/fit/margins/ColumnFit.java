package org.archimax.internal.fit.margins;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.archimax.api.Parameter;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.EmpiricalDistribution;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.TruncatedMargin;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Margin;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Decimal;

/** Fits the margin of one column, in a family that is given or chosen. It belongs to one thread. */
final class ColumnFit {
    /** The name that asks for a choice of family. */
    static final String AUTO = "auto";
    /** With fitted parameters, a true family has a larger Anderson–Darling statistic in at most 1% of columns (Stephens 1974). */
    private static final double MISFIT = 2;
    /** In a column of counts with one value this frequent, a density is no stand-in for a probability. */
    private static final double COARSE_COUNTS = 0.1;

    private final String name;
    private final ColumnCells cells;
    private final IntFunction<String> locations;
    private final Optional<double[]> rowLimits;
    private final FitOptions options;
    private final List<MarginProvider> plugins;
    private final Margin given;

    ColumnFit(PreparedData data, int j, Margin stated, List<MarginProvider> plugins, FitOptions options) {
        int[] rows = data.knownRows(j);
        cells = data.column(j);
        name = cells.name();
        locations = i -> data.table.location(rows[i]) + ", column " + Names.quote(name) + ": " + cells.cell(i) + " ";
        rowLimits = data.table.truncation(name).map(all -> ArrayPicks.of(all, rows));
        given = rowLimits
                .filter(any -> !stated.parameters().has(MarginFamily.TRUNCATION))
                .map(all -> stated.with(MarginFamily.TRUNCATION, Doubles.min(all)))
                .orElse(stated);
        this.plugins = plugins;
        this.options = options;
    }

    private double limit(int i) {
        return rowLimits.isPresent()
                ? rowLimits.get()[i]
                : given.parameters().has(MarginFamily.TRUNCATION)
                        ? given.parameters().get(MarginFamily.TRUNCATION)
                        : Double.NEGATIVE_INFINITY;
    }

    private boolean limitsVary() {
        return rowLimits.filter(all -> Doubles.min(all) < Doubles.max(all)).isPresent();
    }

    FittedMargins.One fit() {
        return given.family().equals(AUTO) ? chosen() : fit(given);
    }

    private FittedMargins.One fit(Margin margin) {
        MarginFamily family = MarginFamily.of(name, margin, plugins);
        requireInside(family);
        if (family.provider.isEmpty()) {
            if (limitsVary()) {
                throw new InputException(
                        "the truncation of " + Names.quote(name)
                                + " varies by row, which an empirical margin cannot allow for. Give it a parametric family, or auto");
            }
            return new EmpiricalMarginFit(cells, margin, family, options).fit();
        }
        if (family.parameters.stream().map(Parameter::name).allMatch(margin.parameters()::has)) {
            return new FittedMargins.One(margin, List.of(), List.of(), List.of());
        }
        ParametricMarginFit found = search(family);
        if (Double.isInfinite(found.value)) {
            int row = found.impossibleRow();
            throw new InputException(
                    locations.apply(row) + (family.isDiscrete() ? "is not a count that" : "is a value that") + " a "
                            + family.key + " margin " + (family.isDiscrete() ? "can" : "cannot")
                            + " take. Correct it, or choose another family"
                            + (cells.upper()[row] == 0 ? "; an empirical one keeps zeros as an atom" : ""));
        }
        return completed(margin, family, found);
    }

    private ParametricMarginFit search(MarginFamily family) {
        return new ParametricMarginFit(new MarginLikelihood(cells, this::limit, family), given.parameters());
    }

    private FittedMargins.One completed(Margin template, MarginFamily family, ParametricMarginFit found) {
        List<FittedParameter> estimates = found.estimates();
        Margin margin = template;
        for (FittedParameter parameter : estimates) {
            margin = margin.with(parameter.name(), parameter.estimate());
        }
        List<String> warnings = new ArrayList<>();
        missedAtom(family, found).ifPresent(warnings::add);
        if (!found.converged) {
            warnings.add("the search for the margin of " + Names.quote(name)
                    + " did not converge. Choose another family, or fix a parameter");
        }
        if (limitsVary()) {
            warnings.add(
                    "the margin of " + Names.quote(name)
                            + " allows for each row's truncation, and is saved with the smallest. The copula is fitted to the ranks of the recorded values");
        }
        return new FittedMargins.One(margin, estimates, warnings, List.of());
    }

    /** The family with the lowest BIC, unless the column's distribution rejects it. */
    private FittedMargins.One chosen() {
        MarginFamily.of(name, FittedMargins.inFamily(MarginFamily.EMPIRICAL.key, given), plugins);
        requireInside(MarginFamily.EMPIRICAL);
        EmpiricalDistribution law = cells.distribution();
        boolean counts = cells.areWhole() && law.right[0] >= 0 && 2 * law.size() <= law.total;
        boolean coarse = counts && Doubles.max(law.repeats) >= COARSE_COUNTS * law.total;
        List<Map.Entry<MarginFamily, ParametricMarginFit>> ranked = MarginFamily.all(plugins).stream()
                .filter(family -> family.provider.isPresent() && (family.isDiscrete() ? counts : !coarse))
                .filter(family -> family.minimum(given.parameters()) < family.maximum(given.parameters()))
                .map(family -> Map.entry(family, search(family)))
                .filter(entry -> Double.isFinite(entry.getValue().value))
                .sorted(Comparator.comparingDouble(entry -> entry.getValue().bic()))
                .toList();
        if (ranked.isEmpty()
                || (!limitsVary()
                        && misfits(law, ranked.get(0).getKey(), ranked.get(0).getValue()))) {
            MarginFamily fallback =
                    EmpiricalMarginFit.affordsTails(cells) ? MarginFamily.EMPIRICAL_GPD : MarginFamily.EMPIRICAL;
            return fit(FittedMargins.inFamily(fallback.key, given))
                    .beside(ranked.stream().map(entry -> entry.getKey().key).findFirst(), OptionalDouble.empty());
        }
        MarginFamily family = ranked.get(0).getKey();
        ParametricMarginFit best = ranked.get(0).getValue();
        return completed(FittedMargins.inFamily(family.key, given), family, best)
                .beside(
                        ranked.stream().skip(1).map(entry -> entry.getKey().key).findFirst(),
                        ranked.stream()
                                .skip(1)
                                .mapToDouble(entry -> entry.getValue().bic() - best.bic())
                                .findFirst());
    }

    /** A² = n Σ (G − F)² / (G (1 − G)) ΔG, where G is the column's distribution and F the family's, both at the middle of each step. */
    private boolean misfits(EmpiricalDistribution law, MarginFamily family, ParametricMarginFit found) {
        MarginDistribution whole = family.create(found.best);
        MarginDistribution fitted = Double.isFinite(limit(0)) ? new TruncatedMargin(whole, limit(0)) : whole;
        double seen = IntStream.range(0, cells.size())
                .filter(i -> Double.isFinite(cells.upper()[i] - cells.lower()[i]))
                .mapToDouble(i -> cells.weights().values[i])
                .sum();
        double statistic = seen
                * IntStream.range(0, law.size())
                        .mapToDouble(k -> {
                            double observed = (law.below[k] + law.below[k + 1]) / 2;
                            double gap = observed - (fitted.below(law.left[k]) + fitted.cdf(law.right[k])) / 2;
                            return law.mass(k) == 0 ? 0 : law.mass(k) * gap * gap / (observed * (1 - observed));
                        })
                        .sum();
        return statistic > MISFIT || missedAtom(family, found).isPresent();
    }

    /** A warning if a continuous family has no atom where the column has a pile of equal values. */
    private Optional<String> missedAtom(MarginFamily family, ParametricMarginFit found) {
        EmpiricalDistribution law = cells.distribution();
        MarginDistribution fitted = family.create(found.best);
        return IntStream.of(0, law.size() - 1)
                .filter(k -> EmpiricalMarginFit.isPile(law, k) && fitted.mass(law.left[k]) == 0)
                .mapToObj(k -> Decimal.rounded(100 * law.mass(k), 2) + "% of " + Names.quote(name) + " is exactly "
                        + Decimal.of(law.left[k]) + ", which a " + family.key
                        + " margin never gives. State it as the margin's " + (k == 0 ? "minimum" : "maximum")
                        + ", or use an empirical margin")
                .findFirst();
    }

    /** Refuses the first cell that lies outside the stated bounds, or not above its truncation. */
    private void requireInside(MarginFamily family) {
        double minimum = family.minimum(given.parameters());
        double maximum = family.maximum(given.parameters());
        for (int i = 0; i < cells.size(); i++) {
            Cell cell = cells.cell(i);
            if (cell.upper() <= limit(i)) {
                throw new InputException(locations.apply(i) + "is not above its truncation of " + Decimal.of(limit(i))
                        + ", so it could not have been recorded. Correct the value, or lower the truncation");
            }
            if (cell.upper() < minimum) {
                throw new InputException(locations.apply(i) + "lies below the margin's minimum of "
                        + Decimal.of(minimum) + ". Correct the value or the minimum");
            }
            if (cell.lower() > maximum || (cell.lower() == maximum && cell.upper() == Double.POSITIVE_INFINITY)) {
                throw new InputException(locations.apply(i) + "lies above the margin's maximum of "
                        + Decimal.of(maximum) + ". Correct the value or the maximum");
            }
        }
    }
}
