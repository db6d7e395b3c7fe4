package org.archimax.internal.fitting;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.fit.FitMethod;
import org.archimax.internal.estimation.Estimator;
import org.archimax.internal.estimation.Pseudo;
import org.archimax.internal.estimation.Template;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;

/** A template with its flips, a method, and the best point found so far. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Choice(Template template, boolean[] flips, FitMethod method, Structure start, double[] z) {
    /** A template at its first guess. With no method given, it takes the best that suits. */
    static Choice of(Model description, Catalog catalog, boolean[] flips, Optional<FitMethod> wanted, Pseudo data) {
        Template template = new Template(description, catalog);
        double[] z = template.start(data.head(1000).flipped(j -> flips[j]));
        Structure start = new Structure(template.at(z), catalog);
        return new Choice(
                template, flips, wanted.orElseGet(() -> Estimator.choose(start, data.rows, z.length)), start, z);
    }

    Choice at(double[] point) {
        return new Choice(template, flips, method, start, point);
    }

    Choice by(FitMethod other) {
        return new Choice(template, flips, other, start, z);
    }

    Estimator estimator(Pseudo data, double pairRows, long seed, Workers workers) {
        return new Estimator(template, start, method, data.flipped(j -> flips[j]), pairRows, seed, workers);
    }

    /** The copula at the current point, with its flips. */
    Model model() {
        List<String> names = template.model.variables();
        return template.at(z).toBuilder()
                .flip(IntStream.range(0, flips.length)
                        .filter(j -> flips[j])
                        .mapToObj(names::get)
                        .toList())
                .build();
    }
}
