package org.archimax.internal.compiled;

import java.util.Arrays;
import java.util.function.Supplier;
import org.archimax.numerics.Columns;

/** Two or more variables whose E depend on each other, and are independent of all other E. Thread-safe. */
public abstract sealed class DependentBlock permits StdfBlock, CopulaBlock {
    /** The top node of the block in the stdf tree. */
    public final CompiledNode top;

    /** The family, or the caller's own generator. */
    public final Object provider;

    /** The model's column of each of the block's variables, or −1 for one that a submodel leaves out. */
    public final int[] columns;

    /** The columns that are not left out. */
    public final int[] visible;

    DependentBlock(CompiledNode top, Object provider, int[] columns) {
        this.top = top;
        this.provider = provider;
        this.columns = columns;
        this.visible = Arrays.stream(columns).filter(j -> j >= 0).toArray();
    }

    /** Whether leaving variables out of the block's tree gives their submodel. */
    public abstract boolean prunable();

    /** The block with quick estimates in place of a slow quadrature, if it has one; otherwise the block itself. */
    DependentBlock rough() {
        return this;
    }

    /** The block's columns picked from the model's, with a stand-in for each one that is left out. */
    public final double[][] select(double[][] all, Supplier<double[]> standIn) {
        double[][] selected = new double[columns.length][];
        for (int k = 0; k < columns.length; k++) {
            selected[k] = columns[k] < 0 ? standIn.get() : all[columns[k]];
        }
        return selected;
    }

    /** Names the plugin if some of its draws are no E. */
    public final void requireExponential(double[][] e, int n) {
        for (double[] column : e) {
            if (!Columns.within(column, 0, 1e300, n)) {
                throw PluginFaults.returned(provider, "draws that give an E that is NaN, negative or infinite");
            }
        }
    }
}
