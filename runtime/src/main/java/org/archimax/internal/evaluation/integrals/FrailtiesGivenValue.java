package org.archimax.internal.evaluation.integrals;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.internal.sampling.NodeDraws;

/**
 * Draws the frailties given the value u of one variable. Each frailty on the path from the top to that variable's node
 * has the law proportional to v exp(−v ψ⁻¹(u)) dF(v), and all others have their own laws. Thread-safe.
 */
public final class FrailtiesGivenValue {
    private final CompiledModel model;
    private final FrailtyDraws prior;
    private final Map<FrailtyNode, Frailty.Posterior> path;

    private FrailtiesGivenValue(CompiledModel model, FrailtyDraws prior, Map<FrailtyNode, Frailty.Posterior> path) {
        this.model = model;
        this.prior = prior;
        this.path = path;
    }

    /**
     * The sampler for the variables of a node in a model with its powers apart, if the frailties on its path have one.
     */
    public static Optional<FrailtiesGivenValue> of(CompiledModel model, FrailtyDraws prior, FrailtyNode own) {
        Map<FrailtyNode, Frailty.Posterior> path = new HashMap<>();
        for (FrailtyNode node = own; node != null; node = node.link == FrailtyNode.Link.TOP ? null : node.parent) {
            Optional<Frailty.Posterior> sampler = prior.posterior(node);
            if (sampler.isEmpty()) {
                return Optional.empty();
            }
            path.put(node, sampler.get());
        }
        return Optional.of(new FrailtiesGivenValue(model, prior, path));
    }

    /** Writes a column of log V for each node, given log u for each of n rows. */
    public void draw(RandomGenerator random, double[] logU, double[][] logV, int n) {
        int[] once = new int[n];
        Arrays.fill(once, 1);
        NodeDraws draws = (node, stream, logParent, out, count) -> {
            Frailty.Posterior posterior = path.get(node);
            if (posterior == null) {
                prior.draw(node, stream, logParent, out, count);
            } else {
                double[] logT = new double[count];
                Coordinates.logT(node, logU, logT, count);
                posterior.drawLog(stream, logParent, once, logT, out, count);
            }
        };
        draws.drawAll(model, random, logV, n);
    }
}
