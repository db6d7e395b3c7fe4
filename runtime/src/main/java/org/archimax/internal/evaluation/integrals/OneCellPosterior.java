package org.archimax.internal.evaluation.integrals;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.Frailty;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.internal.sampling.NodeDraws;
import org.archimax.numerics.Draws;

/**
 * Draws the frailties given a single cell, however rare it is and however strong the dependence. A level u is drawn
 * uniformly from the cell. Given u, each frailty on the path from the top to the cell's node has the law proportional
 * to v exp(−v ψ⁻¹(u)) dF(v), and all others have their own laws. Thread-safe.
 */
final class OneCellPosterior implements FrailtyProposal.Posterior {
    private final CompiledModel model;
    private final FrailtyDraws prior;
    private final CellColumn cell;
    private final Map<FrailtyNode, Frailty.Posterior> path;

    private OneCellPosterior(
            CompiledModel model, FrailtyDraws prior, CellColumn cell, Map<FrailtyNode, Frailty.Posterior> path) {
        this.model = model;
        this.prior = prior;
        this.cell = cell;
        this.path = path;
    }

    /** The sampler for one variable's cell in a model with its powers apart, if the frailties on its path have one. */
    static Optional<OneCellPosterior> of(CompiledModel model, FrailtyDraws prior, int j, CellColumn cell) {
        Map<FrailtyNode, Frailty.Posterior> path = new HashMap<>();
        for (FrailtyNode node = model.nodeOf[j];
                node != null;
                node = node.link == FrailtyNode.Link.TOP ? null : node.parent) {
            Optional<Frailty.Posterior> sampler = prior.posterior(node);
            if (sampler.isEmpty()) {
                return Optional.empty();
            }
            path.put(node, sampler.get());
        }
        return Optional.of(new OneCellPosterior(model, prior, cell, path));
    }

    @Override
    public void draw(RandomGenerator random, double[][] logV, int n) {
        CellColumn levels = CellColumn.ofSize(n);
        for (int i = 0; i < n; i++) {
            levels.setWithin(i, cell, 0, Draws.uniform(random), 0);
        }
        int[] once = IntStream.generate(() -> 1).limit(n).toArray();
        NodeDraws draws = (node, stream, logParent, out, count) -> {
            Frailty.Posterior posterior = path.get(node);
            if (posterior == null) {
                prior.draw(node, stream, logParent, out, count);
            } else {
                double[] logT = new double[count];
                Coordinates.logT(node, levels.logUpper(), logT, count);
                posterior.drawLog(stream, logParent, once, logT, out, count);
            }
        };
        draws.drawAll(model, random, logV, n);
    }
}
