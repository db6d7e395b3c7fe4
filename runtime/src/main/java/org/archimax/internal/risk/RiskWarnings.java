package org.archimax.internal.risk;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.model.Fitted;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.RiskOptions;
import org.jspecify.annotations.Nullable;

/** What the caller should know about the risk figures of one weighting, whose signs are those for the upper tail. */
final class RiskWarnings {
    /** With fewer rows in a tail, the estimate of a standard error is itself rough. */
    static final int FEW_TAIL_ROWS = 100;

    final List<String> warnings = new ArrayList<>();

    private final Model model;
    private final List<String> names;
    private final @Nullable MarginDistribution[] margins;
    private final RiskOptions options;
    private final double[] weights;

    /** The size of a plain sample that reaches as far into the tail of each variable. */
    private final double resolution;

    RiskWarnings(
            CompiledModel compiled,
            RiskOptions options,
            double[] weights,
            double resolution,
            Allocation.Figures figures,
            Allocation.Figures ifIndependent,
            List<LayerRisk> layers) {
        this.model = compiled.describe();
        this.names = compiled.names;
        this.margins = compiled.margins;
        this.options = options;
        this.weights = weights;
        this.resolution = resolution;
        warnings.addAll(compiled.repairs());
        model.fitted().ifPresent(fitted -> ofFit(fitted, layers));
        ofRows(figures, ifIndependent, layers);
        ofMargins();
    }

    private void ofFit(Fitted fitted, List<LayerRisk> layers) {
        Map<String, Fitted.Side> summed = new LinkedHashMap<>();
        for (int j : Vectors.where(weights.length, k -> weights[k] != 0)) {
            summed.put(names.get(j), weights[j] > 0 ? Fitted.Side.UPPER : Fitted.Side.LOWER);
        }
        Set<Fitted.Side> sides = Set.copyOf(summed.values());
        double lowest = DoubleStream.concat(
                        options.levels().stream().mapToDouble(Double::doubleValue),
                        layers.stream().mapToDouble(layer -> 1 - layer.reached().value()))
                .min()
                .orElseThrow();
        if (summed.size() > 1) {
            warnings.addAll(fitted.about(summed.keySet())
                    .warnings(sides.size() == 1 ? sides.iterator().next() : Fitted.Side.ALL, lowest));
        }
        warnings.addAll(fitted.doubtsAbout(summed));
        if (fitted.logReturns() && !options.revalues()) {
            warnings.add(
                    "the model was fitted to log returns, and the sum adds them as if they were money. RiskOptions.withRevaluation gives the sum of w (exp(x) - 1)");
        }
    }

    private void ofRows(Allocation.Figures figures, Allocation.Figures ifIndependent, List<LayerRisk> layers) {
        for (LayerRisk layer : layers) {
            if (layer.reached().value()
                    < Math.sqrt(FEW_TAIL_ROWS) * layer.reached().standardError()) {
                warnings.add("fewer than " + FEW_TAIL_ROWS + " rows reach the layer " + layer.layer()
                        + ", so its figures and their errors are rough. Simulate more rows");
            }
        }
        for (int k = 0; k < figures.levels().size(); k++) {
            double level = figures.levels().get(k).level();
            long rows = tailRows(figures, k);
            if (rows < FEW_TAIL_ROWS) {
                warnings.add("only " + rows + " rows reach the tail at level " + Decimal.of(level)
                        + ", so the figures and their errors are rough. Simulate more rows");
            } else if (tailRows(ifIndependent, k) < FEW_TAIL_ROWS) {
                warnings.add("if the variables were independent, only " + tailRows(ifIndependent, k)
                        + " rows would reach the tail at level " + Decimal.of(level)
                        + ", so the figures for that case and their errors are rough. Simulate more rows");
            }
            if (level < 0.5) {
                warnings.add("level " + Decimal.of(level)
                        + " makes most rows part of the tail. The worst 1% is level 0.99, in the lower tail too");
            }
        }
        note(
                j -> figures.unreached().contains(names.get(j)),
                " stayed at their medians in every row of a tail, so their contributions may be too low. Their errors are what one other row would add. Simulate more rows");
    }

    /** The number of equally weighted rows that the tail at one of the levels is worth. */
    private long tailRows(Allocation.Figures figures, int level) {
        return Math.round(figures.quantiles().get(level).effectiveRows(options.rows()));
    }

    private void ofMargins() {
        note(j -> margins[j] == null, " have no margin, and count as uniform on (0, 1)");
        note(
                j -> tailIndex(j) >= 1,
                " have an infinite mean, so the true expected shortfall is infinite and its estimate meaningless");
        note(
                j -> tailIndex(j) >= 0.5 && tailIndex(j) < 1,
                " have an infinite variance, so the shortfall's standard error is too small");
        note(
                j -> tailIndex(j) < 0.5 && tailIndexAtLastRows(j) >= 0.5,
                " are so skewed that rows rarer than any simulated carry most of the variance. The shortfall is probably too low, and its standard error too small. Simulate many more rows");
        note(
                j -> margins[j] != null
                        && stopsAtRecord(Objects.requireNonNull(model.margins().get(names.get(j))), weights[j] > 0),
                " have empirical margins, which never pass the record. For far levels, fit the margins as empirical-gpd");
    }

    /** After revaluation, a variable is at least −1, and has no mean if its log return has a Pareto tail. */
    private double tailIndex(int j) {
        MarginDistribution margin = margins[j];
        double index = margin == null ? 0 : margin.tailIndex(weights[j] > 0);
        return !options.revalues() ? index : weights[j] > 0 && index > 0 ? Double.POSITIVE_INFINITY : 0;
    }

    /**
     * The index of the Pareto tail that a margin resembles where the sample ends: from its tenth largest row to the
     * largest of a sample ten times as long.
     */
    private double tailIndexAtLastRows(int j) {
        MarginDistribution margin = margins[j];
        if (margin == null || (options.revalues() && weights[j] < 0)) {
            return 0;
        }
        DoubleUnaryOperator excess =
                share -> Math.abs(margin.quantile(weights[j] > 0 ? 1 - share : share) - margin.quantile(0.5));
        double seen = excess.applyAsDouble(Math.min(0.25, 10.0 / resolution));
        return seen > 0 ? Math.log(excess.applyAsDouble(Math.max(1e-15, 0.1 / resolution)) / seen) / Math.log(100) : 0;
    }

    private void note(IntPredicate applies, String text) {
        List<String> affected = IntStream.range(0, weights.length)
                .filter(j -> weights[j] != 0 && applies.test(j))
                .mapToObj(names::get)
                .toList();
        if (!affected.isEmpty()) {
            warnings.add((affected.size() == weights.length ? "all variables" : "the variables " + Names.list(affected))
                    + text);
        }
    }

    /** Whether a margin ends at the record on one side for want of a tail, and not because of a known bound. */
    private static boolean stopsAtRecord(Margin margin, boolean upper) {
        return margin.family().equals(MarginFamily.EMPIRICAL.key)
                && !margin.parameters().has(upper ? MarginFamily.MAXIMUM : MarginFamily.MINIMUM);
    }
}
