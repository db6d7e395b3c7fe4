package org.archimax.internal.compiled;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormGenerator;

/**
 * The d-norm generator of some variables of a block whose family has no smaller member for them. Computations use the
 * whole block, and leave the other variables out.
 */
final class PartialGenerator implements DNormGenerator {
    final StdfBlock whole;
    private final int[] kept;

    /** Keeps the generator's variables at these positions. */
    PartialGenerator(StdfBlock whole, int[] kept) {
        this.whole = whole;
        this.kept = kept;
    }

    /** The column of each variable of the whole generator, given those of the kept ones. */
    int[] spread(int[] columns) {
        int[] all = new int[whole.columns.length];
        Arrays.fill(all, -1);
        for (int k = 0; k < kept.length; k++) {
            all[kept[k]] = columns[k];
        }
        return all;
    }

    @Override
    public int dimension() {
        return kept.length;
    }

    @Override
    public void draw(RandomGenerator random, double[] w) {
        double[] all = new double[whole.columns.length];
        whole.generator.draw(random, all);
        for (int k = 0; k < kept.length; k++) {
            w[k] = all[kept[k]];
        }
    }
}
