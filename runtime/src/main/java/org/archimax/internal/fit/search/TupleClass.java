package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.List;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.Submodels;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.model.Node;
import org.archimax.numerics.Vectors;

/** Tuples of columns that share one submodel: all the columns at once, or pairs with the same copula. */
public record TupleClass(List<int[]> tuples) {
    /** Thinning leaves every column in about twice this many pairs, so that parameters of its own stay determined. */
    private static final int LEAST_PAIRS_PER_COLUMN = 5;

    CompiledModel submodel(CompiledModel whole) {
        int[] first = tuples.get(0);
        return first.length == whole.dimension ? whole : whole.submodel(first);
    }

    /** A class for each tuple. */
    public static List<TupleClass> each(List<int[]> tuples) {
        return Vectors.list(tuples.size(), k -> new TupleClass(List.of(tuples.get(k))));
    }

    /** One class whose only tuple has every column. */
    static List<TupleClass> whole(PseudoObservations data) {
        return each(List.of(Vectors.indices(data.dimension)));
    }

    static int count(List<TupleClass> classes) {
        return classes.stream().mapToInt(term -> term.tuples.size()).sum();
    }

    /**
     * The pairs by class, thinned evenly to about the given total. Every class keeps at least one, unless all pairs
     * differ and yet share their parameters, as at sites.
     */
    static List<TupleClass> pairs(CompiledModel model, double most) {
        int d = model.dimension;
        List<int[]> groups = Submodels.exchangeable(model);
        Node top = model.describe().stdf().orElse(Node.child());
        boolean oneBlock = model.nodes.size() == 1 && model.blocks.size() == 1;
        if (groups.size() == d && oneBlock && top.variables().size() == d) {
            return each(PseudoObservations.pairs(d, Math.max(most, LEAST_PAIRS_PER_COLUMN * d)));
        }
        List<TupleClass> terms = new ArrayList<>();
        for (int b = 0; b < groups.size(); b++) {
            for (int[] left : groups.subList(0, b + 1)) {
                terms.add(between(left, groups.get(b), Math.min(1, most / (d * (d - 1.0) / 2))));
            }
        }
        terms.removeIf(term -> term.tuples.isEmpty());
        return terms;
    }

    /**
     * A share of the pairs of two groups, or within one. Even steps along the diagonals of their table favour no
     * variable.
     */
    private static TupleClass between(int[] left, int[] right, double share) {
        boolean within = left[0] == right[0];
        long count = within ? left.length * (left.length - 1L) / 2 : (long) left.length * right.length;
        int kept = (int) Math.ceil(share * count);
        return new TupleClass(Vectors.list(kept, step -> {
            long k = step * count / kept;
            int i = (int) (k % left.length);
            return new int[] {left[i], right[(int) ((i + k / left.length + (within ? 1 : 0)) % right.length)]};
        }));
    }
}
