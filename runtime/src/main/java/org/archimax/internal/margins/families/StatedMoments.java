package org.archimax.internal.margins.families;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.stream.Stream;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.internal.text.Names;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Margin;

/** Turns the mean and the standard deviation of a lognormal or gamma margin into that family's parameters. */
public final class StatedMoments {
    private static final String MEAN = "mean";
    private static final String SD = "sd";

    private StatedMoments() {}

    /** The margin in its family's own parameters. */
    public static Margin resolved(String variable, Margin margin, List<MarginProvider> plugins) {
        Parameters given = margin.parameters();
        if (!given.has(MEAN) && !given.has(SD)) {
            return margin;
        }
        Margin rest = margin.without(MEAN).without(SD);
        MarginFamily family = MarginFamily.named(variable, margin, plugins);
        MarginProvider provider = family.provider.orElse(null);
        if (!(provider instanceof Lognormal || provider instanceof GammaMargin)) {
            return margin;
        }
        boolean valid = Stream.of(MEAN, SD).allMatch(key -> given.isScalar(key) && given.get(key) > 0);
        if (!valid || family.parameters.stream().anyMatch(parameter -> given.has(parameter.name()))) {
            throw MarginFamily.mistake(
                    variable,
                    margin,
                    given.has(MEAN) ? MEAN : SD,
                    "takes a positive 'mean' and a positive 'sd' together, in place of "
                            + Names.list(Lists.transform(family.parameters, Parameter::name))
                            + ". Give one of the two pairs");
        }
        double mean = given.get(MEAN);
        double squaredVariation = Math.pow(given.get(SD) / mean, 2);
        double logVariance = Math.log1p(squaredVariation);
        return provider instanceof Lognormal
                ? rest.with("mu", Math.log(mean) - logVariance / 2).with("sigma", Math.sqrt(logVariance))
                : rest.with("shape", 1 / squaredVariation).with("scale", mean * squaredVariation);
    }
}
