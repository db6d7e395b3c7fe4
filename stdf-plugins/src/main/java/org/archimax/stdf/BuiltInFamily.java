package org.archimax.stdf;

import java.util.List;
import org.archimax.api.DNormFamily;
import org.archimax.api.Parameter;

/** The name and the parameters of a built-in family. Every submodel of such a family is a member of it. */
abstract class BuiltInFamily implements DNormFamily {
    private final List<String> names;
    private final String description;
    private final List<Parameter> parameters;

    /** Takes the name and then the aliases. */
    BuiltInFamily(List<String> names, String description, Parameter... parameters) {
        this.names = names;
        this.description = description;
        this.parameters = List.of(parameters);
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
    public final String description() {
        return description;
    }

    @Override
    public final List<Parameter> parameters() {
        return parameters;
    }

    @Override
    public boolean hierarchical() {
        return true;
    }

    @Override
    public final boolean closedUnderMargins() {
        return true;
    }
}
