package org.archimax.internal.conditional;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.Frailty;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CopulaBlock;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.closed.FrailtyPosterior;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.evaluation.rows.RowCoordinates;
import org.archimax.internal.sampling.ExtremeValueDraws;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.sampling.ValuesInBlock;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * Draws the frailties from the root down, then each E, and then U = ψ(E / V). It can meet any conditions on variables
 * outside the blocks, and one or several values within each block. Quasi-random coordinates go to the frailties first.
 */
final class TreeDraws implements UniformDraws {
    /** An E stays within these logarithms, so that it is a positive double. */
    private static final double MAX_LOG = 690;

    private final CompiledModel model;
    private final FrailtyDraws prior;
    private final @Nullable FrailtyPosterior posterior;
    private final Cells met;
    private final List<ValuesInBlock> values;
    private final RowCoordinates at;
    private final List<ExtremeValueDraws> blocks;
    private final Map<FrailtyNode, Frailty.Transform> transforms = new HashMap<>();

    /** Takes a model with its powers apart, and the posterior given the row of conditions that the draws meet. */
    TreeDraws(
            CompiledModel model,
            FrailtyDraws prior,
            @Nullable FrailtyPosterior posterior,
            Cells met,
            List<ValuesInBlock> values,
            int truncation) {
        this.values = values;
        this.model = model;
        this.prior = prior;
        this.posterior = posterior;
        this.met = met;
        at = RowCoordinates.of(model, met);
        blocks = model.blocks.stream()
                .map(block -> new ExtremeValueDraws(block, truncation))
                .toList();
        model.nodes.stream()
                .filter(node -> posterior == null || !posterior.informs(node))
                .forEach(node -> prior.transform(node).ifPresent(transform -> transforms.put(node, transform)));
    }

    private boolean isMet(int j) {
        return j >= 0 && model.copulaBlockOf[j] == null && !met.columns()[j].isMissing(0);
    }

    /** Whether a variable's E comes from one uniform number of its own. */
    private boolean takesCoordinate(int j) {
        return isMet(j) ? !met.columns()[j].isValue(0) : model.isSingle(j);
    }

    @Override
    public int coordinates() {
        return 2 * transforms.size()
                + (int) IntStream.range(0, model.dimension)
                        .filter(this::takesCoordinate)
                        .count();
    }

    @Override
    public void draw(RandomGenerator random, @Nullable Coordinates quasi, double[][] out, int n, int wanted) {
        try (Scratch scratch = Scratch.open()) {
            double[][] logV = scratch.columns(model.nodes.size(), n);
            double[] zeros = scratch.filled(0, n);
            for (FrailtyNode node : model.nodes) {
                drawFrailty(
                        node,
                        random,
                        quasi,
                        node.parent == null ? zeros : logV[node.parent.index],
                        logV[node.index],
                        n);
            }
            for (CopulaBlock block : model.copulaBlocks) {
                block.copula.sample(random, block.select(out), n);
                block.requireExponential(block.select(out), n);
            }
            drawGiven(node -> logV[node.index], random, quasi, out, n);
        }
    }

    /** Given the frailties of the nodes that own variables, and the E of the blocks that are not max-stable, draws the other E and turns all into U. */
    void drawGiven(
            Function<FrailtyNode, double[]> logV,
            RandomGenerator random,
            @Nullable Coordinates quasi,
            double[][] out,
            int n) {
        for (int j = 0; j < model.dimension; j++) {
            if (quasi != null && takesCoordinate(j)) {
                quasi.next(out[j]);
                Log.log(out[j], out[j], n);
                Columns.scale(-1, out[j], out[j], n);
            } else if (takesCoordinate(j)) {
                Draws.exponential(random, out[j], n);
            }
            if (isMet(j)) {
                meet(j, logV.apply(model.nodeOf[j]), out[j], n);
            }
        }
        for (int b = 0; b < blocks.size(); b++) {
            int[] columns = model.blocks.get(b).columns;
            double[][] e = model.blocks.get(b).select(out, () -> new double[n]);
            OptionalInt given = IntStream.range(0, columns.length)
                    .filter(k -> isMet(columns[k]))
                    .findFirst();
            StdfBlock block = model.blocks.get(b);
            Optional<ValuesInBlock> several =
                    values.stream().filter(one -> one.block.equals(block)).findAny();
            if (several.isPresent()) {
                blocks.get(b)
                        .sampleGiven(
                                random, several.get(), logV.apply(model.nodeOf[columns[given.orElseThrow()]]), e, n);
            } else if (given.isPresent()) {
                blocks.get(b).sampleGiven(random, given.getAsInt(), e, n);
            } else {
                blocks.get(b).sample(random, e, n);
            }
        }
        model.nodes.stream()
                .filter(node -> node.variables.length > 0)
                .forEach(node -> Sampler.toUniform(node, logV.apply(node), out, n, j -> {}, j -> {}));
    }

    private void drawFrailty(
            FrailtyNode node,
            RandomGenerator random,
            @Nullable Coordinates quasi,
            double[] logParent,
            double[] out,
            int n) {
        Frailty.Transform transform = transforms.get(node);
        if (quasi != null && transform != null) {
            double[] second = new double[n];
            quasi.next(out);
            quasi.next(second);
            for (int i = 0; i < n; i++) {
                out[i] = transform.logAt(out[i], second[i], logParent[i]);
            }
        } else if (posterior != null) {
            posterior.draw(node, random, logParent, out, n);
        } else {
            prior.draw(node, random, logParent, out, n);
        }
    }

    /**
     * Turns exponential draws into the E of a variable that lies in its cell. An exponential variable forgets its past,
     * so E is V t at the near end plus a draw that is cut at the far end.
     */
    private void meet(int j, double[] logV, double[] e, int n) {

        boolean value = met.columns()[j].isValue(0);
        try (Scratch scratch = Scratch.open()) {
            double[] term = scratch.doubles(n);
            if (at.logLength()[j] > Double.NEGATIVE_INFINITY) {
                scaled(logV, at.logLength()[j], term, n);
                Columns.scale(-1, term, term, n);
                Exp.expm1(term, term, n);
                Columns.scale(-1, e, e, n);
                Exp.exp(e, e, n);
                Columns.multiply(e, term, e, n);
                Log.log1p(e, e, n);
                Columns.scale(-1, e, e, n);
            }
            scaled(logV, at.logNear()[j], term, n);
            for (int i = 0; i < n; i++) {
                e[i] = term[i] + (value ? 0 : Math.min(e[i], MAX_LOG));
            }
        }
    }

    /** V t. */
    private static void scaled(double[] logV, double logT, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Math.max(-MAX_LOG, Math.min(MAX_LOG, logV[i] + logT));
        }
        Exp.exp(out, out, n);
    }
}
