package org.archimax;

import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormGenerator;
import org.archimax.fault.InputException;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Columns;

/** The d-norm generator whose entries are a model's variables, each divided by its mean. */
final class ScaledCopula implements DNormGenerator {
    private final Sampler sampler;
    private final double[] means;
    private final double bound;

    ScaledCopula(CompiledModel model, Sampler sampler) {
        this.sampler = sampler;
        means = new double[model.dimension];
        double largest = 0;
        for (int j = 0; j < means.length; j++) {
            MarginDistribution margin = model.margins[j];
            means[j] = margin == null ? 0.5 : margin.mean();
            if ((margin != null && margin.quantile(0) < 0) || !(means[j] > 0 && means[j] < Double.POSITIVE_INFINITY)) {
                throw new InputException(
                        "the margin of " + Names.quote(model.name(j))
                                + " cannot be scaled into a d-norm generator. It must have no negative values and a finite mean");
            }
            largest = Math.max(largest, (margin == null ? 1 : margin.quantile(1)) / means[j]);
        }
        bound = largest;
    }

    @Override
    public int dimension() {
        return means.length;
    }

    @Override
    public void draw(RandomGenerator random, double[] w) {
        double[][] columns = new double[means.length][1];
        draw(random, columns, 1);
        for (int j = 0; j < means.length; j++) {
            w[j] = columns[j][0];
        }
    }

    @Override
    public void draw(RandomGenerator random, double[][] w, int n) {
        sampler.draw(random, w, n, n);
        for (int j = 0; j < means.length; j++) {
            Columns.scale(1 / means[j], w[j], w[j], n);
        }
    }

    @Override
    public OptionalDouble bound() {
        return Double.isFinite(bound) ? OptionalDouble.of(bound) : OptionalDouble.empty();
    }
}
