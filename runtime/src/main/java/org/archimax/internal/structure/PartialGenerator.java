package org.archimax.internal.structure;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormGenerator;

/** Some variables of a block whose description cannot be pruned. A structure works with the whole block behind it. */
final class PartialGenerator implements DNormGenerator {
    final TailBlock whole;
    private final int[] kept;

    /** Keeps the generator's variables at these positions. */
    PartialGenerator(TailBlock whole, int[] kept) {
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
