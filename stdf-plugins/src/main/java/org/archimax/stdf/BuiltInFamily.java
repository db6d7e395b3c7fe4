package org.archimax.stdf;

import java.util.List;
import org.archimax.api.DNormFamily;
import org.archimax.api.Parameter;
import org.archimax.toolkit.NamedFamily;

/** The name and the parameters of a built-in family. Every submodel of such a family is a member of it. */
abstract class BuiltInFamily extends NamedFamily implements DNormFamily {
    private final List<String> aliases;

    /** Takes the name and then the aliases. */
    BuiltInFamily(List<String> names, String description, Parameter... parameters) {
        super(names.get(0), description, parameters);
        aliases = names.subList(1, names.size());
    }

    @Override
    public final List<String> aliases() {
        return aliases;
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
