package org.archimax.internal.sampling;

import java.util.random.RandomGenerator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;

/** Draws the frailty of each node given its parent's, from some law. Thread-safe. */
@FunctionalInterface
public interface NodeDraws {
    /** Draws log V of a node, given its parent's; a root takes zeros. */
    void draw(FrailtyNode node, RandomGenerator random, double[] logParent, double[] out, int n);

    /** Draws a column of log V for each node of a model, from the root down. */
    default void drawAll(CompiledModel model, RandomGenerator random, double[][] logV, int n) {
        for (FrailtyNode node : model.nodes) {
            draw(node, random, node.parent == null ? new double[n] : logV[node.parent.index], logV[node.index], n);
        }
    }
}
