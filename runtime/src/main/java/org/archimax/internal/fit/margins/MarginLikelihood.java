package org.archimax.internal.fit.margins;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Cholesky;

/**
 * The likelihood of one column under a parametric family. A value counts with its density, and an interval or an atom with its probability. A cell that
 * was recorded only above a limit t counts with that over P(X &gt; t).
 */
final class MarginLikelihood {
    final ColumnCells cells;
    final MarginFamily family;
    /** The distinct cells with their limits, and each row's place among them. */
    final List<Recorded> distinct;

    private final int[] places;

    /** A cell, cut to the values above its limit, which is −∞ if it has none. */
    record Recorded(Cell cell, double limit) {
        double logLikelihood(MarginDistribution law) {
            double log = cell.isValue() && law.mass(cell.lower()) == 0
                    ? law.logDensity(cell.lower())
                    : Levels.of(cell, law).logWeight();
            return Double.isInfinite(limit) ? log : log - Math.log(law.survival(limit));
        }
    }

    /** The function gives each cell's limit. */
    MarginLikelihood(ColumnCells cells, IntToDoubleFunction limits, MarginFamily family) {
        this.cells = cells;
        this.family = family;
        Map<Recorded, Integer> seen = new LinkedHashMap<>();
        places = IntStream.range(0, cells.size())
                .map(i -> {
                    double limit = limits.applyAsDouble(i);
                    Cell cell = Double.isFinite(limit) && cells.lower()[i] <= limit
                            ? new Cell(Math.nextUp(limit), cells.upper()[i])
                            : cells.cell(i);
                    return seen.computeIfAbsent(new Recorded(cell, limit), any -> seen.size());
                })
                .toArray();
        distinct = List.copyOf(seen.keySet());
    }

    /** Each row's log-likelihood, which is −∞ throughout if the family refuses the parameters. */
    double[] rows(Parameters values) {
        double[] logs = new double[distinct.size()];
        try {
            MarginDistribution law = family.create(values);
            Arrays.setAll(logs, k -> distinct.get(k).logLikelihood(law));
        } catch (InputException refused) {
            Arrays.fill(logs, Double.NEGATIVE_INFINITY);
        }
        return ArrayPicks.of(logs, places);
    }

    /** The weighted sum of one term for each row. */
    double sum(double[] terms) {
        return Cholesky.dot(terms, cells.weights().values, terms.length);
    }

    /** The log-likelihood, or −∞ if some cell is impossible or lies on a pole. */
    double at(Parameters values) {
        double sum = sum(rows(values));
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }
}
