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

    /** The submodel of the tuples. */
    CompiledModel submodel(CompiledModel whole) {
        int[] first = tuples.get(0);
        return first.length == whole.dimension ? whole : whole.submodel(first);
    }

    /** A class for each tuple. */
    static List<TupleClass> each(List<int[]> tuples) {
        return Vectors.list(tuples.size(), k -> new TupleClass(List.of(tuples.get(k))));
    }

    /** One class whose only tuple has every column. */
    static List<TupleClass> whole(PseudoObservations data) {
        return each(List.of(Vectors.indices(data.dimension)));
    }

    /** The number of tuples in some classes. */
    static int count(List<TupleClass> classes) {
        return classes.stream().mapToInt(term -> term.tuples.size()).sum();
    }

    /** The pairs by class, thinned evenly to about the given total. Every class keeps at least one, unless all pairs differ and yet share their parameters, as at sites. */
    static List<TupleClass> pairs(CompiledModel model, double most) {
        List<int[]> groups = Submodels.exchangeable(model);
        if (groups.size() == model.dimension && isOneFlatBlock(model)) {
            return each(PseudoObservations.pairs(
                    model.dimension, Math.max(most, LEAST_PAIRS_PER_COLUMN * model.dimension)));
        }
        double share = Math.min(1, most / (model.dimension * (model.dimension - 1.0) / 2));
        List<TupleClass> terms = new ArrayList<>();
        for (int b = 0; b < groups.size(); b++) {
            for (int a = 0; a <= b; a++) {
                int[] left = groups.get(a);
                int[] right = groups.get(b);
                long count = a == b ? left.length * (left.length - 1L) / 2 : (long) left.length * right.length;
                List<int[]> tuples = new ArrayList<>();
                // Even steps along the diagonals of the table of pairs favour no variable.
                long kept = (long) Math.ceil(share * count);
                for (long step = 0; step < kept; step++) {
                    long k = step * count / kept;
                    int i = (int) (k % left.length);
                    int j = (int) ((i + k / left.length + (a == b ? 1 : 0)) % right.length);
                    tuples.add(new int[] {left[i], right[j]});
                }
                if (count > 0) {
                    terms.add(new TupleClass(tuples));
                }
            }
        }
        return terms;
    }

    /** Whether all variables lie under one frailty and in one stdf node without children. */
    private static boolean isOneFlatBlock(CompiledModel model) {
        Node top = model.describe().stdf().orElse(Node.child());
        return model.nodes.size() == 1
                && model.blocks.size() + model.copulaBlocks.size() == 1
                && top.variables().size() == model.dimension;
    }
}
