package org.archimax.internal.fit.margins;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Vectors;

/**
 * The likelihood of one column under a parametric family. A value counts with its density, and an interval or an atom with its probability. A cell that
 * was recorded only above a limit t counts with that over P(X &gt; t).
 */
final class MarginLikelihood {
    final RowWeights weights;
    final MarginFamily family;

    /** The distinct cells, each cut to the values above its limit, and each row's place among them. */
    private final List<Recorded> distinct;

    private final int[] places;

    private record Recorded(Cell cell, double limit) {
        double logLikelihood(MarginDistribution law) {
            boolean dense = cell.isValue() && law.mass(cell.lower()) == 0;
            double log =
                    dense ? law.logDensity(cell.lower()) : Levels.of(cell, law).logWeight();
            return Double.isInfinite(limit) ? log : log - Math.log(law.survival(limit));
        }
    }

    /** A cell without a limit has one of −∞. */
    MarginLikelihood(ColumnCells cells, double[] limits, MarginFamily family) {
        weights = cells.weights();
        this.family = family;
        Map<Recorded, Integer> seen = new LinkedHashMap<>();
        places = new int[cells.size()];
        for (int i = 0; i < places.length; i++) {
            double lower =
                    Double.isFinite(limits[i]) ? Math.max(Math.nextUp(limits[i]), cells.lower()[i]) : cells.lower()[i];
            places[i] = seen.computeIfAbsent(
                    new Recorded(new Cell(lower, cells.upper()[i]), limits[i]), any -> seen.size());
        }
        distinct = List.copyOf(seen.keySet());
    }

    /** The distinct cells that have an upper end. */
    Stream<Cell> bounded() {
        return distinct.stream().map(Recorded::cell).filter(cell -> Double.isFinite(cell.upper()));
    }

    /** Each row's log-likelihood, which is −∞ throughout if the family refuses the parameters. */
    double[] rows(Parameters values) {
        try {
            MarginDistribution law = family.create(values);
            return ArrayPicks.of(
                    Vectors.of(distinct.size(), k -> distinct.get(k).logLikelihood(law)), places);
        } catch (InputException refused) {
            return Vectors.of(places.length, i -> Double.NEGATIVE_INFINITY);
        }
    }

    /** The log-likelihood, or −∞ if some cell is impossible or lies on a pole. */
    double at(Parameters values) {
        double sum = weights.sum(rows(values));
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }
}
