package org.archimax.internal.risk;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.risk.Contribution;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.TailRisk;

/**
 * The value at risk and the expected shortfall of some weighted sums, with the contributions of their variables and
 * sectors. One pass finds the quantiles and a second the moments in the tails.
 */
final class Allocation {
    /** The range of a discrete variable is measured between the quantiles this far from 0 and 1. */
    private static final double OUTERMOST = 1e-9;

    private final List<String> names;
    private final List<Sector> sectors;
    private final List<int[]> sectorColumns;

    /** −1 for the lower tail, which is the upper tail of the negated sum. */
    private final double sign;

    /** The median of each variable. */
    private final double[] centres;

    /**
     * The range of each variable that has an atom at its median, and so may have one value in all the rows of a tail.
     */
    private final double[] ranges;

    /**
     * The figures of one sum.
     *
     * @param unreached the variables that had one value in all the rows of some tail
     */
    record Figures(List<TailRisk> levels, Estimate mean, List<Quantile> quantiles, Set<String> unreached) {}

    Allocation(CompiledModel model, RiskOptions options) {
        names = model.names;
        sectors = Sector.of(model.describe());
        sectorColumns = sectors.stream()
                .map(sector ->
                        sector.variables().stream().mapToInt(model::index).toArray())
                .toList();
        sign = options.lowerTail() ? -1 : 1;
        centres = new double[model.dimension];
        ranges = new double[model.dimension];
        DoubleUnaryOperator value = options.revalues() ? Math::expm1 : x -> x;
        for (int j = 0; j < model.dimension; j++) {
            MarginDistribution margin = model.margins[j];
            double median = margin == null ? 0.5 : margin.quantile(0.5);
            centres[j] = value.applyAsDouble(median);
            if (margin != null && margin.mass(median) > 0) {
                ranges[j] = value.applyAsDouble(margin.quantile(1 - OUTERMOST))
                        - value.applyAsDouble(margin.quantile(OUTERMOST));
            }
        }
    }

    /** The figures for each of some weightings, whose signs are those for the upper tail. */
    List<Figures> of(List<double[]> weightings, SampleSource source, double[] levels, long rows) {
        // Each weighting is followed by its sectors, each of which is also a sum of its own.
        int stride = 1 + sectors.size();
        List<WeightedSum> sums = new ArrayList<>();
        for (double[] weights : weightings) {
            sums.add(WeightedSum.of(weights, Vectors.indices(weights.length)));
            sectorColumns.forEach(columns -> sums.add(WeightedSum.of(weights, columns)));
        }
        List<List<Quantile>> quantiles = QuantilePass.find(source, sums, levels, rows);
        List<TailPass> passes = Vectors.list(sums.size(), s -> {
            List<WeightedSum> parts = s % stride > 0
                    ? List.of()
                    : Stream.concat(
                                    Vectors.list(names.size(), j -> WeightedSum.of(weightings.get(s / stride), j))
                                            .stream(),
                                    sums.subList(s + 1, s + stride).stream())
                            .toList();
            return new TailPass(sums.get(s), parts, centres, quantiles.get(s));
        });
        List<TailPass.Result> results = source.reduceAll(passes, rows);
        return Vectors.list(
                weightings.size(),
                w -> figures(passes.get(w * stride), results.subList(w * stride, (w + 1) * stride), levels, rows));
    }

    /** Takes the result of the whole sum, and then that of each sector. */
    private Figures figures(TailPass pass, List<TailPass.Result> results, double[] levels, long rows) {
        Set<String> unreached = new LinkedHashSet<>();
        List<TailRisk> figures = new ArrayList<>();
        int d = names.size();
        for (int k = 0; k < levels.length; k++) {
            TailMoments tail = results.get(0).levels().get(k);
            List<Contribution> variables = new ArrayList<>();
            for (int j = 0; j < d; j++) {
                variables.add(contribution(
                        new Sector(Optional.empty(), List.of(names.get(j))),
                        pass.parts().get(j),
                        j,
                        tail,
                        rows,
                        Optional.empty()));
                if (range(pass.parts().get(j)) > 0
                        && tail.isConstantInTail(j)
                        && Math.abs(tail.overTail(j, rows).value()) == 0) {
                    unreached.add(names.get(j));
                }
            }
            List<Contribution> ofSectors = new ArrayList<>();
            for (int s = 0; s < sectors.size(); s++) {
                TailRisk alone = total(levels[k], results.get(1 + s).levels().get(k), rows, List.of(), List.of());
                ofSectors.add(
                        contribution(sectors.get(s), pass.parts().get(d + s), d + s, tail, rows, Optional.of(alone)));
            }
            figures.add(total(levels[k], tail, rows, variables, ofSectors));
        }
        return new Figures(figures, shifted(pass.mean(results.get(0), rows), 0, 0), pass.quantiles(), unreached);
    }

    private TailRisk total(
            double level, TailMoments tail, long rows, List<Contribution> variables, List<Contribution> ofSectors) {
        Quantile quantile = tail.quantile();
        if (!Double.isFinite(quantile.value())) {
            throw new InputException("importance sampling cannot estimate a level as low as " + Decimal.of(level)
                    + " from these rows. Use RiskOptions.withImportance(NO)");
        }
        return new TailRisk(
                level,
                shifted(new Estimate(0, quantile.standardError()), quantile.value(), 0),
                shifted(tail.overTail(tail.beyond().excess, rows), quantile.value(), 0),
                variables,
                ofSectors);
    }

    /** Rows that all agree do not make a contribution exact, so its error is then what one other row would add. */
    private Contribution contribution(
            Sector sector, WeightedSum part, int index, TailMoments tail, long rows, Optional<TailRisk> alone) {
        double centre = part.at(centres);
        return new Contribution(
                sector.variables(),
                shifted(
                        tail.overTail(index, rows),
                        centre,
                        tail.isConstantInTail(index) ? range(part) / tail.effectiveTailRows() : 0),
                shifted(
                        tail.atQuantile(index),
                        centre,
                        tail.near().isConstant(index)
                                ? range(part) / tail.near().effectiveRows()
                                : 0),
                sector.name(),
                alone);
    }

    /** The most that one discrete variable can change a part. */
    private double range(WeightedSum part) {
        return IntStream.range(0, part.columns().length)
                .mapToDouble(k -> Math.abs(part.weights()[k]) * ranges[part.columns()[k]])
                .max()
                .orElse(0);
    }

    /** An estimate plus an offset, with the sign that the caller's sum has. Adding 0 turns −0 into 0. */
    private Estimate shifted(Estimate estimate, double offset, double leastError) {
        return new Estimate(sign * (estimate.value() + offset) + 0, Math.max(leastError, estimate.standardError()));
    }
}
