package org.archimax.internal.evaluation.integrals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.internal.blocks.BlockLaw;
import org.archimax.internal.blocks.CellKind;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.DependentBlock;
import org.archimax.internal.evaluation.closed.ChainRule;
import org.archimax.internal.evaluation.closed.FrailtyPosterior;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.evaluation.rows.RowCoordinates;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.AdaptiveMean;
import org.archimax.numerics.Columns;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;

/**
 * A proposal for importance sampling of the frailties given one row: a mixture of their exact posteriors under simpler
 * likelihoods, weighted by the balance heuristic (Owen and Zhou 2000). Thread-safe.
 *
 * <p>Each simpler likelihood takes the E of some cells as independent. One cell of each block ignores the others, so it
 * gives a posterior that is too wide, and for a probability its weights are bounded. All cells count a dependent block
 * too often, so they give one that is too narrow. One cell of each block in each node lies between the two. Where the
 * first posterior would take too long to prepare, that of the rarest cell alone takes its place, or else the frailties'
 * own law.
 *
 * <p>For a cdf, a far better guess takes the place of all cells: each block's ℓ(x) is replaced by the multiple of Σ x
 * that equals it at the row's own levels. Most draws then come from that posterior.
 *
 * <p>A few draws come from the frailties' own law. If the cells are very unlikely together, much of their likelihood
 * may come from ordinary frailties to which each of those posteriors gives little probability.
 */
public final class FrailtyProposal {
    /** The work for one posterior, which keeps its preparation to some tens of milliseconds. */
    private static final double PREPARATION_SECONDS = 1e-3;

    /**
     * How many times as many draws that better guess gets as each other posterior, and the points of its estimated ℓ.
     */
    private static final int WEIGHT_OF_GUESS = 14;

    private static final int GUESS_POINTS = 64;

    /** The frailties' own law gets one draw for at least this many from the posteriors, so it costs at most a tenth. */
    private static final int POSTERIORS_PER_PRIOR = 9;

    private final CompiledModel model;

    /** Each component is listed as many times as its weight in the mixture. */
    private final List<Component> components = new ArrayList<>();

    /** Draws a column of log V for each node. */
    @FunctionalInterface
    interface Posterior {
        void draw(RandomGenerator random, double[][] logV, int n);
    }

    /** The posterior given some cells, and the log of the mean of their likelihood on the scale of t. */
    private record Component(Posterior draws, CellsGivenFrailties cells, double logMean) {}

    /** Prepares the proposal for a model with its powers apart. */
    public FrailtyProposal(CompiledModel model, Cells row, Precision precision) {
        this.model = model;
        FrailtyDraws prior = new FrailtyDraws(model);
        addPosteriors(prior, row, precision);
        List<Component> posteriors = List.copyOf(components);
        while (components.size() < POSTERIORS_PER_PRIOR) {
            components.addAll(posteriors);
        }
        components.add(ownLaw(prior));
    }

    private void addPosteriors(FrailtyDraws prior, Cells row, Precision precision) {
        Precision brief = precision.withSeconds(PREPARATION_SECONDS);
        Cells widest = CellSubsets.onePerBlock(model, row);
        Optional<Component> first = posterior(prior, widest, brief);
        components.add(first.orElseGet(() -> givenOneCell(prior, row)));
        if (ChainRule.obstacle(model, true).isPresent()) {
            return;
        }
        Cells perNode = CellSubsets.onePerBlockAndNode(model, row);
        // A narrow interval says as much of the frailties as a value does, and a value needs no quadrature.
        if (CellSubsets.leftOut(perNode, first.isPresent() ? widest : CellSubsets.mostInformative(row)).length > 0) {
            posterior(prior, perNode.withNarrowAsValues(RowPattern.NARROW), brief)
                    .ifPresent(components::add);
        }
        if (!row.anyValue() && !row.anyTwoSided()) {
            posterior(prior, withScaledBlocks(row, precision), brief)
                    .ifPresent(guess -> components.addAll(Collections.nCopies(WEIGHT_OF_GUESS, guess)));
        } else if (CellSubsets.leftOut(row, perNode).length > 0) {
            posterior(prior, row.withNarrowAsValues(RowPattern.NARROW), brief).ifPresent(components::add);
        }
    }

    /** A row of intervals from 0 in which each t of a block is multiplied by −log P(E &gt; x) / Σ x, at x = −log u. */
    private Cells withScaledBlocks(Cells row, Precision precision) {
        Cells scaled = row.select(0);
        double[] logT = RowCoordinates.of(model, row).logNear();
        double[] x = Vectors.of(model.dimension, j -> 0 - row.columns()[j].logUpper()[0]);
        for (DependentBlock block : model.blocks) {
            double[][] logX = block.select(Coordinates.columns(Vectors.map(x, Math::log)), () -> new double[1]);
            double[][] open = Vectors.columns(logX.length, k -> new double[] {Double.POSITIVE_INFINITY});
            double[] log = new double[1];
            BlockLaw.of(block)
                    .likelihood(j -> row.columns()[j].kind(0))
                    .logAt(
                            new BlockCopula.Rows(logX, open, 1),
                            AdaptiveMean.FULL_ACCURACY,
                            new Replicates.FixedEffort(GUESS_POINTS, RandomStream.light(precision.seed(), -1)),
                            log,
                            new double[1]);
            double logFactor = Math.log(-log[0] / Vectors.sum(block.visible.length, k -> x[block.visible[k]]));
            for (int j : Double.isFinite(logFactor) ? block.visible : new int[0]) {
                double logU =
                        x[j] == 0 ? 0 : model.nodeOf[j].generator.logPsi((logT[j] + logFactor) / model.nodeOf[j].power);
                scaled.columns()[j].set(0, Double.NEGATIVE_INFINITY, logU, logU);
            }
        }
        return scaled;
    }

    /**
     * Whether the draws take account of at least one cell. If not, they may all miss the frailties that a row needs.
     */
    boolean isInformed() {
        return components.get(0).cells.count(kind -> kind != CellKind.MISSING) > 0;
    }

    private Component component(Posterior draws, Cells cells, double logLikelihood) {
        CellsGivenFrailties given = new CellsGivenFrailties(model, cells);
        return new Component(draws, given, logLikelihood - given.logJacobian[0]);
    }

    private Optional<Component> posterior(FrailtyDraws prior, Cells cells, Precision precision) {
        return FrailtyPosterior.of(model, prior, cells, List.of(), precision)
                .map(posterior -> component(
                        (random, logV, n) -> posterior.drawAll(model, random, logV, n),
                        cells,
                        posterior.logLikelihood));
    }

    private Component givenOneCell(FrailtyDraws prior, Cells row) {
        Cells one = CellSubsets.mostInformative(row);
        return Arrays.stream(new RowPattern(one, 0).known())
                .boxed()
                .findAny()
                .flatMap(j -> OneCellPosterior.of(model, prior, j, one.columns()[j])
                        .map(draws -> component(draws, one, one.columns()[j].logWeight()[0])))
                .orElseGet(() -> ownLaw(prior));
    }

    private Component ownLaw(FrailtyDraws prior) {
        return component(
                (random, logV, n) -> prior.drawAll(model, random, logV, n), Cells.missing(model.dimension, 1), 0);
    }

    /**
     * Draws a column of log V for each node, and writes the log of each draw's weight against the frailties' own law.
     */
    public void draw(RandomGenerator random, double[][] logV, double[] logWeight, int n) {
        try (Scratch scratch = Scratch.open()) {
            List<Component> distinct = components.stream().distinct().toList();
            int[] chosen = scratch.ints(n);
            int[] places = components.stream().mapToInt(distinct::indexOf).toArray();
            for (int i = 0; i < n; i++) {
                chosen[i] = places[random.nextInt(places.length)];
            }
            double[][] drawn = scratch.columns(logV.length, n);
            for (Component component : distinct) {
                int place = distinct.indexOf(component);
                int[] rows = Vectors.where(n, i -> chosen[i] == place);
                component.draws.draw(random, drawn, rows.length);
                for (int node = 0; node < logV.length; node++) {
                    for (int k = 0; k < rows.length; k++) {
                        logV[node][rows[k]] = drawn[node][k];
                    }
                }
            }
            CellsGivenFrailties.At at = new CellsGivenFrailties.At(new int[n], logV, n);
            double[][] logRatios = scratch.columns(distinct.size(), n);
            for (int c = 0; c < logRatios.length; c++) {
                Component component = distinct.get(c);
                double share = (double) Collections.frequency(components, component) / components.size();
                component.cells.logLikelihoodIfIndependent(at, logRatios[c]);
                Columns.affine(1, logRatios[c], Math.log(share) - component.logMean, logRatios[c], n);
            }
            LogSum.of(logRatios, logWeight, n);
            Columns.scale(-1, logWeight, logWeight, n);
        }
    }
}
