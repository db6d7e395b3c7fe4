package org.archimax.internal.risk;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.risk.Contribution;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.PortfolioRisk;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;

/**
 * The risk figures of quasi-random rows. Such rows are not independent, so the errors come from the spread over
 * independent scramblings.
 */
public final class ScrambledRisk {
    private static final int SCRAMBLINGS = Replicates.REPEATS;

    /** An error above this share of the plain one is within the noise of so few scramblings. */
    private static final double NO_GAIN = 0.8;

    private ScrambledRisk() {}

    /**
     * The mean of the reports for several seeds, which share the rows out evenly. The function gives the report for
     * some rows and a seed.
     */
    public static RiskReport of(RiskOptions options, Function<RiskOptions, RiskReport> report) {
        double thinnest = options.levels().stream()
                .mapToDouble(level -> Math.min(level, 1 - level))
                .min()
                .orElseThrow();
        double fewest = SCRAMBLINGS * Math.ceil(RiskOfSum.FEWEST_TAIL_ROWS / thinnest);
        if (options.rows() < fewest) {
            throw new InputException("the rows are shared among " + SCRAMBLINGS
                    + " scramblings, and too few reach the tail in each. Simulate at least " + Decimal.of(fewest));
        }
        return mean(scramblings(options).stream().map(report).toList(), options);
    }

    private static RiskReport mean(List<RiskReport> parts, RiskOptions options) {
        List<TailRisk> levels = mean(parts.stream().map(RiskReport::levels).toList(), options.rows());
        List<String> warnings = new ArrayList<>(parts.get(0).warnings());
        double plainError = parts.stream()
                        .mapToDouble(
                                part -> part.levels().get(0).expectedShortfall().standardError())
                        .average()
                        .orElseThrow()
                / Math.sqrt(SCRAMBLINGS);
        if (levels.get(0).expectedShortfall().standardError() > NO_GAIN * plainError) {
            warnings.add(
                    "quasi-random points gain nothing for this model's shortfall: its error is about that of plain draws");
        }
        return new RiskReport(
                levels,
                mean(parts.stream().map(RiskReport::independent).toList(), options.rows()),
                warnings,
                layers(parts, RiskReport::layers),
                layers(parts, RiskReport::independentLayers),
                Optional.of(mean(
                        parts.stream().map(part -> part.mean().orElseThrow()).toList())),
                Vectors.list(
                        parts.get(0).portfolios().size(),
                        p -> new PortfolioRisk(
                                parts.get(0).portfolios().get(p).name(),
                                mean(
                                        parts.stream()
                                                .map(part ->
                                                        part.portfolios().get(p).report())
                                                .toList(),
                                        options))),
                false);
    }

    /** The mean of a figure over the scramblings. If they all agree, it keeps the error that plain rows would have. */
    public static Estimate mean(List<Estimate> parts) {
        Estimate mean =
                Replicates.mean(parts.stream().mapToDouble(Estimate::value).toArray());
        return new Estimate(
                mean.value(),
                mean.isExact()
                        ? parts.get(0).standardError() / Math.sqrt(parts.size())
                        : Replicates.WIDENING * mean.standardError());
    }

    /** The questions for the single scramblings, which share the rows out evenly. */
    public static List<RiskOptions> scramblings(RiskOptions options) {
        return IntStream.range(0, SCRAMBLINGS)
                .mapToObj(k -> options.withRows((options.rows() + k) / SCRAMBLINGS)
                        .withSeed(RandomStream.light(options.seed(), k).nextLong()))
                .toList();
    }

    private static List<LayerRisk> layers(List<RiskReport> parts, Function<RiskReport, List<LayerRisk>> layers) {
        return IntStream.range(0, layers.apply(parts.get(0)).size())
                .mapToObj(k -> {
                    Function<Function<LayerRisk, Estimate>, Estimate> mean = figure -> mean(parts.stream()
                            .map(part -> figure.apply(layers.apply(part).get(k)))
                            .toList());
                    LayerRisk first = layers.apply(parts.get(0)).get(k);
                    return new LayerRisk(
                            first.layer(),
                            mean.apply(LayerRisk::expectedLoss),
                            mean.apply(LayerRisk::reached),
                            mean.apply(LayerRisk::exhausted),
                            Maps.toMap(
                                    first.variables().keySet(),
                                    name -> mean.apply(layer -> Objects.requireNonNull(
                                            layer.variables().get(name)))));
                })
                .toList();
    }

    private static List<TailRisk> mean(List<List<TailRisk>> parts, long rows) {
        return IntStream.range(0, parts.get(0).size())
                .mapToObj(k -> {
                    List<TailRisk> same =
                            parts.stream().map(part -> part.get(k)).toList();
                    double level = same.get(0).level();
                    double tailRows = (double) rows / SCRAMBLINGS * Math.min(level, 1 - level);
                    return new TailRisk(
                            level,
                            mean(same, TailRisk::valueAtRisk, tailRows),
                            mean(same, TailRisk::expectedShortfall, tailRows),
                            contributions(same, TailRisk::variables, tailRows),
                            contributions(same, TailRisk::sectors, tailRows));
                })
                .toList();
    }

    /**
     * All scramblings share the bias of a sample quantile, about half a row's worth, which their spread cannot show.
     */
    private static Estimate mean(List<TailRisk> same, Function<TailRisk, Estimate> figure, double tailRows) {
        double bias = 0.5
                * same.stream()
                        .map(figure)
                        .mapToDouble(Estimate::standardError)
                        .average()
                        .orElseThrow()
                / Math.sqrt(tailRows);
        Estimate mean = Replicates.mean(
                same.stream().map(figure).mapToDouble(Estimate::value).toArray());
        return new Estimate(mean.value(), Math.hypot(Replicates.WIDENING * mean.standardError(), bias));
    }

    private static List<Contribution> contributions(
            List<TailRisk> same, Function<TailRisk, List<Contribution>> parts, double tailRows) {
        List<Contribution> first = parts.apply(same.get(0));
        return IntStream.range(0, first.size())
                .mapToObj(c -> {
                    Function<TailRisk, Contribution> own =
                            tail -> parts.apply(tail).get(c);
                    Function<TailRisk, TailRisk> alone =
                            own.andThen(part -> part.standAlone().orElseThrow());
                    return new Contribution(
                            first.get(c).variables(),
                            mean(same, own.andThen(Contribution::shortfall), tailRows),
                            mean(same, own.andThen(Contribution::valueAtRisk), tailRows),
                            first.get(c).name(),
                            first.get(c)
                                    .standAlone()
                                    .map(one -> new TailRisk(
                                            one.level(),
                                            mean(same, alone.andThen(TailRisk::valueAtRisk), tailRows),
                                            mean(same, alone.andThen(TailRisk::expectedShortfall), tailRows),
                                            List.of(),
                                            List.of())));
                })
                .toList();
    }
}
