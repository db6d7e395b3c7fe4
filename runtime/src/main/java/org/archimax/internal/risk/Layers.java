package org.archimax.internal.risk;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.risk.Layer;
import org.archimax.risk.LayerRisk;

/** The figures of some layers on a sum. */
record Layers(List<Layer> layers, WeightedSum sum) implements MeanPass.Terms {
    /** A layer's loss, whether it is reached and whether it is exhausted stand before the variables' parts. */
    private static final int OWN = 3;

    /** For each of some sums, the figures of each layer, from one pass. */
    static List<List<LayerRisk>> of(
            List<Layer> asked, List<String> names, List<WeightedSum> sums, SampleSource source, long rows) {
        if (asked.isEmpty()) {
            return Collections.nCopies(sums.size(), List.of());
        }
        List<Layers> all = sums.stream().map(sum -> new Layers(asked, sum)).toList();
        List<MeanPass> passes = all.stream()
                .map(own -> new MeanPass(asked.size() * own.width(), own))
                .toList();
        List<double[][]> summaries = source.reduceAll(passes, rows);
        return Vectors.list(sums.size(), s -> {
            List<Estimate> means = passes.get(s).estimates(summaries.get(s));
            return Vectors.list(asked.size(), k -> all.get(s).figures(k, means, names, rows));
        });
    }

    private int width() {
        return OWN + sum.columns().length;
    }

    private LayerRisk figures(int k, List<Estimate> means, List<String> names, long rows) {
        List<Estimate> own = means.subList(k * width(), (k + 1) * width());
        Map<String, Estimate> parts = new LinkedHashMap<>();
        names.forEach(name -> parts.put(name, Estimate.exact(0)));
        for (int c = 0; c < sum.columns().length; c++) {
            parts.put(names.get(sum.columns()[c]), own.get(OWN + c));
        }
        Layer layer = layers.get(k);
        boolean limited = Double.isFinite(layer.limit());
        return new LayerRisk(
                layer,
                allowingForUnseen(own.get(0), (limited ? layer.limit() : layer.attachment()) / rows),
                allowingForUnseen(own.get(1), 1.0 / rows),
                allowingForUnseen(own.get(2), limited ? 1.0 / rows : 0),
                parts);
    }

    /** Rows that all agree do not make a figure exact, so its error is then what one other row would add. */
    private static Estimate allowingForUnseen(Estimate mean, double oneRow) {
        return mean.isExact() ? new Estimate(mean.value(), oneRow) : mean;
    }

    @Override
    public void write(Batch batch, double[][] out) {
        double[] sums = new double[batch.rows()];
        sum.write(batch, sums);
        for (int k = 0; k < layers.size(); k++) {
            int first = k * width();
            Layer layer = layers.get(k);
            for (int i = 0; i < sums.length; i++) {
                double loss = layer.loss(sums[i]);
                if (loss > 0) {
                    out[first][i] = loss;
                    out[first + 1][i] = 1;
                    out[first + 2][i] = loss == layer.limit() ? 1 : 0;
                    for (int c = 0; c < sum.columns().length; c++) {
                        out[first + OWN + c][i] =
                                loss * sum.weights()[c] * batch.columns()[sum.columns()[c]][i] / sums[i];
                    }
                }
            }
        }
    }
}
