package org.archimax.internal.conditional;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.closed.FrailtyPosterior;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.internal.sampling.NodeDraws;
import org.jspecify.annotations.Nullable;

/**
 * Draws the frailties from the root down, from their posterior if there is one. A node on which the conditions say
 * nothing takes two quasi-random coordinates, if its frailty is a known function of two uniform numbers.
 */
final class TopDownFrailties implements FrailtySource {
    private final CompiledModel model;
    private final NodeDraws draws;
    private final Map<FrailtyNode, Frailty.Transform> transforms = new HashMap<>();

    /** Takes a model with its powers apart. */
    TopDownFrailties(CompiledModel model, FrailtyDraws prior, Optional<FrailtyPosterior> posterior) {
        this.model = model;
        draws = posterior.isPresent() ? posterior.get() : prior;
        model.nodes.stream()
                .filter(node -> posterior.isEmpty() || !posterior.get().informs(node))
                .forEach(node -> prior.transform(node).ifPresent(transform -> transforms.put(node, transform)));
    }

    @Override
    public int coordinates() {
        return 2 * transforms.size();
    }

    @Override
    public void draw(RandomGenerator random, UniformDraws.@Nullable Coordinates quasi, double[][] logV, int n) {
        NodeDraws mixed = (node, stream, logParent, out, count) -> {
            Frailty.Transform transform = transforms.get(node);
            if (quasi == null || transform == null) {
                draws.draw(node, stream, logParent, out, count);
                return;
            }
            double[] second = new double[count];
            quasi.next(out);
            quasi.next(second);
            for (int i = 0; i < count; i++) {
                out[i] = transform.logAt(out[i], second[i], logParent[i]);
            }
        };
        mixed.drawAll(model, random, logV, n);
    }
}
