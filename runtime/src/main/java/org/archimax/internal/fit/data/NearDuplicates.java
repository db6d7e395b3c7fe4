package org.archimax.internal.fit.data;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.internal.text.Names;

/**
 * Columns that order the rows almost as an earlier one does. Their ranks then agree exactly in most rows, and the
 * density of that pair would outweigh all other pairs in a likelihood. So each such column counts only by the tenth of
 * its range in which a value lies. That is censoring, which leaves the likelihood valid and bounds the pair's part in
 * it.
 */
public final class NearDuplicates {
    /** Columns are near duplicates if their Kendall's tau is at least this in size. */
    public static final double LEAST_TAU = 0.98;

    private static final int CLASSES = 10;

    /** A pair is passed over once its levels in the first rows have differed by this much in all. */
    private static final int SCREENED_ROWS = 40;

    private static final double SCREENED_DISTANCE = 2.5;
    private static final int TAU_ROWS = 2000;

    private final PseudoObservations data;

    /** For each near duplicate, the earlier column that it follows. */
    private final Map<Integer, Integer> originals = new LinkedHashMap<>();

    NearDuplicates(PseudoObservations data) {
        this.data = data;
        for (int j = 1; j < data.dimension; j++) {
            int column = j;
            IntStream.range(0, j)
                    .filter(k -> !originals.containsKey(k) && areNear(k, column))
                    .findFirst()
                    .ifPresent(k -> originals.put(column, k));
        }
        // If all columns follow the first, there is no other pair to protect.
        if (originals.size() == data.dimension - 1) {
            originals.clear();
        }
    }

    private boolean areNear(int first, int second) {
        double[] u = data.column(first).u;
        double[] v = data.column(second).u;
        double same = 0;
        double opposite = 0;
        for (int i = 0; i < Math.min(SCREENED_ROWS, u.length) && Math.min(same, opposite) < SCREENED_DISTANCE; i++) {
            boolean known =
                    !data.column(first).isMissing(i) && !data.column(second).isMissing(i);
            same += known ? Math.abs(u[i] - v[i]) : 0;
            opposite += known ? Math.abs(u[i] + v[i] - 1) : 0;
        }
        return Math.min(same, opposite) < SCREENED_DISTANCE
                && Math.abs(data.head(TAU_ROWS).tau(first, second)) >= LEAST_TAU;
    }

    /** The table in which each near duplicate counts by its classes. */
    PseudoObservations coarsened() {
        return originals.isEmpty()
                ? data
                : data.with(j -> originals.containsKey(j) ? inClasses(data.column(j)) : data.column(j));
    }

    private static RankedColumn inClasses(RankedColumn column) {
        return RankedColumn.of(
                column.u.length,
                i -> Math.floor(CLASSES * column.lower[i]) / CLASSES,
                i -> Math.max(Math.floor(CLASSES * column.lower[i]) + 1, Math.ceil(CLASSES * column.upper[i]))
                        / CLASSES);
    }

    Optional<String> warning(List<String> names) {
        List<String> pairs = originals.entrySet().stream()
                .map(pair -> Names.quote(names.get(pair.getValue())) + " and " + Names.quote(names.get(pair.getKey())))
                .toList();
        return Optional.of(pairs)
                .filter(any -> !pairs.isEmpty())
                .map(any -> "the columns " + Names.list(pairs)
                        + " are near duplicates. So that they do not outweigh the other pairs, a likelihood takes only the tenth"
                        + " of its range in which the second lies. Leave one of them out unless you need both");
    }
}
