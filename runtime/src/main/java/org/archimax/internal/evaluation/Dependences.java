package org.archimax.internal.evaluation;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.archimax.internal.structure.Marginals;
import org.archimax.internal.structure.Structure;
import org.archimax.model.Model;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.result.PairClass;

/** The dependence of the pairs of a model. Pairs with the same copula are computed once. Thread-safe. */
public final class Dependences {
    /** Classes are sought among this many groups of exchangeable variables. */
    private static final int MAX_GROUPS = 200;

    private static final int MAX_KEPT = 100_000;

    private final Structure structure;
    private final Precision precision;
    private final int truncation;
    private final Map<Model, Dependence> known = new ConcurrentHashMap<>();

    /** Measures whose simulations cut Poisson points at {@code truncation}. */
    public Dependences(Structure structure, Precision precision, int truncation) {
        this.structure = structure;
        this.precision = precision;
        this.truncation = truncation;
    }

    /** The dependence of two columns. */
    public Dependence of(int first, int second) {
        if (first == second) {
            Estimate one = Estimate.exact(1);
            return new Dependence(one, one, one, one);
        }
        return of(Marginals.pair(structure, Math.min(first, second), Math.max(first, second)));
    }

    private Dependence of(Model pair) {
        Dependence dependence = known.get(pair);
        if (dependence == null) {
            dependence = new PairMeasures(new Structure(pair, structure.catalog)).all(precision, truncation);
            if (known.size() < MAX_KEPT) {
                known.put(pair, dependence);
            }
        }
        return dependence;
    }

    private static final class Tally {
        final int first;
        final int second;
        long pairs;

        Tally(int first, int second) {
            this.first = first;
            this.second = second;
        }
    }

    /** Up to so many classes of pairs: those within groups first, and then those between them. */
    public List<PairClass> classes(int limit) {
        List<int[]> groups = Marginals.exchangeable(structure);
        int count = Math.min(groups.size(), MAX_GROUPS);
        Map<Model, Tally> tallies = new LinkedHashMap<>();
        for (int[] group : groups) {
            if (group.length > 1) {
                tally(tallies, group[0], group[1], group.length * (group.length - 1L) / 2, limit);
            }
        }
        for (int b = 1; b < count; b++) {
            precision.workers().checkCancelled();
            for (int a = 0; a < b; a++) {
                tally(
                        tallies,
                        groups.get(a)[0],
                        groups.get(b)[0],
                        (long) groups.get(a).length * groups.get(b).length,
                        limit);
            }
        }
        List<Map.Entry<Model, Tally>> entries = List.copyOf(tallies.entrySet());
        return List.copyOf(precision.workers().map("measuring dependence", entries.size(), k -> {
            Tally tally = entries.get(k).getValue();
            return new PairClass(
                    structure.name(tally.first),
                    structure.name(tally.second),
                    tally.pairs,
                    of(entries.get(k).getKey()));
        }));
    }

    private void tally(Map<Model, Tally> tallies, int first, int second, long pairs, int limit) {
        Model pair = Marginals.pair(structure, first, second);
        if (tallies.size() < limit || tallies.containsKey(pair)) {
            tallies.computeIfAbsent(pair, key -> new Tally(first, second)).pairs += pairs;
        }
    }
}
