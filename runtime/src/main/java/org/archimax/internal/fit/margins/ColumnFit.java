package org.archimax.internal.fit.margins;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.archimax.api.Parameter;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.MarginFit;
import org.archimax.fit.MarginMethod;
import org.archimax.fit.Observations;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.EmpiricalDistribution;
import org.archimax.internal.fit.data.PreparedData;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.TruncatedMargin;
import org.archimax.internal.margins.families.FrequencyFamily;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.Names;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Fitted;
import org.archimax.model.Margin;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;

/** The margin of one column, in a family that is given or chosen, as its fit completes it. It belongs to one thread. */
final class ColumnFit {
    /** The name that asks for a choice of family. */
    static final String AUTO = "auto";

    /**
     * With fitted parameters, a true family has a larger Anderson–Darling statistic in at most 1% of columns (Stephens
     * 1974).
     */
    private static final double MISFIT = 2;

    /** In a column of counts with one value this frequent, a continuous family cannot approximate the probabilities. */
    private static final double COARSE_COUNTS = 0.1;

    final String name;
    final ColumnCells cells;
    final EmpiricalDistribution law;
    final FitOptions options;
    /** The estimates with their errors, and the doubts about the tails. They take time, and a refit needs neither. */
    private final List<Supplier<List<FittedParameter>>> estimates = new ArrayList<>();

    private final List<Supplier<Optional<Fitted.Doubt>>> doubts = new ArrayList<>();

    final List<String> warnings = new ArrayList<>();
    final List<MarginFit.Tail> tails = new ArrayList<>();
    Margin margin;

    /** After a choice of family, the next best, and by how much its BIC is higher. */
    Optional<String> runnerUp = Optional.empty();

    OptionalDouble lead = OptionalDouble.empty();
    private final IntFunction<String> locations;
    private final List<MarginProvider> plugins;

    /** For each cell, the limit above which it had to lie to be recorded, or −∞. */
    private final double[] limits;

    private final boolean limitsVary;

    ColumnFit(PreparedData data, int j, Margin stated, Catalog catalog, FitOptions options) {
        Observations table = data.table;
        IntPredicate known =
                i -> data.weights.values[i] > 0 && !table.cell(i, j).isMissing();
        int[] rows = Vectors.where(table.rows(), known);
        cells = ColumnCells.of(table, j, rows, data.weights);
        law = cells.distribution();
        name = cells.name();
        locations =
                i -> table.location(rows[i]) + ", column " + Names.quote(name) + ": " + table.cell(rows[i], j) + " ";
        boolean states = stated.parameters().has(MarginFamily.TRUNCATION);
        double limit = states ? stated.parameters().get(MarginFamily.TRUNCATION) : Double.NEGATIVE_INFINITY;
        Optional<double[]> byRow = table.truncation(name);
        limits = Vectors.of(rows.length, k -> byRow.isPresent() ? byRow.get()[rows[k]] : limit);
        limitsVary = Doubles.min(limits) < Doubles.max(limits);
        margin = states || byRow.isEmpty() ? stated : stated.with(MarginFamily.TRUNCATION, Doubles.min(limits));
        plugins = catalog.margins().all();
        this.options = options;
        fit();
    }

    private void fit() {
        boolean auto = margin.family().equals(AUTO);
        if (auto) {
            changeFamily(MarginFamily.EMPIRICAL);
        }
        MarginFamily family = MarginFamily.of(name, margin, plugins);
        requireInside(family);
        if (auto) {
            choose();
        } else if (family.provider.isEmpty()) {
            fitEmpirical(family);
        } else if (!Iterables.all(
                family.parameters, parameter -> margin.parameters().has(parameter.name()))) {
            complete(new ParametricMarginFit(cells, limits, family, margin.parameters()));
        }
    }

    void changeFamily(MarginFamily family) {
        margin = FittedMargins.withLimitsOf(margin, family.key, MarginFamily.STEP);
    }

    /**
     * Takes the estimates that the margin lacks, with a prefix to their keys. A Pareto tail's location is not among
     * them.
     */
    void add(MarginEstimates found, String prefix) {
        List<String> known = Lists.transform(MarginFamily.of(name, margin, plugins).parameters, Parameter::name);
        for (String key : found.values().names()) {
            if (known.contains(prefix + key) || key.equals(MarginFamily.ATOM.name())) {
                margin = margin.with(prefix + key, found.values().get(key));
            }
        }
        estimates.add(() -> Lists.transform(
                found.parameters(), one -> FittedMargins.renamed(one, "margins." + name + "." + prefix)));
    }

    List<FittedParameter> parameters() {
        return estimates.stream().flatMap(some -> some.get().stream()).toList();
    }

    List<Fitted.Doubt> doubts() {
        return doubts.stream().flatMap(doubt -> doubt.get().stream()).toList();
    }

    /** The estimates by the method that the options ask for, and with a shape of at least 0 if they require that. */
    MarginEstimates asAsked(ParametricMarginFit likelihood) {
        Optional<FrequencyFamily> family = likelihood.family.asFrequencyFamily();
        MarginEstimates found = likelihood;
        if (options.marginMethod() == MarginMethod.L_MOMENTS && family.isPresent()) {
            ColumnCells own = likelihood.cells;
            if ((Double.isFinite(Doubles.max(limits)) && own.equals(cells))
                    || Vectors.any(
                            own.size(),
                            i -> Double.isInfinite(own.upper()[i] - own.lower()[i])
                                    || own.upper()[i] == likelihood.family.maximum(likelihood.fixed))) {
                throw new InputException("L-moments cannot allow for the censoring, the cap or the truncation of "
                        + Names.quote(name) + ". Fit its margin by likelihood");
            }
            found = new LMomentFit(family.get(), own, likelihood.fixed);
        }
        return options.unboundedTails() && hasEstimatedEnd(likelihood, found) ? found.withShapeZero() : found;
    }

    private static boolean hasEstimatedEnd(ParametricMarginFit likelihood, MarginEstimates found) {
        return likelihood
                .family
                .asFrequencyFamily()
                .map(FrequencyFamily::shape)
                .filter(shape -> !likelihood.fixed.has(shape) && found.values().get(shape) < 0)
                .isPresent();
    }

    /** Notes a {@link BoundedTail}. The function turns the values that were fitted into those of the column. */
    void checkEnd(ParametricMarginFit likelihood, MarginEstimates found, boolean upper, DoubleUnaryOperator toColumn) {
        if (!hasEstimatedEnd(likelihood, found)
                || margin.parameters().has(upper ? MarginFamily.MAXIMUM : MarginFamily.MINIMUM)) {
            return;
        }
        doubts.add(() -> BoundedTail.doubtfulEnd(likelihood, found.values()).stream()
                .mapToObj(
                        end -> Fitted.Doubt.ofMargins(
                                upper ? Fitted.Side.UPPER : Fitted.Side.LOWER,
                                List.of(name),
                                "the fitted " + (upper ? "upper" : "lower") + " tail of " + Names.quote(name)
                                        + " ends at "
                                        + Decimal.rounded(toColumn.applyAsDouble(end), 4)
                                        + ", close to the data, although a tail without an end"
                                        + " fits about as well. The model gives probability 0 to anything beyond. Fit with FitOptions.withUnboundedTails to require a shape of at least 0"))
                .findAny());
    }

    private void fitEmpirical(MarginFamily family) {
        if (limitsVary) {
            throw new InputException(
                    "the truncation of " + Names.quote(name)
                            + " varies by row, which an empirical margin cannot allow for. Give it a parametric family, or auto");
        }
        new EmpiricalMarginFit(this, family).fit();
    }

    private void complete(ParametricMarginFit found) {
        if (Double.isInfinite(found.value)) {
            int row = found.impossibleRow();
            String fault = found.family.isDiscrete()
                    ? "is not a count that a %s margin can"
                    : "is a value that a %s margin cannot";
            throw new InputException(locations.apply(row) + fault.formatted(found.family.key)
                    + " take. Correct it, or choose another family"
                    + (cells.upper()[row] == 0 && law.left[0] == 0 ? ". A minimum of 0 makes the zeros an atom" : ""));
        }
        MarginEstimates asked = asAsked(found);
        add(asked, "");
        checkEnd(found, asked, true, x -> x);
        missedAtom(found).ifPresent(warnings::add);
        if (options.marginMethod() == MarginMethod.L_MOMENTS) {
            warnOfLMoments(found, asked);
        } else if (!found.converged) {
            warnings.add("the search for the margin of " + Names.quote(name)
                    + " did not converge. Choose another family, or fix a parameter");
        }
        if (limitsVary) {
            warnings.add(
                    "the margin of " + Names.quote(name) + " allows for each row's truncation, and is saved with the"
                            + " smallest. The copula is fitted to the ranks of the recorded values");
        }
    }

    private void warnOfLMoments(ParametricMarginFit likelihood, MarginEstimates found) {
        MarginDistribution fitted = likelihood.family.create(found.values());
        if (likelihood.family.asFrequencyFamily().isEmpty()) {
            warnings.add("a " + likelihood.family.key + " margin has no estimator by L-moments, so " + Names.quote(name)
                    + " was fitted by likelihood");
        } else if (fitted.quantile(0) > law.right[0] || fitted.quantile(1) < law.left[law.size() - 1]) {
            warnings.add("the margin that L-moments give " + Names.quote(name) + " runs from "
                    + Decimal.rounded(fitted.quantile(0), 4) + " to " + Decimal.rounded(fitted.quantile(1), 4)
                    + ", which leaves out some of the data");
        }
    }

    /** Takes the family with the lowest BIC, unless the column's distribution rejects it. */
    private void choose() {
        boolean counts = cells.areWhole() && law.right[0] >= 0 && 2 * law.size() <= law.total;
        boolean coarse = counts && Doubles.max(law.repeats) >= COARSE_COUNTS * law.total;
        List<ParametricMarginFit> ranked = MarginFamily.all(plugins).stream()
                .filter(family -> family.provider.isPresent() && (family.isDiscrete() ? counts : !coarse))
                .filter(family -> family.minimum(margin.parameters()) < family.maximum(margin.parameters()))
                .map(family -> new ParametricMarginFit(cells, limits, family, margin.parameters()))
                .filter(found -> Double.isFinite(found.value))
                .sorted(Comparator.comparingDouble(ParametricMarginFit::bic))
                .toList();
        boolean rejected = ranked.isEmpty() || (!limitsVary && misfits(ranked.get(0)));
        runnerUp = ranked.stream().skip(rejected ? 0 : 1).findFirst().map(found -> found.family.key);
        if (rejected) {
            changeFamily(EmpiricalMarginFit.affordsTails(cells) ? MarginFamily.EMPIRICAL_GPD : MarginFamily.EMPIRICAL);
            fitEmpirical(MarginFamily.of(name, margin, plugins));
        } else {
            lead = runnerUp.isEmpty()
                    ? lead
                    : OptionalDouble.of(ranked.get(1).bic() - ranked.get(0).bic());
            changeFamily(ranked.get(0).family);
            complete(ranked.get(0));
        }
    }

    /**
     * A² = n Σ (G − F)² / (G (1 − G)) ΔG, where G is the column's distribution and F the family's, both at the middle
     * of each step.
     */
    private boolean misfits(ParametricMarginFit found) {
        MarginDistribution fitted =
                Double.isFinite(limits[0]) ? new TruncatedMargin(found.law(), limits[0]) : found.law();
        double seen = cells.weights()
                .sum(Vectors.of(cells.size(), i -> Double.isFinite(cells.upper()[i] - cells.lower()[i]) ? 1 : 0));
        double distance = Vectors.sum(law.size(), k -> {
            double observed = (law.below[k] + law.below[k + 1]) / 2;
            double gap = observed - (fitted.below(law.left[k]) + fitted.cdf(law.right[k])) / 2;
            return law.mass(k) == 0 ? 0 : law.mass(k) * gap * gap / (observed * (1 - observed));
        });
        return seen * distance > MISFIT || missedAtom(found).isPresent();
    }

    /** A warning if a continuous family has no atom where the column has a pile of equal values. */
    private Optional<String> missedAtom(ParametricMarginFit found) {
        return Stream.of(0, law.size() - 1)
                .filter(k -> EmpiricalMarginFit.isPile(law, k) && found.law().mass(law.left[k]) == 0)
                .map(k -> Decimal.rounded(100 * law.mass(k), 2) + "% of " + Names.quote(name) + " is exactly "
                        + Decimal.of(law.left[k]) + ", which a " + found.family.key + " margin never gives. State "
                        + Decimal.of(law.left[k]) + " as the margin's " + (k == 0 ? "minimum" : "maximum")
                        + ", or use an empirical margin")
                .findFirst();
    }

    /** Refuses the first cell that lies outside the stated bounds, or not above its truncation. */
    private void requireInside(MarginFamily family) {
        double minimum = family.minimum(margin.parameters());
        double maximum = family.maximum(margin.parameters());
        for (int i = 0; i < cells.size(); i++) {
            double upper = cells.upper()[i];
            if (upper <= limits[i]) {
                throw new InputException(locations.apply(i) + "is not above its truncation of " + Decimal.of(limits[i])
                        + ", so it could not have been recorded. Correct the value, or lower the truncation");
            } else if (upper < minimum) {
                throw new InputException(locations.apply(i) + "lies below the margin's minimum of "
                        + Decimal.of(minimum) + ". Correct the value or the minimum");
            } else if (cells.lower()[i] > maximum || (cells.lower()[i] == maximum && Double.isInfinite(upper))) {
                throw new InputException(locations.apply(i) + "lies above the margin's maximum of "
                        + Decimal.of(maximum) + ". Correct the value or the maximum");
            }
        }
    }
}
