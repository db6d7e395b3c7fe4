package org.archimax.internal.conditional;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CopulaBlock;
import org.archimax.internal.compiled.Submodels;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.integrals.CellsGivenFrailties;
import org.archimax.internal.evaluation.integrals.JointPosterior;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.Scratch;
import org.jspecify.annotations.Nullable;

/** Draws a model that has a block that is not max-stable, given conditions: the frailties from their {@link JointPosterior}, then each block's E given its own cells, and then U = ψ(E / V). Each independent part is drawn under its own submodel. */
final class BlockDraws implements UniformDraws {
    final JointPosterior posterior;

    private final List<Part> parts;

    /** An independent part with the conditions on it. Its {@link TreeDraws} meet those outside the blocks that are not max-stable. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Part(int[] variables, CompiledModel model, CellsGivenFrailties cells, TreeDraws others) {}

    BlockDraws(CompiledModel model, Cells met, int truncation, Precision precision) {
        posterior = new JointPosterior(model, met, precision);
        parts = Submodels.independentParts(model).stream()
                .map(variables -> {
                    CompiledModel part = model.submodel(variables);
                    return new Part(
                            variables,
                            part,
                            new CellsGivenFrailties(part, met.on(variables)),
                            new TreeDraws(
                                    part, new FrailtyDraws(part), null, met.on(variables), List.of(), truncation));
                })
                .toList();
    }

    /** The conditions that a block can meet itself: all its values and its rarest interval, or none if it has no conditional sampler. */
    static IntStream metBy(CopulaBlock block, Cells row) {
        CellColumn[] columns = row.columns();
        int rarest = Arrays.stream(block.columns)
                .boxed()
                .filter(j -> !columns[j].isValue(0) && !columns[j].isMissing(0))
                .min(Comparator.comparingDouble(j -> columns[j].logWeight()[0]))
                .orElse(-1);
        return block.likelihood(j -> columns[j].isValue(0), j -> j == rarest)
                        .conditional()
                        .isEmpty()
                ? IntStream.empty()
                : Arrays.stream(block.columns).filter(j -> j == rarest || columns[j].isValue(0));
    }

    @Override
    public int coordinates() {
        return 0;
    }

    @Override
    public void draw(RandomGenerator random, @Nullable Coordinates quasi, double[][] out, int n, int wanted) {
        try (Scratch scratch = Scratch.open()) {
            double[][] logV = scratch.columns(out.length, n);
            posterior.draw(random, logV, n);
            for (Part part : parts) {
                CellsGivenFrailties.At at = new CellsGivenFrailties.At(
                        new int[n],
                        Arrays.stream(part.variables).mapToObj(j -> logV[j]).toArray(double[][]::new),
                        n);
                double[][] e =
                        Arrays.stream(part.variables).mapToObj(j -> out[j]).toArray(double[][]::new);
                for (int b = 0; b < part.model.copulaBlocks.size(); b++) {
                    CopulaBlock block = part.model.copulaBlocks.get(b);
                    part.cells
                            .likelihood(b)
                            .conditional()
                            .orElse((stream, rows, all) -> block.copula.sample(stream, all, n))
                            .sample(random, part.cells.rowsOf(block.columns, at, scratch), block.select(e));
                    block.requireExponential(block.select(e), n);
                }
                part.others.drawGiven(node -> at.logV()[node.variables[0]], random, null, e, n);
            }
        }
    }
}
