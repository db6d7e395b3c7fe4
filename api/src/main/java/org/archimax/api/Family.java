package org.archimax.api;

import java.util.List;
import java.util.OptionalDouble;

/** What Archimedean and d-norm families share: a name and declared parameters. Immutable and thread-safe. */
public interface Family {
    /** The version of these interfaces. It rises whenever they gain a method. */
    int API_VERSION = 4;

    /** {@return the name in model files, in lower case with hyphens} */
    String name();

    /** {@return the parameters of one node, from which validation, help and fitting work} */
    List<Parameter> parameters();

    /** {@return other names that model files may use} */
    default List<String> aliases() {
        return List.of();
    }

    /** {@return one line of help} */
    default String description() {
        return "";
    }

    /**
     * Inverts Kendall's tau for a family with one parameter. Without it, the runtime finds the parameter of an
     * Archimedean family by root finding, and a d-norm family takes no {@code tau}.
     *
     * @param tau Kendall's tau, in [0, 1)
     * @return the parameter with this tau, which the runtime checks against its range; or empty
     */
    default OptionalDouble parameterForTau(double tau) {
        return OptionalDouble.empty();
    }

    /**
     * {@return about the time that a fit of this family takes, as a multiple of that of a family with a simple formula}
     * The automatic fit tries a family with a cost above 100 only if it is asked to.
     */
    default double fitCost() {
        return 1;
    }

    /**
     * {@return the typical values of a node, without the alternatives to them}
     *
     * @param variables how many variables the node owns, which lists need one entry for
     */
    default Parameters typical(int variables) {
        Parameters values = Parameters.none();
        for (Parameter parameter : parameters()) {
            if (parameter.group().equals(parameter.name())
                    && parameter.distancesOf().isEmpty()) {
                values = parameter.addTypical(values, variables);
            }
        }
        return values;
    }
}
