package org.archimax;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormGenerator;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/**
 * A hierarchical d-norm generator made of the caller's own latent variables: each node draws one, and leaf j gives W_j
 * = g_j(the latent variables on its path, from the root down). The variables are the leaves, from left to right.
 * Immutable and thread-safe if the functions are; they must not keep or change a path.
 */
public final class LatentTree {
    private final @Nullable Siblings draw;
    private final @Nullable ToDoubleFunction<double[]> leaf;
    private final List<LatentTree> branches;

    /** Draws one latent variable. */
    @FunctionalInterface
    public interface Latent {
        /**
         * {@return a draw}
         *
         * @param random the random stream
         * @param path the latent variables above, from the root down
         */
        double draw(RandomGenerator random, double[] path);
    }

    /** Draws the latent variables of several branches together, so that they may depend on each other. */
    @FunctionalInterface
    public interface Siblings {
        /**
         * Draws them.
         *
         * @param random the random stream
         * @param path the latent variables above, from the root down
         * @param out receives one value for each branch
         */
        void draw(RandomGenerator random, double[] path, double[] out);
    }

    private LatentTree(@Nullable Siblings draw, @Nullable ToDoubleFunction<double[]> leaf, List<LatentTree> branches) {
        this.draw = draw;
        this.leaf = leaf;
        this.branches = branches;
    }

    /**
     * {@return a leaf}
     *
     * @param g maps the path to W_j, which must not be negative and must have mean 1
     */
    public static LatentTree leaf(ToDoubleFunction<double[]> g) {
        return new LatentTree(null, g, List.of());
    }

    /**
     * {@return a node whose one latent variable all its branches share}
     *
     * @param latent draws it
     * @param branches the trees below
     */
    public static LatentTree node(Latent latent, LatentTree... branches) {
        return siblings((random, path, out) -> Arrays.fill(out, latent.draw(random, path)), branches);
    }

    /**
     * {@return a node that gives each of its branches a latent variable of its own}
     *
     * @param latents draws them together
     * @param branches the trees below
     */
    public static LatentTree siblings(Siblings latents, LatentTree... branches) {
        return new LatentTree(latents, null, List.of(branches));
    }

    /** {@return the generator, for {@link Node#of(DNormGenerator)}; it is sampled approximately} */
    public DNormGenerator generator() {
        return new Leaves(this, leaves(), OptionalDouble.empty());
    }

    /**
     * {@return the generator, for {@link Node#of(DNormGenerator)}; with a bound it is sampled exactly}
     *
     * @param bound a number that no W_j exceeds
     */
    public DNormGenerator generator(double bound) {
        return new Leaves(this, leaves(), OptionalDouble.of(bound));
    }

    private int leaves() {
        return leaf != null ? 1 : branches.stream().mapToInt(LatentTree::leaves).sum();
    }

    /** A tree with the arrays that one thread needs to draw it. */
    private static final class Walk {
        private final LatentTree tree;
        private final double[] path;
        private final double[] latents;
        private final List<Walk> branches;

        Walk(LatentTree tree, int depth) {
            this.tree = tree;
            this.path = new double[depth];
            this.latents = new double[tree.branches.size()];
            this.branches = tree.branches.stream()
                    .map(branch -> new Walk(branch, depth + 1))
                    .toList();
        }

        int draw(RandomGenerator random, double[] w, int first) {
            if (tree.leaf != null) {
                w[first] = tree.leaf.applyAsDouble(path);
                return first + 1;
            }
            Objects.requireNonNull(tree.draw).draw(random, path, latents);
            int next = first;
            for (int k = 0; k < latents.length; k++) {
                Walk branch = branches.get(k);
                System.arraycopy(path, 0, branch.path, 0, path.length);
                branch.path[path.length] = latents[k];
                next = branch.draw(random, w, next);
            }
            return next;
        }
    }

    private record Leaves(LatentTree tree, int dimension, OptionalDouble bound) implements DNormGenerator {
        @Override
        public void draw(RandomGenerator random, double[] w) {
            new Walk(tree, 0).draw(random, w, 0);
        }

        @Override
        public void draw(RandomGenerator random, double[][] w, int n) {
            Walk walk = new Walk(tree, 0);
            double[] row = new double[dimension];
            for (int i = 0; i < n; i++) {
                walk.draw(random, row, 0);
                for (int j = 0; j < dimension; j++) {
                    w[j][i] = row[j];
                }
            }
        }
    }
}
