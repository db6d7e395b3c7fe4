package org.archimax.internal.blocks;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormTree;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.PositiveStable;
import org.archimax.numerics.StablePosterior;

/**
 * Draws the vector E of a logistic tree given one of its entries. The stable variables on the path to that entry have
 * their posterior laws, and all others their own. It belongs to one thread.
 */
final class LogisticGivenOne {
    private final RandomGenerator random;
    private final int given;
    private final double[][] e;
    private final int n;

    LogisticGivenOne(RandomGenerator random, int given, double[][] e, int n) {
        this.random = random;
        this.given = given;
        this.e = e;
        this.n = n;
    }

    /**
     * Draws a subtree whose variables start at one position, given the parent's α and the log of its stable variable.
     */
    void draw(DNormTree tree, double parentAlpha, double[] logParent, int first) {
        double alpha = tree.parameters().get("alpha");
        double[] logV = new double[n];
        if (given >= first && given < first + tree.dimension()) {
            int[] once = new int[n];
            Arrays.fill(once, 1);
            double[] logS = Arrays.stream(e[given], 0, n)
                    .map(value -> Math.log(value + Double.MIN_NORMAL) / alpha)
                    .toArray();
            new StablePosterior(alpha / parentAlpha).drawLog(random, logParent, once, logS, logV, n);
        } else {
            new PositiveStable(alpha / parentAlpha).drawScaledLog(random, logV, n);
            Columns.combine(parentAlpha / alpha, logV, parentAlpha / alpha, logParent, 0, logV, n);
        }
        int next = first;
        for (; next < first + tree.variables(); next++) {
            if (next != given) {
                Draws.logExponential(random, e[next], n);
                Columns.combine(alpha, e[next], -alpha, logV, 0, e[next], n);
                Exp.exp(e[next], e[next], n);
            }
        }
        for (DNormTree child : tree.children()) {
            draw(child, alpha, logV, next);
            next += child.dimension();
        }
    }
}
