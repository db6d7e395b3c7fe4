package org.archimax.internal.blocks;

import java.util.Optional;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.numerics.Vectors;
import org.archimax.result.Method;

/** The law of a max-stable block, for which P(E &gt; x) = exp(−ℓ(x)). */
final class MaxStableLaw implements BlockLaw {
    private final StdfBlock block;
    private final ExtremeValueDraws draws;

    MaxStableLaw(StdfBlock block, int truncation) {
        this.block = block;
        draws = new ExtremeValueDraws(block, truncation);
    }

    @Override
    public StdfBlock block() {
        return block;
    }

    @Override
    public Method samplingMethod() {
        return draws.method();
    }

    @Override
    public void sample(RandomGenerator random, double[][] e, int n) {
        draws.sample(random, e, n);
    }

    @Override
    public Optional<String> obstacle(IntFunction<CellKind> kinds) {
        int values = places(kinds, CellKind.VALUE::equals).length;
        return values == 0 ? Optional.empty() : BlockPartitions.obstacle(block, values);
    }

    @Override
    public BlockCopula.Likelihood likelihood(IntFunction<CellKind> kinds) {
        return new MaxStableLikelihood(
                block,
                draws,
                Vectors.list(
                        block.columns.length,
                        k -> block.columns[k] < 0 ? CellKind.MISSING : kinds.apply(block.columns[k])));
    }
}
