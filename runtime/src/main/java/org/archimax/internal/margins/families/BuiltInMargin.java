package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.margin.MarginProvider;

/** What the built-in margins share: their names, their parameters, and the moments from which they start. */
abstract class BuiltInMargin implements MarginProvider {

    private final List<String> names;
    private final List<Parameter> parameters;

    BuiltInMargin(List<String> names, Parameter... parameters) {
        this.names = names;
        this.parameters = List.of(parameters);
    }

    static Parameter positive(String name) {
        return Parameter.of(name, Range.above(0), 1, "");
    }

    static Parameter real(String name) {
        return Parameter.of(name, Range.above(Double.NEGATIVE_INFINITY), 0, "");
    }

    /** The starting values, in the order of the parameters. */
    abstract double[] start(SampleMoments sample);

    @Override
    public final Parameters start(double[] sorted) {
        double[] values = start(SampleMoments.of(sorted));
        Parameters start = Parameters.none();
        for (int k = 0; k < values.length; k++) {
            start = start.with(parameters.get(k).name(), values[k]);
        }
        return start;
    }

    @Override
    public final String name() {
        return names.get(0);
    }

    @Override
    public final List<String> aliases() {
        return names.subList(1, names.size());
    }

    @Override
    public final List<Parameter> parameters() {
        return parameters;
    }
}
