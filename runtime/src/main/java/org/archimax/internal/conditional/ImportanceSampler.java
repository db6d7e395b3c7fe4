package org.archimax.internal.conditional;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.archimax.api.BlockCopula;
import org.archimax.internal.blocks.BlockLaw;
import org.archimax.internal.blocks.CellKind;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.integrals.FrailtiesGivenValue;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.sampling.BatchSource;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.sampling.TailProposal;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;
import org.archimax.run.RandomSource;

/**
 * Draws rows from a {@link TailProposal}, with their weights in one more column. Thread-safe.
 *
 * <p>The tails take turns, each for a run of rows, so that a run can be drawn column by column. The weights use the
 * share of the rows that each tail really gets. They are therefore right for any number of rows, even if some tails get
 * none.
 */
public final class ImportanceSampler implements BatchSource {
    /** The rows of a run. Every size of a batch is a multiple of it. */
    private static final int RUN = 128;

    private static final double GOLDEN_SECTION = 0.6180339887498949;

    private final CompiledModel model;
    private final TailProposal proposal;
    private final RandomSource source;
    private final List<BlockLaw> blocks;
    private final Map<FrailtyNode, FrailtiesGivenValue> frailties = new HashMap<>();

    /** The step from one run's tail to the next. It visits all tails, and any few runs are spread evenly over them. */
    private final int step;

    private final double[] shares;

    /** The sampler for a sample with this number of rows. The model must have no {@link #obstacle}. */
    public ImportanceSampler(
            CompiledModel given, TailProposal proposal, long rows, RandomSource source, int truncation) {
        this.model = LogisticFrailties.withPowersApart(given);
        this.proposal = proposal;
        this.source = source;
        blocks = model.blocks.stream()
                .map(block -> BlockLaw.of(block, truncation))
                .toList();
        FrailtyDraws prior = new FrailtyDraws(model);
        for (int j : proposal.variables()) {
            frailties.computeIfAbsent(
                    model.nodeOf[j],
                    node -> FrailtiesGivenValue.of(model, prior, node).orElseThrow());
        }
        int tails = proposal.variables().length;
        step = IntStream.iterate((int) (GOLDEN_SECTION * tails), k -> k + 1)
                .filter(k -> ArithmeticUtils.gcd(k, tails) == 1)
                .findFirst()
                .orElseThrow();
        shares = new double[tails];
        long cycle = (long) RUN * tails;
        for (int run = 0; run < tails; run++) {
            long inLastCycle = Math.max(0, Math.min(RUN, rows % cycle - (long) run * RUN));
            shares[tailOf(run)] = (double) (rows / cycle * RUN + inLastCycle) / rows;
        }
    }

    /** Why some scenarios cannot be drawn given the value of one variable, if so. */
    public static Optional<String> obstacle(CompiledModel given, boolean hasConditions, boolean quasi) {
        if (hasConditions || quasi) {
            return Optional.of("it does not combine with " + (quasi ? "quasi-random points" : "conditions"));
        }
        CompiledModel model = LogisticFrailties.withPowersApart(given);
        FrailtyDraws prior = new FrailtyDraws(model);
        if (model.nodes.stream().anyMatch(node -> prior.posterior(node).isEmpty())) {
            return Optional.of("a frailty has no sampler of its posterior law");
        }
        boolean drawable = model.blocks.stream()
                .allMatch(block ->
                        givenValue(BlockLaw.of(block), block.visible[0]).isPresent());
        return drawable ? Optional.empty() : Optional.of("a block cannot be drawn given one of its variables");
    }

    private static Optional<BlockCopula.Conditional> givenValue(BlockLaw law, int variable) {
        return law.conditional(j -> j == variable ? CellKind.VALUE : CellKind.MISSING);
    }

    private int tailOf(long run) {
        int tails = proposal.variables().length;
        return (int) (run % tails * step % tails);
    }

    /** Whether a tail is that of the high values on the unit cube, before any flip. */
    private boolean isHigh(int tail) {
        return proposal.upper()[tail] != model.flipped[proposal.variables()[tail]];
    }

    @Override
    public int dimension() {
        return model.dimension + 1;
    }

    @Override
    public int batchRows() {
        return Sampler.batchRows(model.dimension);
    }

    @Override
    public void batch(long seed, long index, double[][] out, int wanted) {
        RandomGenerator random = source.stream(seed, index);
        for (int first = 0; first < wanted; first += RUN) {
            int tail = tailOf((index * batchRows() + first) / RUN);
            try (Scratch scratch = Scratch.open()) {
                double[][] run = scratch.columns(model.dimension, RUN);
                PluginFaults.guarded(model, () -> {
                    drawRun(random, tail, run);
                    return true;
                });
                for (int j = 0; j < model.dimension; j++) {
                    System.arraycopy(run[j], 0, out[j], first, RUN);
                }
            }
        }
        writeWeights(out, wanted);
        for (int j = 0; j < model.dimension; j++) {
            Sampler.finish(model, j, out[j], wanted, wanted);
        }
    }

    /** Draws the tail's variable, then the frailties given it, then each E, and then U = ψ(E / V). */
    private void drawRun(RandomGenerator random, int tail, double[][] out) {
        int given = proposal.variables()[tail];
        FrailtyNode node = model.nodeOf[given];
        try (Scratch scratch = Scratch.open()) {
            double[] logU = scratch.doubles(RUN);
            for (int i = 0; i < RUN; i++) {
                double s = Math.min(Math.nextDown(1.0), proposal.tailProbability(Draws.uniform(random)));
                logU[i] = isHigh(tail) ? Math.log1p(-s) : Math.log(s);
            }
            double[][] logV = scratch.columns(model.nodes.size(), RUN);
            Objects.requireNonNull(frailties.get(node)).draw(random, logU, logV, RUN);
            double[] logE = scratch.doubles(RUN);
            Coordinates.logT(node, logU, logE, RUN);
            Columns.add(logE, logV[node.index], logE, RUN);
            for (BlockLaw law : blocks) {
                drawBlock(random, law, given, logE, out);
            }
            for (FrailtyNode owner : model.nodes) {
                Sampler.toUniform(
                        owner,
                        logV[owner.index],
                        out,
                        RUN,
                        j -> {
                            if (model.isSingle(j)) {
                                Draws.exponential(random, out[j], RUN);
                            }
                        },
                        j -> {});
            }
            Exp.exp(logU, out[given], RUN);
        }
    }

    private void drawBlock(RandomGenerator random, BlockLaw law, int given, double[] logE, double[][] out) {
        try (Scratch scratch = Scratch.open()) {
            double[][] e = law.block().select(out, () -> scratch.doubles(RUN));
            if (law.block().equals(model.blockOf[given])) {
                double[] unknown = {};
                double[][] known = Vectors.columns(e.length, k -> law.block().columns[k] == given ? logE : unknown);
                givenValue(law, given).orElseThrow().sample(random, new BlockCopula.Rows(known, known, RUN), e);
            } else {
                law.sample(random, e, RUN);
            }
        }
    }

    private void writeWeights(double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] densities = scratch.filled(0, n);
            double[] probabilities = scratch.doubles(n);
            for (int tail : Vectors.where(shares.length, k -> shares[k] > 0)) {
                Columns.affine(
                        isHigh(tail) ? -1 : 1, out[proposal.variables()[tail]], isHigh(tail) ? 1 : 0, probabilities, n);
                proposal.addDensities(shares[tail], probabilities, densities, n);
            }
            Columns.divide(scratch.filled(1, n), densities, out[model.dimension], n);
        }
    }
}
