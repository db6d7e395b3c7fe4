package org.archimax.internal.risk;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.fault.InputException;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.sampling.TailProposal;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;
import org.archimax.result.Method;
import org.archimax.risk.Importance;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.PortfolioRisk;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;

/** Answers a question about the tails of a weighted sum, and of the portfolios that it names. */
public final class RiskOfSum {
    static final int FEWEST_TAIL_ROWS = 10;

    /**
     * Importance sampling is considered for a tail of at most this probability. Plain rows serve well for wider ones.
     */
    private static final double RARE = 1e-3;

    /** The rows of the trial that measures what importance sampling gains. */
    private static final long TRIAL_ROWS = 16_384;

    /**
     * A row then takes up to twice as long, and the figures at other levels lose, so the variance must fall by this
     * factor.
     */
    private static final double LEAST_GAIN = 4;

    private final CompiledModel model;
    private final RiskOptions options;
    private final double[] levels;
    private final Allocation allocation;

    /** The weights of the sum and then of each portfolio, negated for the lower tail. */
    private final List<double[]> weightings = new ArrayList<>();

    /** Makes the samples of the model, and of independent variables with its margins. */
    @FunctionalInterface
    public interface Samples {
        /** A plain sample, or with a proposal an importance sample. */
        SampleSource of(boolean independent, Optional<TailProposal> proposal);
    }

    /** Checks a question against a model. */
    public RiskOfSum(CompiledModel model, RiskOptions options) {
        this.model = model;
        this.options = options;
        levels = Doubles.toArray(options.levels());
        allocation = new Allocation(model, options);
        weightings.add(weights(options.weights(), 1));
        options.portfolios().values().forEach(holdings -> weightings.add(weights(holdings, 0)));
    }

    private double[] weights(Map<String, Double> given, double otherwise) {
        for (String name : Iterables.filter(given.keySet(), name -> !model.names.contains(name))) {
            throw InputErrors.unknownVariable("", name, model.names);
        }
        double sign = options.lowerTail() ? -1 : 1;
        return Vectors.of(model.dimension, j -> sign * given.getOrDefault(model.name(j), otherwise) + 0);
    }

    /** The figures of observed rows. A level that too few of them reach is left out. */
    public RiskReport observed(SampleSource data) {
        SampleSource source = valued(data);
        double[] reached = Arrays.stream(levels)
                .filter(level -> plainTailRows(level) >= FEWEST_TAIL_ROWS)
                .toArray();
        List<TailRisk> figures = allocation
                .of(weightings.subList(0, 1), source, reached, options.rows())
                .get(0)
                .levels();
        return new RiskReport(figures, List.of(), List.of(), layers(source).get(0), List.of());
    }

    /**
     * Answers the question.
     *
     * @param sampling how the rows are drawn
     * @param obstacle why importance sampling is not possible, if so
     */
    public RiskReport report(Samples samples, Method sampling, Supplier<Optional<String>> obstacle) {
        Optional<TailProposal> proposal = proposal(samples, obstacle);
        if (proposal.isEmpty() || options.rows() < FEWEST_TAIL_ROWS) {
            Arrays.stream(levels).forEach(level -> requireRows(level, plainTailRows(level)));
        }
        SampleSource own = valued(samples.of(false, proposal));
        SampleSource independent = valued(samples.of(true, proposal));
        List<Allocation.Figures> figures = allocation.of(weightings, own, levels, options.rows());
        if (proposal.isPresent()) {
            for (int k = 0; k < levels.length; k++) {
                requireRows(levels[k], figures.get(0).quantiles().get(k).effectiveRows(options.rows()));
            }
        }
        List<Allocation.Figures> ifIndependent = allocation.of(weightings, independent, levels, options.rows());
        List<List<LayerRisk>> layers = layers(own);
        List<List<LayerRisk>> layersIfIndependent = layers(independent);
        double resolution =
                options.rows() * proposal.map(TailProposal::oversampling).orElse(1.0);

        BiFunction<Integer, List<PortfolioRisk>, RiskReport> report = (w, portfolios) -> {
            List<String> warnings = new ArrayList<>(w == 0 ? ofMissingWeights() : List.of());
            warnings.addAll(new RiskWarnings(
                            model,
                            options,
                            weightings.get(w),
                            resolution,
                            figures.get(w),
                            ifIndependent.get(w),
                            layers.get(w))
                    .warnings);
            if (sampling.kind() == Method.Kind.APPROXIMATE) {
                warnings.add("the draws are approximate: " + sampling.description());
            }
            return new RiskReport(
                    figures.get(w).levels(),
                    ifIndependent.get(w).levels(),
                    warnings,
                    layers.get(w),
                    layersIfIndependent.get(w),
                    Optional.of(figures.get(w).mean()),
                    portfolios,
                    proposal.isPresent());
        };
        List<String> portfolios = List.copyOf(options.portfolios().keySet());
        return report.apply(
                0,
                Vectors.list(
                        portfolios.size(), p -> new PortfolioRisk(portfolios.get(p), report.apply(p + 1, List.of()))));
    }

    private Optional<TailProposal> proposal(Samples samples, Supplier<Optional<String>> obstacle) {
        double highest = Doubles.max(levels);
        boolean rare = 1 - highest <= RARE * (1 + 1e-9);
        boolean anyWeight = weightings.stream().flatMapToDouble(Arrays::stream).anyMatch(weight -> weight != 0);
        if (!anyWeight || options.importance() == Importance.NO || (options.importance() == Importance.AUTO && !rare)) {
            return Optional.empty();
        }
        TailProposal proposal = TailProposal.of(weightings, 1 - highest);
        if (options.importance() == Importance.YES) {
            obstacle.get().ifPresent(reason -> {
                throw new InputException("importance sampling is not possible here: " + reason
                        + ". Use RiskOptions.withImportance(AUTO)");
            });
            return Optional.of(proposal);
        }
        return Optional.of(proposal)
                .filter(any -> obstacle.get().isEmpty()
                        && gain(samples.of(false, Optional.of(proposal)), highest) >= LEAST_GAIN);
    }

    /**
     * The factor by which an importance sample lowers the variance of the value at risk, as a geometric mean over the
     * sums.
     */
    private double gain(SampleSource source, double level) {
        return StatUtils.geometricMean(
                QuantilePass.find(valued(source), sums(), new double[] {level}, TRIAL_ROWS).stream()
                        .mapToDouble(quantiles -> quantiles.get(0).gain(TRIAL_ROWS))
                        .toArray());
    }

    private SampleSource valued(SampleSource source) {
        return options.revalues() ? source.revalued() : source;
    }

    private List<WeightedSum> sums() {
        return weightings.stream()
                .map(weights -> WeightedSum.of(weights, Vectors.indices(weights.length)))
                .toList();
    }

    private List<List<LayerRisk>> layers(SampleSource source) {
        return Layers.of(options.layers(), model.names, sums(), source, options.rows());
    }

    private List<String> ofMissingWeights() {
        List<String> missing = model.names.stream()
                .filter(name -> !options.weights().containsKey(name))
                .toList();
        return missing.isEmpty() || options.weights().isEmpty()
                ? List.of()
                : List.of("some variables have weights, and " + Names.list(missing)
                        + (missing.size() == 1 ? " has none, so it weighs 1" : " have none, so they weigh 1")
                        + ". To leave a variable out of the sum, give it the weight 0");
    }

    /** The factor keeps rounding from making 10 rows into 9.999. */
    private double plainTailRows(double level) {
        return options.rows() * Math.min(level, 1 - level) * (1 + 1e-9);
    }

    private void requireRows(double level, double tailRows) {
        if (tailRows < FEWEST_TAIL_ROWS) {
            double share = tailRows > 0 ? tailRows / options.rows() : Math.min(level, 1 - level);
            throw new InputException("too few simulated rows reach the tail: at level " + Decimal.of(level)
                    + " it holds "
                    + Decimal.rounded(Math.max(0, tailRows), 2) + " of " + options.rows() + " rows. Simulate at least "
                    + Decimal.rounded(RiskWarnings.FEW_TAIL_ROWS / share, 2));
        }
    }
}
