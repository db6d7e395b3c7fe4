package org.archimax.stdf;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.numerics.DrawBuffer;

/** A centred Gaussian vector ε whose entries can be drawn one at a time, as they are needed. Immutable. */
interface GaussianVector {
    int dimension();

    double variance(int i);

    double covariance(int i, int j);

    /** The vector as a tree of independent effects, if it is one in which every variable has an effect of its own. */
    default Optional<EffectTree> effects() {
        return Optional.empty();
    }

    /** Draws n whole vectors into one column for each entry. */
    void draw(RandomGenerator random, double[][] out, int n);

    /** Starts drawing, from a buffer of standard normal numbers. */
    Walk walk(DrawBuffer gaussian);

    /**
     * Draws one vector after another. Each draw starts at one variable, the anchor, and gives other entries on request.
     * It belongs to one thread.
     */
    abstract class Walk {
        /** The covariance with the anchor of the entry last drawn. */
        double covariance;

        /** Starts a new draw, and returns its entry at the anchor. */
        abstract double start(int anchor);

        /** Another entry of the same draw. Each may be asked for once. */
        abstract double entry(int i);

        /** The k-th nearest of the variables before the anchor, which is the k-th likeliest to reject a candidate. */
        abstract int earlier(int k);
    }
}
