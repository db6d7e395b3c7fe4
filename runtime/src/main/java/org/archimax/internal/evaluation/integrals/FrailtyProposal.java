package org.archimax.internal.evaluation.integrals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.internal.blocks.CellKind;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.closed.ChainRule;
import org.archimax.internal.evaluation.closed.FrailtyPosterior;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.Columns;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;

/**
 * A proposal for importance sampling of the frailties given one row: an equal mixture of their exact posteriors under
 * simpler likelihoods, weighted by the balance heuristic (Owen and Zhou 2000). Thread-safe.
 *
 * <p>Each simpler likelihood takes the E of some cells as independent. One cell of each block ignores the others, so it
 * gives a posterior that is too wide, and for a probability its weights are bounded. All cells count a dependent block
 * too often, so they give one that is too narrow. One cell of each block in each node lies between the two. Where the first
 * posterior would take too long to prepare, that of the rarest cell alone takes its place, or else the frailties' own law.
 */
public final class FrailtyProposal {
    /** The work for one posterior, which keeps its preparation to some tens of milliseconds. */
    private static final double PREPARATION_SECONDS = 1e-3;

    private final CompiledModel model;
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
        Precision brief = precision.withSeconds(PREPARATION_SECONDS);
        Cells widest = CellSubsets.onePerBlock(model, row);
        Optional<Component> first = posterior(prior, widest, brief);
        components.add(first.orElseGet(() -> givenOneCell(prior, row)));
        Cells before = first.isPresent() ? widest : CellSubsets.mostInformative(row);
        for (Cells cells : List.of(CellSubsets.onePerBlockAndNode(model, row), row)) {
            if (CellSubsets.leftOut(cells, before).length > 0
                    && ChainRule.obstacle(model, true).isEmpty()) {
                // A narrow interval says as much of the frailties as a value does, and a value needs no quadrature.
                posterior(prior, cells.withNarrowAsValues(RowPattern.NARROW), brief)
                        .ifPresent(components::add);
            }
            before = cells;
        }
    }

    /** Whether the draws take account of at least one cell. If not, they may all miss the frailties that a row needs. */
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
                .orElseGet(() -> component(
                        (random, logV, n) -> prior.drawAll(model, random, logV, n),
                        Cells.missing(model.dimension, 1),
                        0));
    }

    /** Draws a column of log V for each node, and writes the log of each draw's weight against the frailties' own law. */
    public void draw(RandomGenerator random, double[][] logV, double[] logWeight, int n) {
        try (Scratch scratch = Scratch.open()) {
            int[] chosen = IntStream.generate(() -> random.nextInt(components.size()))
                    .limit(n)
                    .toArray();
            double[][] drawn = scratch.columns(logV.length, n);
            for (int c = 0; c < components.size(); c++) {
                int component = c;
                int[] rows = Vectors.where(n, i -> chosen[i] == component);
                components.get(c).draws.draw(random, drawn, rows.length);
                for (int node = 0; node < logV.length; node++) {
                    for (int k = 0; k < rows.length; k++) {
                        logV[node][rows[k]] = drawn[node][k];
                    }
                }
            }
            CellsGivenFrailties.At at = new CellsGivenFrailties.At(new int[n], logV, n);
            double[][] logRatios = scratch.columns(components.size(), n);
            for (int c = 0; c < logRatios.length; c++) {
                components.get(c).cells.logLikelihoodIfIndependent(at, logRatios[c]);
                Columns.affine(1, logRatios[c], -components.get(c).logMean, logRatios[c], n);
            }
            LogSum.of(logRatios, logWeight, n);
            Columns.affine(-1, logWeight, Math.log(components.size()), logWeight, n);
        }
    }
}
