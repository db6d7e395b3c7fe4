package org.archimax.internal.compiled;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.PartitionSums;
import org.archimax.api.Stdf;
import org.archimax.api.SubsetQuadrature;
import org.archimax.numerics.Columns;

/** Variables whose E are dependent on each other and independent of all others. Immutable. */
public final class StdfBlock {
    /** The top node of the block in the stdf tree. */
    final CompiledNode top;
    /** The family, or the caller's own generator. */
    public final Object provider;

    public final DNormGenerator generator;
    /** The column of each of the generator's variables, or −1 for one that a marginal model leaves out. */
    public final int[] columns;
    /** The columns that are not left out. */
    public final int[] visible;

    StdfBlock(CompiledNode top, Object provider, DNormGenerator generator, int[] columns) {
        this.top = top;
        this.provider = provider;
        this.generator = generator;
        this.columns = columns;
        this.visible = Arrays.stream(columns).filter(j -> j >= 0).toArray();
    }

    /** Whether ℓ is computed without randomness. */
    public boolean exact() {
        return generator instanceof Stdf stdf && stdf.exact();
    }

    /** Whether leaving variables out of the block's tree gives their submodel. */
    public boolean prunable() {
        return provider instanceof DNormFamily family && family.closedUnderMargins();
    }

    /** The generator's columns picked from the model's, with a stand-in for each one left out. */
    public double[][] select(double[][] all, Supplier<double[]> standIn) {
        double[][] selected = new double[columns.length][];
        for (int k = 0; k < columns.length; k++) {
            selected[k] = columns[k] < 0 ? standIn.get() : all[columns[k]];
        }
        return selected;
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

    /** The block with quick estimates in place of a slow quadrature; otherwise the block itself. */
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
