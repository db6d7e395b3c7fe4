package org.archimax.internal.fit.margins;

import java.util.List;
import java.util.Optional;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.families.MarginFamily;

/**
 * Holds one end of a law's support at a given place, by solving for one of its parameters. Where the end lies very
 * close to a value, the likelihood has a narrow ridge in the family's own parameters, but is smooth in the others once
 * the end is held.
 *
 * @param key the parameter that is solved for
 * @param unit a small change in that parameter
 */
record HeldEnd(MarginFamily family, boolean upper, String key, double unit, double place) {
    /** The secant method needs one step where the end is linear in the parameter, and a few where it is exponential. */
    private static final int SECANT_STEPS = 6;

    /** The first parameter among some that moves an end, with that end held where it is. */
    static Optional<HeldEnd> of(MarginFamily family, boolean upper, Parameters values, List<Parameter> free) {
        double end = end(family, upper, values);
        return free.stream()
                .map(own ->
                        new HeldEnd(family, upper, own.name(), 1e-4 * (Math.abs(values.get(own.name())) + 1e-4), end))
                .filter(held -> Double.isFinite(end) && held.endAt(values, values.get(held.key) + held.unit) != end)
                .findFirst();
    }

    private static double end(MarginFamily family, boolean upper, Parameters values) {
        return family.create(values).quantile(upper ? 1 : 0);
    }

    private double endAt(Parameters values, double x) {
        boolean valid = family.parameters.stream()
                .allMatch(own -> own.range().contains(own.name().equals(key) ? x : values.get(own.name())));
        return valid ? end(family, upper, values.with(key, x)) : Double.NaN;
    }

    HeldEnd at(double other) {
        return new HeldEnd(family, upper, key, unit, other);
    }

    /** Some values with the parameter solved for. It is NaN if the law has no such end. */
    Parameters solved(Parameters values) {
        double x = values.get(key);
        double gap = endAt(values, x) - place;
        for (int step = 0; step < SECANT_STEPS && Math.abs(gap) > 2 * Math.ulp(place); step++) {
            x -= gap * unit / (endAt(values, x + unit) - place - gap);
            gap = endAt(values, x) - place;
        }
        return values.with(key, Double.isFinite(gap) ? x : Double.NaN);
    }
}
