package org.archimax.internal.conditional;

import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.internal.blocks.BlockLaw;
import org.archimax.internal.blocks.CellKind;
import org.archimax.internal.blocks.ExtremeValueDraws;
import org.archimax.internal.blocks.ValuesInBlock;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.DependentBlock;
import org.archimax.internal.evaluation.integrals.CellsGivenFrailties;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowCoordinates;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Draws the frailties, then each E given the frailties and the cells that it must meet, and then U = ψ(E / V).
 * Quasi-random coordinates go to the frailties first, and then to the variables outside the blocks.
 */
final class RowsGivenFrailties implements UniformDraws {
    private final CompiledModel model;
    private final FrailtySource frailties;
    private final CellsGivenFrailties cells;
    private final RowCoordinates at;
    private final List<BlockCopula.Conditional> blocks;

    /**
     * Takes frailties from their posterior given one row of cells.
     *
     * @param values the samplers of the max-stable blocks that have several values in that row
     * @param truncation where the Poisson points of a generator that can only draw W are cut
     */
    RowsGivenFrailties(
            CompiledModel model, FrailtySource frailties, Cells met, List<ValuesInBlock> values, int truncation) {
        this.model = model;
        this.frailties = frailties;
        cells = new CellsGivenFrailties(model, met);
        at = RowCoordinates.of(model, met);
        blocks = model.blocks.stream()
                .map(block -> values.stream()
                        .filter(several -> block.equals(several.block))
                        .<BlockCopula.Conditional>map(several -> several)
                        .findAny()
                        .or(() -> BlockLaw.of(block, truncation).conditional(cells::kind))
                        .orElseThrow())
                .toList();
    }

    /** Whether a variable's E comes from one uniform number of its own. */
    private boolean takesCoordinate(int j) {
        return model.isSingle(j) && cells.kind(j) != CellKind.VALUE;
    }

    @Override
    public int coordinates() {
        return frailties.coordinates() + Vectors.where(model.dimension, this::takesCoordinate).length;
    }

    @Override
    public void draw(RandomGenerator random, @Nullable Coordinates quasi, double[][] out, int n, int wanted) {
        try (Scratch scratch = Scratch.open()) {
            double[][] logV = scratch.columns(model.nodes.size(), n);
            frailties.draw(random, quasi, logV, n);
            for (int j = 0; j < model.dimension; j++) {
                if (quasi != null && takesCoordinate(j)) {
                    quasi.next(out[j]);
                    Log.log(out[j], out[j], n);
                    Columns.scale(-1, out[j], out[j], n);
                } else if (takesCoordinate(j)) {
                    Draws.exponential(random, out[j], n);
                }
                if (model.isSingle(j) && cells.kind(j) != CellKind.MISSING) {
                    meet(j, logV[model.nodeOf[j].index], out[j], n);
                }
            }
            for (int b = 0; b < blocks.size(); b++) {
                DependentBlock block = model.blocks.get(b);
                try (Scratch own = Scratch.open()) {
                    BlockCopula.Rows rows = cells.rowsOf(block, new CellsGivenFrailties.At(new int[n], logV, n), own);
                    blocks.get(b).sample(random, rows, block.select(out, () -> own.doubles(n)));
                }
            }
            model.nodes.stream()
                    .filter(node -> node.variables.length > 0)
                    .forEach(node -> Sampler.toUniform(node, logV[node.index], out, n, j -> {}, j -> {}));
        }
    }

    /**
     * Turns exponential draws into the E of a variable that lies in its cell. The exponential law has no memory, so E
     * is V t at the near end plus a draw that is truncated at the far end.
     */
    private void meet(int j, double[] logV, double[] e, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] term = scratch.doubles(n);
            if (cells.kind(j).isTwoSided()) {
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
                e[i] = term[i] + (cells.kind(j) == CellKind.VALUE ? 0 : Math.min(e[i], ExtremeValueDraws.MAX_LOG));
            }
        }
    }

    /** V t. */
    private static void scaled(double[] logV, double logT, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = logV[i] + logT;
        }
        ExtremeValueDraws.fromLog(out, out, n);
    }
}
