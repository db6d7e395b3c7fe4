package org.archimax.internal.compiled;

import com.google.common.base.Suppliers;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.PartitionSums;
import org.archimax.api.Stdf;
import org.archimax.api.SubsetQuadrature;
import org.archimax.numerics.Columns;

/** A max-stable block, whose E depend on each other through an ℓ. Immutable. */
public final class StdfBlock extends DependentBlock {
    public final DNormGenerator generator;
    private final Supplier<Boolean> singular;

    StdfBlock(CompiledNode top, Object provider, DNormGenerator generator, int[] columns) {
        super(top, provider, columns);
        this.generator = generator;
        singular = Suppliers.memoize(() -> generator instanceof Stdf stdf && stdf.singular());
    }

    /** Whether the block is known to have no density. Finding out may take a factorisation, so the answer is kept. */
    public boolean singular() {
        return singular.get();
    }

    /** Whether ℓ is computed without randomness. */
    public boolean exact() {
        return generator instanceof Stdf stdf && stdf.exact();
    }

    @Override
    public boolean prunable() {
        return provider instanceof DNormFamily family && family.closedUnderMargins();
    }

    /** Draws W, and names the plugin if a value is negative or not finite. */
    public void draw(RandomGenerator random, double[][] w, int n) {
        generator.draw(random, w, n);
        double bound = Math.min(generator.bound().orElse(1e300) * (1 + 1e-12), 1e300);
        for (int k = 0; k < columns.length; k++) {
            if (!Columns.within(w[k], 0, bound, n)) {
                throw PluginFaults.returned(provider, "a W that is NaN, negative, infinite or above its bound");
            }
        }
    }

    @Override
    StdfBlock rough() {
        return generator instanceof SubsetQuadrature quadrature
                ? quadrature
                        .rough()
                        .map(quick -> new StdfBlock(top, provider, quick, columns))
                        .orElse(this)
                : this;
    }

    /** Whether the plugin itself sums over the partitions of all the block's variables. */
    public boolean hasOwnSums() {
        return generator instanceof PartitionSums && visible.length == columns.length;
    }
}
