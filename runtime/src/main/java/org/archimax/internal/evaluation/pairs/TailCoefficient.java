package org.archimax.internal.evaluation.pairs;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Gamma;
import org.archimax.api.Effort;
import org.archimax.internal.blocks.BlockValues;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.PositiveStable;
import org.archimax.result.Estimate;

/**
 * A tail coefficient of a model with two variables, before any flip. It comes from the exponents of the generators and
 * from ℓ, and never from a finite level.
 */
final class TailCoefficient {
    /** The default relative error of a simulated coefficient. */
    private static final double TARGET = 5e-3;

    /** The number of points of the integral over the common frailty, and the reach of its sinh scale each way. */
    private static final int POINTS = 48;

    private static final double REACH = 12;

    /**
     * Further from 1 than exp(MAX_LOG_RATIO), the ratio of two arguments no longer changes x + y − ℓ over the smaller,
     * and would only cancel.
     */
    private static final double MAX_LOG_RATIO = 18;

    /** The lattice points for each value of an estimated ℓ. */
    private static final int STDF_POINTS = 4;

    private final CompiledModel pair;
    private final boolean upper;
    private final Precision precision;

    TailCoefficient(CompiledModel pair, boolean upper, Precision precision) {
        this.pair = pair;
        this.upper = upper;
        this.precision = precision;
    }

    /** In closed form, λ_U = 2 − ℓ(1, 1)^a and λ_L = ℓ(1, 1)^−b. */
    Estimate value() {
        if (!pair.closedForm()) {
            return crossed(pair.stdfBlocks.get(0));
        }
        Estimate index = TailIndex.of(pair.root, upper);
        Estimate extremal = extremalCoefficient();
        DoubleBinaryOperator coefficient = (sum, exponent) -> upper
                ? 2 - Math.pow(sum, Math.max(0, exponent))
                : sum < 1 + 1e-14 ? 1 : Math.pow(sum, -Math.max(0, exponent));
        double value = coefficient.applyAsDouble(extremal.value(), index.value());
        double byIndex = index.isExact()
                ? 0
                : coefficient.applyAsDouble(extremal.value(), index.value() - index.standardError()) - value;
        double byStdf =
                coefficient.applyAsDouble(Math.max(1, extremal.value() - extremal.standardError()), index.value())
                        - value;
        return new Estimate(Math.max(0, value), Math.hypot(byIndex, byStdf));
    }

    private Estimate extremalCoefficient() {
        if (pair.hasNoBlocks()) {
            return Estimate.exact(2);
        }
        StdfBlock block = pair.stdfBlocks.get(0);
        ToDoubleFunction<Effort> value = effort -> PairMeasures.stdf(block, 1, 1, effort);
        return block.exact()
                ? Estimate.exact(value.applyAsDouble(Replicates.UNUSED))
                : Replicates.linear(value, 1e-3, Costs.stdf(pair), precision);
    }

    /**
     * A joint extreme needs one cause: an extreme common frailty, or in the upper tail a small pair of E under ordinary
     * frailties.
     */
    private Estimate crossed(StdfBlock block) {
        List<Estimate> indices = indices();
        Predicate<Estimate> light = this::isLight;
        Estimate limit;
        if (!light.test(indices.get(0))) {
            limit = byCommonFrailty((logY, effort) -> logBothExtreme(block, logY, effort));
        } else if (!indices.stream().allMatch(light)) {
            limit = Estimate.exact(0);
        } else if (upper) {
            FrailtyDraws frailties = new FrailtyDraws(pair);
            limit = simulated(effort -> byOrdinaryFrailties(block, frailties, effort), 1);
        } else {
            limit = extremalCoefficient().value() > 1 + 1e-14 ? Estimate.exact(0) : comonotoneLowerTail();
        }
        return new Estimate(
                Math.min(1, limit.value()),
                Math.min(
                        1,
                        limit.standardError()
                                + indices.stream()
                                        .mapToDouble(Estimate::standardError)
                                        .sum()));
    }

    /** The tail indices of the common frailty, and of each variable's own. */
    List<Estimate> indices() {
        return Stream.of(pair.nodeOf[0].commonAncestor(pair.nodeOf[1]), pair.nodeOf[0], pair.nodeOf[1])
                .map(node -> TailIndex.of(node, upper))
                .toList();
    }

    /** Whether a frailty with this index is too rarely extreme to cause the tail. */
    boolean isLight(Estimate index) {
        return upper ? index.value() + index.standardError() >= 1 : Double.isInfinite(index.value());
    }

    /**
     * The coefficient under a common frailty with a heavy tail, given the log of the probability that both E lie beyond
     * some points.
     */
    Estimate byCommonFrailty(BiFunction<double[][], Effort, double[]> logBothExtreme) {
        double[] indices = indices().stream().mapToDouble(Estimate::value).toArray();
        return simulated(effort -> byCommonFrailty(logBothExtreme, indices, effort), POINTS);
    }

    private double[] logBothExtreme(StdfBlock block, double[][] logY, Effort effort) {
        double[] logs = logJoint(block, logY, effort);
        Arrays.setAll(logs, k -> logBothExtreme(logY[0][k], logY[1][k], logs[k]));
        return logs;
    }

    private Estimate simulated(ToDoubleFunction<Effort> estimate, int valuesForDraw) {
        return Replicates.linear(estimate, precision.target(TARGET), valuesForDraw * (4 + Costs.stdf(pair)), precision);
    }

    /**
     * With equal E, light frailties can leave a lower tail. The ratio at a far level is then the limit if it has
     * settled, and otherwise a bound on it.
     */
    private Estimate comonotoneLowerTail() {
        PairMeasures measures = new PairMeasures(pair.copula(new boolean[2]));
        Estimate near = measures.concentration(1e-50, false, precision);
        Estimate far = measures.concentration(1e-100, false, precision);
        double half = Math.min(1, Math.max(near.value(), far.value())) / 2;
        return Double.isFinite(far.standardError())
                        && Math.abs(far.value() - near.value())
                                < 3 * Math.hypot(far.standardError(), near.standardError())
                ? far
                : new Estimate(half, Math.max(half, 1e-3));
    }

    /** The mean of x + y − ℓ(x, y), where x and y are the two frailties over their means. */
    private double byOrdinaryFrailties(StdfBlock block, FrailtyDraws frailties, Effort effort) {
        int n = effort.points();
        double[][] logV = new double[pair.nodes.size()][n];
        frailties.drawAll(pair, effort.random(), logV, n);
        double[][] logX = new double[2][n];
        for (int j = 0; j < 2; j++) {
            Columns.affine(1, logV[pair.nodeOf[j].index], -logMean(pair.nodeOf[j]), logX[j], n);
        }
        return Arrays.stream(logJoint(block, logX, effort))
                .map(Math::exp)
                .average()
                .orElseThrow();
    }

    /** log E V, as the limit of (1 − u) / ψ⁻¹(u), taken as near to u = 1 as the generator can tell. */
    private static double logMean(FrailtyNode node) {
        double[] gaps = {-1e-200, -1e-9};
        double[] logT = new double[2];
        Coordinates.logT(node, gaps, logT, 2);
        int level = Double.isFinite(logT[0]) ? 0 : 1;
        return Math.log(-gaps[level]) - logT[level];
    }

    /** log(x + y − ℓ(x, y)) for two columns of logarithms. */
    private static double[] logJoint(StdfBlock block, double[][] logX, Effort effort) {
        int n = logX[0].length;
        double[][] scaled = new double[2][n];
        for (int j = 0; j < 2; j++) {
            int own = j;
            Arrays.setAll(scaled[j], i -> Math.max(0, Math.min(MAX_LOG_RATIO, logX[own][i] - logX[1 - own][i])));
        }
        double[] out = new double[n];
        BlockValues.logValues(block, scaled, out, n, new Replicates.FixedEffort(STDF_POINTS, effort.random()));
        Arrays.setAll(
                out,
                i -> Math.min(logX[0][i], logX[1][i])
                        + Math.log(Math.max(0, 1 + Math.exp(scaled[0][i] + scaled[1][i]) - Math.exp(out[i]))));
        return out;
    }

    /**
     * Far out, the common frailty v has a power law, and each variable's frailty is v^(1/α) times a stable variable,
     * where α is the ratio of their exponents. The stable variables are drawn, and v is integrated out by a randomly
     * shifted trapezoid rule.
     */
    private double byCommonFrailty(
            BiFunction<double[][], Effort, double[]> logBothExtreme, double[] indices, Effort effort) {
        double[] alpha = {Math.min(1, indices[1] / indices[0]), Math.min(1, indices[2] / indices[0])};
        PositiveStable[] stable = {new PositiveStable(alpha[0]), new PositiveStable(alpha[1])};
        double exponent = upper ? -indices[0] : indices[0];
        double step = 2 * REACH / POINTS;
        double logScale = Math.log(indices[0] * step) - Gamma.logGamma(1 + exponent);
        double[][] logY = new double[2][POINTS];
        double[] logWeight = new double[POINTS];
        double sum = 0;
        for (int draw = 0; draw < effort.points(); draw++) {
            double[] shift = {stable[0].drawScaledLog(effort.random()), stable[1].drawScaledLog(effort.random())};
            double centre =
                    upper ? -Math.min(shift[0], shift[1]) : -Math.max(shift[0], shift[1]) + Math.log1p(indices[0]);
            double start = -REACH + step * Draws.uniform(effort.random());
            for (int k = 0; k < POINTS; k++) {
                double logV = centre + Math.sinh(start + k * step) / (1 + indices[0]);
                logWeight[k] = logScale + exponent * logV + Math.log(Math.cosh(start + k * step) / (1 + indices[0]));
                for (int j = 0; j < 2; j++) {
                    logY[j][k] = Math.min(MAX_LOG_RATIO, (logV + shift[j]) / alpha[j]);
                }
            }
            double[] logs = logBothExtreme.apply(logY, effort);
            for (int k = 0; k < POINTS; k++) {
                sum += Math.exp(logWeight[k] + logs[k]);
            }
        }
        return sum / effort.points();
    }

    /** The log of the probability that both E are above x and y, or for the upper tail that both are below. */
    private double logBothExtreme(double logX, double logY, double logJoint) {
        double logAbove = Math.exp(logJoint) - Math.exp(logX) - Math.exp(logY);
        DoubleUnaryOperator logBelow = log -> log < LogScale.NEGLIGIBLE ? log : LogScale.log1mExp(-Math.exp(log));
        return upper
                ? LogScale.add(
                        logBelow.applyAsDouble(logX) + logBelow.applyAsDouble(logY),
                        logAbove + logBelow.applyAsDouble(logJoint))
                : logAbove;
    }
}
