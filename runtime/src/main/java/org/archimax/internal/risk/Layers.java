package org.archimax.internal.risk;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.archimax.result.Estimate;
import org.archimax.risk.Layer;
import org.archimax.risk.LayerRisk;
import org.archimax.run.Block;

/** The figures of layers on a weighted sum, from one pass. */
public final class Layers {
    /** A layer's loss, whether it is reached and whether it is exhausted stand before the variables' parts. */
    private static final int OWN = 3;

    private Layers() {}

    static List<LayerRisk> of(List<Layer> asked, List<String> names, double[] weights, SampleSource source, long rows) {
        Layer[] layers = asked.toArray(Layer[]::new);
        int width = OWN + weights.length;
        List<Estimate> means = layers.length == 0
                ? List.of()
                : new MeanPass(layers.length * width, (block, out) -> write(layers, weights, block, out))
                        .over(source, rows);
        return IntStream.range(0, layers.length)
                .mapToObj(k -> {
                    List<Estimate> own = means.subList(k * width, (k + 1) * width);
                    Map<String, Estimate> parts = new LinkedHashMap<>();
                    names.forEach(name -> parts.put(name, own.get(OWN + parts.size())));
                    double limit = layers[k].limit();
                    return new LayerRisk(
                            layers[k],
                            allowingForUnseen(
                                    own.get(0), (Double.isFinite(limit) ? limit : layers[k].attachment()) / rows),
                            allowingForUnseen(own.get(1), 1.0 / rows),
                            allowingForUnseen(own.get(2), Double.isFinite(limit) ? 1.0 / rows : 0),
                            parts);
                })
                .toList();
    }

    /** Rows that all agree do not make a figure exact, so its error is then what one other row would add. */
    private static Estimate allowingForUnseen(Estimate mean, double oneRow) {
        return mean.isExact() ? new Estimate(mean.value(), oneRow) : mean;
    }

    public static void write(Layer[] layers, double[] weights, Block block, double[][] out) {
        double[] sums = new double[block.rows()];
        QuantilePass.sums(block, weights, sums);
        for (int k = 0; k < layers.length; k++) {
            int first = k * (OWN + weights.length);
            for (int i = 0; i < sums.length; i++) {
                double loss = layers[k].loss(sums[i]);
                if (loss > 0) {
                    out[first][i] = loss;
                    out[first + 1][i] = 1;
                    out[first + 2][i] = loss == layers[k].limit() ? 1 : 0;
                    for (int j = 0; j < weights.length; j++) {
                        out[first + OWN + j][i] = loss * weights[j] * block.column(j)[i] / sums[i];
                    }
                }
            }
        }
    }
}
