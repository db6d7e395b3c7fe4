package org.archimax.internal.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.internal.structure.Marginals;
import org.archimax.internal.structure.Structure;

/** Some tuples of columns that share one marginal model: all the columns at once, or pairs with the same copula. */
record Term(List<int[]> tuples) {
    /** The marginal model of the tuples. */
    Structure structure(Structure whole) {
        int[] first = tuples.get(0);
        return first.length == whole.dimension
                ? whole
                : new Structure(Marginals.pair(whole, first[0], first[1]), whole.catalog);
    }

    /** One term for everything. */
    static List<Term> whole(int dimension) {
        return List.of(new Term(List.of(IntStream.range(0, dimension).toArray())));
    }

    /** The pairs by class, thinned evenly to about so many in all; every class keeps at least one. */
    static List<Term> pairs(Structure structure, double most) {
        List<int[]> groups = Marginals.exchangeable(structure);
        double share = Math.min(1, most / (structure.dimension * (structure.dimension - 1.0) / 2));
        List<Term> terms = new ArrayList<>();
        for (int b = 0; b < groups.size(); b++) {
            for (int a = 0; a <= b; a++) {
                int[] left = groups.get(a);
                int[] right = groups.get(b);
                long count = a == b ? left.length * (left.length - 1L) / 2 : (long) left.length * right.length;
                List<int[]> tuples = new ArrayList<>();
                // In even steps along the diagonals, so that a thinned class favours no variable and no distance.
                long kept = (long) Math.ceil(share * count);
                for (long step = 0; step < kept; step++) {
                    long k = step * count / kept;
                    int i = (int) (k % left.length);
                    int j = (int) ((i + k / left.length + (a == b ? 1 : 0)) % right.length);
                    tuples.add(new int[] {left[i], right[j]});
                }
                if (count > 0) {
                    terms.add(new Term(tuples));
                }
            }
        }
        return terms;
    }
}
