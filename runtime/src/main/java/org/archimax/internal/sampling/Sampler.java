package org.archimax.internal.sampling;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.api.DirectSampler;
import org.archimax.api.Family;
import org.archimax.api.WeightedDraws;
import org.archimax.fault.InputException;
import org.archimax.internal.blocks.BlockLaw;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;
import org.archimax.result.Method;
import org.archimax.run.RandomSource;

/** Draws the rows of a model. Thread-safe. */
public final class Sampler implements BatchSource {

    /** Where the Poisson points of a generator that can only draw W are cut, unless the caller chooses. */
    public static final int DEFAULT_TRUNCATION = BlockLaw.DEFAULT_TRUNCATION;

    private static final double BELOW_ONE = 1 - 0x1p-53;
    /** While |log V| stays below this, E / V cannot overflow, and the faster linear scale is safe. */
    private static final double LINEAR = 500;

    private final CompiledModel model;
    private final RandomSource source;
    private final FrailtyDraws frailties;
    private final List<BlockLaw> blocks;

    /** A sampler that cuts the Poisson points of a generator that can only draw W at {@code truncation}. */
    public Sampler(CompiledModel model, RandomSource source, int truncation) {
        this.model = model;
        this.source = source;
        this.frailties = new FrailtyDraws(model);
        blocks = model.blocks.stream()
                .map(block -> BlockLaw.of(block, truncation))
                .toList();
        for (StdfBlock block : model.stdfBlocks) {
            boolean drawsW = !(block.generator instanceof DirectSampler || block.generator instanceof WeightedDraws);
            if (drawsW && block.provider instanceof Family) {
                MeanCheck.require(model, block);
            }
        }
    }

    /** How a model is sampled. */
    public static Method method(CompiledModel model, int truncation) {
        String bound;
        try {
            bound = new FrailtyDraws(model).errorNote();
        } catch (InputException e) {
            return new Method(Method.Kind.UNAVAILABLE, String.valueOf(e.getMessage()));
        }
        List<Method> methods = model.blocks.stream()
                .map(block -> BlockLaw.of(block, truncation).samplingMethod())
                .distinct()
                .toList();
        Stream<String> frailty =
                model.nodes.stream().allMatch(FrailtyNode::constant) ? Stream.empty() : Stream.of("frailties");
        String parts = Stream.concat(frailty, methods.stream().map(Method::description))
                .collect(Collectors.joining(" and "));
        return methods.stream()
                .filter(method -> method.kind() != Method.Kind.EXACT)
                .findFirst()
                .orElse(new Method(Method.Kind.EXACT, parts.isEmpty() ? "independent draws" : parts + bound));
    }

    /** The rows in a batch. It depends on the dimension alone, and is part of what a seed means. */
    public static int batchRows(int dimension) {
        return dimension <= 128 ? 1024 : dimension <= 1024 ? 512 : 128;
    }

    @Override
    public int dimension() {
        return model.dimension;
    }

    @Override
    public void batch(long seed, long index, double[][] out, int wanted) {
        draw(source.stream(seed, index), out, batchRows(), wanted);
    }

    /** Draws n rows into one column for each variable, of which the first {@code wanted} get their margins. */
    public void draw(RandomGenerator random, double[][] out, int n, int wanted) {
        PluginFaults.guarded(model, () -> {
            for (BlockLaw law : blocks) {
                try (Scratch scratch = Scratch.open()) {
                    law.sample(random, law.block().select(out, () -> scratch.doubles(n)), n);
                }
            }
            try (Scratch scratch = Scratch.open()) {
                descend(model.root, random, scratch.filled(0, n), out, n, wanted);
            }
            return true;
        });
    }

    private void descend(
            FrailtyNode node, RandomGenerator random, double[] logParent, double[][] out, int n, int wanted) {
        try (Scratch scratch = Scratch.open()) {
            double[] logV = scratch.doubles(n);
            frailties.draw(node, random, logParent, logV, n);
            toUniform(
                    node,
                    logV,
                    out,
                    n,
                    j -> {
                        if (model.isSingle(j)) {
                            Draws.exponential(random, out[j], n);
                        }
                    },
                    j -> finish(model, j, out[j], n, wanted));
            for (FrailtyNode child : node.children) {
                descend(child, random, logV, out, n, wanted);
            }
        }
    }

    /**
     * Turns the E of each of a node's variables into U = ψ(E / V), in place. Each column is handed to one function
     * before that and to another after, while it is in the cache.
     */
    public static void toUniform(
            FrailtyNode node, double[] logV, double[][] out, int n, IntConsumer before, IntConsumer after) {
        try (Scratch scratch = Scratch.open()) {
            double[] inverse = scratch.doubles(n);
            boolean linear = node.variables.length > 0 && node.power == 1 && Columns.within(logV, -LINEAR, LINEAR, n);
            if (linear) {
                Columns.scale(-1, logV, inverse, n);
                Exp.exp(inverse, inverse, n);
            }
            for (int j : node.variables) {
                double[] column = out[j];
                before.accept(j);
                if (linear) {
                    Columns.multiply(column, inverse, column, n);
                    node.generator.psi(column, column, n);
                } else {
                    Log.log(column, column, n);
                    Columns.combine(1 / node.power, column, -1 / node.power, logV, 0, column, n);
                    node.generator.logPsi(column, column, n);
                    Exp.exp(column, column, n);
                }
                after.accept(j);
            }
        }
    }
    /** Flips a column of n uniform values if the model says so, and gives the first {@code wanted} their margin. */
    public static void finish(CompiledModel model, int j, double[] u, int n, int wanted) {
        if (model.flipped[j]) {
            Columns.affine(-1, u, 1, u, n);
        }
        if (!Columns.within(u, Double.MIN_NORMAL, BELOW_ONE, n)) {
            for (int i = 0; i < n; i++) {
                if (!(u[i] >= -1e-12 && u[i] <= 1 + 1e-12)) {
                    throw PluginFaults.returned(model.nodeOf[j].provider(), "a psi that is NaN or outside [0, 1]");
                }
                // Only rounding, about once in 10¹⁶ draws, puts a value on the edge.
                u[i] = u[i] < Double.MIN_NORMAL ? 1 - BELOW_ONE : Math.min(u[i], BELOW_ONE);
            }
        }
        MarginDistribution margin = model.margins[j];
        if (margin != null) {
            margin.quantiles(u, wanted);
            if (!Columns.within(u, -Double.MAX_VALUE / 2, Double.MAX_VALUE / 2, wanted)) {
                throw new InputException("the margin of " + Names.quote(model.name(j))
                        + " gave a value too large for a double. Choose a lighter tail or smaller units");
            }
        }
    }
}
