package org.archimax.internal.risk;

import com.google.common.primitives.Doubles;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.model.Fitted;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.risk.Contribution;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;
import org.jspecify.annotations.Nullable;

/**
 * Value at risk and expected shortfall of a weighted sum: one sweep finds the quantiles, and a second the tail means.
 */
public final class RiskOfSum {
    static final int FEWEST_TAIL_ROWS = 10;
    private static final int FEW_TAIL_ROWS = 100;

    private final Model model;
    private final List<String> names;
    private final @Nullable MarginDistribution[] margins;
    private final RiskOptions options;
    private final double[] levels;
    /** −1 for the lower tail, which is the upper tail of the negated sum. */
    private final double sign;

    private final double[] weights;
    private final List<List<String>> sectors;

    /** Checks a question against a model. */
    public RiskOfSum(CompiledModel compiled, RiskOptions options) {
        this.model = compiled.describe();
        this.names = compiled.names;
        this.margins = compiled.margins;
        this.options = options;
        levels = options.levels().stream().mapToDouble(Double::doubleValue).toArray();
        sign = options.lowerTail() ? -1 : 1;
        weights = new double[names.size()];
        Arrays.fill(weights, sign);
        options.weights().forEach((name, weight) -> weights[index(name)] = sign * weight);
        sectors = sectors();
    }

    /** The figures of observed rows. A level that too few of them reach is left out. */
    public RiskReport observed(SampleSource data) {
        return new RiskReport(
                figures(
                        data,
                        Arrays.stream(levels)
                                .filter(level -> tailRows(level) >= FEWEST_TAIL_ROWS)
                                .toArray()),
                List.of(),
                List.of(),
                layers(data),
                List.of());
    }

    private List<LayerRisk> layers(SampleSource source) {
        return Layers.of(options.layers(), names, weights, source, options.rows());
    }

    private void requireRows() {
        for (double level : levels) {
            if (tailRows(level) < FEWEST_TAIL_ROWS) {
                throw new InputException(
                        "too few simulated rows reach the tail: at level " + Decimal.of(level) + " it holds "
                                + Decimal.rounded(Math.max(0, tailRows(level)), 2) + " of " + options.rows()
                                + " rows. Simulate at least "
                                + Decimal.rounded(FEW_TAIL_ROWS / Math.min(level, 1 - level), 2));
            }
        }
    }

    private int index(String name) {
        int index = names.indexOf(name);
        if (index < 0) {
            throw InputErrors.unknownVariable("", name, names);
        }
        return index;
    }

    private double tailRows(double level) {
        return options.rows() * Math.min(level, 1 - level) * (1 + 1e-9);
    }

    private List<List<String>> sectors() {
        Map<Set<String>, List<String>> distinct = new LinkedHashMap<>();
        Stream.concat(model.frailty().stream(), model.stdf().stream())
                .flatMap(root -> root.children().stream())
                .map(Node::allVariables)
                .forEach(sector -> distinct.putIfAbsent(Set.copyOf(sector), sector));
        return List.copyOf(distinct.values());
    }

    /** Answers the question, given a way to sweep the sample of any model. */
    public RiskReport report(Function<Model, SampleSource> scenarios, Method sampling) {
        Model independent =
                model.toBuilder().frailty(null).stdf(null).flip(List.of()).build();
        requireRows();
        List<LayerRisk> layers = layers(scenarios.apply(model));
        return new RiskReport(
                figures(scenarios.apply(model), levels),
                figures(scenarios.apply(independent), levels),
                warnings(sampling, layers),
                layers,
                layers(scenarios.apply(independent)));
    }

    private List<TailRisk> figures(SampleSource scenarios, double[] levels) {
        if (levels.length == 0) {
            return List.of();
        }
        long n = options.rows();
        long[][] ranks = new long[levels.length][];
        for (int k = 0; k < levels.length; k++) {
            long rank = new BigDecimal(Decimal.of(levels[k]))
                    .multiply(BigDecimal.valueOf(n))
                    .setScale(0, java.math.RoundingMode.CEILING)
                    .longValue();
            long reach = (long) Math.ceil(2 * Math.sqrt(n * levels[k] * (1 - levels[k])));
            ranks[k] = new long[] {rank - reach, rank, rank + reach};
        }
        double[][] windows = QuantilePass.orderStatistics(scenarios, weights, levels, n, ranks);
        double[] centres = Arrays.stream(margins)
                .mapToDouble(margin -> margin == null ? 0.5 : margin.quantile(0.5))
                .toArray();
        ShortfallPass pass = new ShortfallPass(
                weights,
                centres,
                sectors.stream()
                        .map(sector -> sector.stream().mapToInt(this::index).toArray())
                        .toArray(int[][]::new),
                windows);
        double[] offsets = new double[pass.parts() + 1];
        pass.parts(j -> centres[j], offsets);
        double[][][] sums = scenarios.reduce(pass, n);
        List<TailRisk> figures = new ArrayList<>();
        for (int k = 0; k < levels.length; k++) {
            double level = levels[k];
            double[][] own = sums[k];
            double spread = Math.sqrt(n * level * (1 - level)) / (double) (ranks[k][2] - ranks[k][0]);
            IntFunction<Estimate> part = c -> tailMean(own, c, n * (1 - level), offsets[c]);
            int d = weights.length;
            figures.add(new TailRisk(
                    level,
                    new Estimate(sign * windows[k][1] + 0, (windows[k][2] - windows[k][0]) * spread),
                    part.apply(pass.parts() - 1),
                    IntStream.range(0, d)
                            .mapToObj(j -> new Contribution(List.of(names.get(j)), part.apply(j)))
                            .toList(),
                    IntStream.range(0, sectors.size())
                            .mapToObj(s -> new Contribution(sectors.get(s), part.apply(d + s)))
                            .toList()));
        }
        return figures;
    }

    /**
     * The mean of one part over the tail. Rows at the quantile itself count as much as is needed to fill the tail's
     * share (Acerbi and Tasche 2002). The error comes from each row's influence, (X − E[X | S = VaR]) 1{S &gt; VaR},
     * which allows for the error of the quantile.
     */
    private Estimate tailMean(double[][] sums, int part, double tailRows, double offset) {
        int count = sums[0].length - 1;
        double beyond = sums[ShortfallPass.BEYOND][count];
        double sum = sums[ShortfallPass.BEYOND][part];
        double atQuantile = sums[ShortfallPass.AT][part] / sums[ShortfallPass.AT][count];
        double near = sums[ShortfallPass.NEAR][part] / sums[ShortfallPass.NEAR][count];
        double excess = sum - beyond * near;
        double squares = sums[ShortfallPass.SQUARES][part] - 2 * near * sum + beyond * near * near;
        double mean = (sum + (tailRows - beyond) * atQuantile) / tailRows;
        return new Estimate(
                sign * (mean + offset) + 0,
                Math.sqrt(Math.max(0, squares - excess * excess / options.rows())) / tailRows);
    }

    private List<String> warnings(Method sampling, List<LayerRisk> layers) {
        List<String> warnings = new ArrayList<>();
        List<String> summed = IntStream.range(0, weights.length)
                .filter(j -> weights[j] != 0)
                .mapToObj(names::get)
                .toList();
        Fitted.Side side = Doubles.min(weights) >= 0
                ? Fitted.Side.UPPER
                : Doubles.max(weights) <= 0 ? Fitted.Side.LOWER : Fitted.Side.ALL;
        double lowest = DoubleStream.concat(
                        Arrays.stream(levels),
                        layers.stream().mapToDouble(layer -> 1 - layer.reached().value()))
                .min()
                .orElseThrow();
        model.fitted()
                .filter(any -> summed.size() > 1)
                .ifPresent(fitted -> warnings.addAll(fitted.about(summed).warnings(side, lowest)));
        for (LayerRisk layer : layers) {
            if (layer.reached().value() * options.rows() < FEW_TAIL_ROWS) {
                warnings.add("fewer than " + FEW_TAIL_ROWS + " rows reach the layer " + layer.layer()
                        + ", so its figures and their errors are rough. Simulate more rows");
            }
        }
        if (sampling.kind() == Method.Kind.APPROXIMATE) {
            warnings.add("the draws are approximate: " + sampling.description());
        }
        for (double level : levels) {
            if (tailRows(level) < FEW_TAIL_ROWS) {
                warnings.add("only " + Math.round(tailRows(level)) + " rows reach the tail at level "
                        + Decimal.of(level) + ", so the figures and their errors are rough. Simulate more rows");
            }
            if (level < 0.5) {
                warnings.add("level " + Decimal.of(level)
                        + " makes most rows part of the tail. The worst 1% is level 0.99, in the lower tail too");
            }
        }
        note(warnings, j -> margins[j] == null, " have no margin, and count as uniform on (0, 1)");
        note(
                warnings,
                j -> tailIndex(j) >= 1,
                " have an infinite mean, so the true expected shortfall is infinite and its estimate meaningless");
        note(
                warnings,
                j -> tailIndex(j) >= 0.5 && tailIndex(j) < 1,
                " have an infinite variance, so the shortfall's standard error is too small");
        note(
                warnings,
                j -> tailIndex(j) < 0.5 && tailIndexAtLastRows(j) >= 0.5,
                " are so skewed that rows rarer than any simulated carry most of the variance. The shortfall is probably too low, and its standard error too small. Simulate many more rows");
        note(
                warnings,
                j -> margins[j] != null
                        && stopsAtRecord(Objects.requireNonNull(model.margins().get(names.get(j))), weights[j] > 0),
                " have empirical margins, which never pass the record. For far levels, fit the margins as empirical-gpd");
        return warnings;
    }

    private double tailIndex(int j) {
        MarginDistribution margin = margins[j];
        return margin == null ? 0 : margin.tailIndex(weights[j] > 0);
    }

    /**
     * The index of the Pareto tail that a margin resembles where the sample ends: from its tenth largest row to the
     * largest of a sample ten times as long.
     */
    private double tailIndexAtLastRows(int j) {
        MarginDistribution margin = margins[j];
        if (margin == null) {
            return 0;
        }
        DoubleUnaryOperator excess =
                share -> Math.abs(margin.quantile(weights[j] > 0 ? 1 - share : share) - margin.quantile(0.5));
        double seen = excess.applyAsDouble(Math.min(0.25, 10.0 / options.rows()));
        return seen > 0
                ? Math.log(excess.applyAsDouble(Math.max(1e-15, 0.1 / options.rows())) / seen) / Math.log(100)
                : 0;
    }

    private void note(List<String> warnings, IntPredicate applies, String text) {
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
