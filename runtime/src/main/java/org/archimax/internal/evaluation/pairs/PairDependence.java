package org.archimax.internal.evaluation.pairs;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.Submodels;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.result.PairClass;

/** The dependence of the pairs of a model. Pairs with the same copula are computed once. Thread-safe. */
public final class PairDependence {
    /** Classes are sought among this many groups of exchangeable variables. */
    private static final int MAX_GROUPS = 200;

    private static final int MAX_KEPT = 100_000;

    private final CompiledModel model;
    private final Precision precision;
    private final int truncation;
    private final Map<Object, Dependence> known = new ConcurrentHashMap<>();

    /** Prepares the measures. An approximate sampler stops after {@code truncation} Poisson points. */
    public PairDependence(CompiledModel model, Precision precision, int truncation) {
        this.model = model;
        this.precision = precision;
        this.truncation = truncation;
    }

    /** The dependence of two columns. */
    public Dependence of(int first, int second) {
        if (first == second) {
            Estimate one = Estimate.exact(1);
            return new Dependence(one, one, one, one);
        }
        return of(model.submodel(Math.min(first, second), Math.max(first, second)));
    }

    private Dependence of(CompiledModel pair) {
        Dependence dependence = known.get(pair.copulaKey());
        if (dependence == null) {
            dependence = new PairMeasures(pair.copula(pair.flipped)).all(precision, truncation);
            if (known.size() < MAX_KEPT) {
                known.put(pair.copulaKey(), dependence);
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

    /** At most {@code limit} classes of pairs: those within groups first, and then those between them. */
    public List<PairClass> classes(int limit) {
        List<int[]> groups = Submodels.exchangeable(model);
        int count = Math.min(groups.size(), MAX_GROUPS);
        Map<Object, Tally> tallies = new LinkedHashMap<>();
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
        List<Tally> entries = List.copyOf(tallies.values());
        return List.copyOf(precision.workers().map("measuring dependence", entries.size(), k -> {
            Tally tally = entries.get(k);
            return new PairClass(
                    model.name(tally.first),
                    model.name(tally.second),
                    tally.pairs,
                    of(model.submodel(tally.first, tally.second)));
        }));
    }

    private void tally(Map<Object, Tally> tallies, int first, int second, long pairs, int limit) {
        Object pair = model.submodel(first, second).copulaKey();
        if (tallies.size() < limit || tallies.containsKey(pair)) {
            tallies.computeIfAbsent(pair, key -> new Tally(first, second)).pairs += pairs;
        }
    }
}
