package org.archimax.internal.blocks;

import java.util.Optional;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.internal.compiled.CopulaBlock;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.result.Method;

/** The law of a block that is not max-stable, which its plugin gives in full. */
record CopulaLaw(CopulaBlock block) implements BlockLaw {
    @Override
    public Method samplingMethod() {
        return new Method(Method.Kind.EXACT, "the family's own sampler");
    }

    @Override
    public void sample(RandomGenerator random, double[][] e, int n) {
        block.copula.sample(random, e, n);
        block.requireExponential(e, n);
    }

    @Override
    public Optional<String> obstacle(IntFunction<CellKind> kinds) {
        return likelihood(kinds).singular()
                ? Optional.of("the model has no density: with these parameters " + PluginFaults.label(block.provider)
                        + " is singular, so some variables fix another exactly. Use the cdf, or a matrix of full rank")
                : Optional.empty();
    }

    @Override
    public BlockCopula.Likelihood likelihood(IntFunction<CellKind> kinds) {
        return block.likelihood(places(kinds, CellKind.VALUE::equals), places(kinds, CellKind::isInterval));
    }
}
