package org.archimax.toolkit;

import java.util.List;
import org.archimax.api.Family;
import org.archimax.api.Parameter;

/** The name, the help and the parameters of a family, which the toolkit's base classes share. Immutable. */
public abstract class NamedFamily implements Family {
    private final String name;
    private final String description;
    private final List<Parameter> parameters;

    /** Takes the name in model files, one line of help, and the parameters. */
    protected NamedFamily(String name, String description, Parameter... parameters) {
        this.name = name;
        this.description = description;
        this.parameters = List.of(parameters);
    }

    @Override
    public final String name() {
        return name;
    }

    @Override
    public final String description() {
        return description;
    }

    @Override
    public final List<Parameter> parameters() {
        return parameters;
    }
}
