package org.archimax.generators;

import java.util.List;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;

/** The generator ψ(t) = exp(−t), whose frailty is 1. Children of any family may nest under it. */
public final class Independence implements ArchimedeanFamily {
    /** Creates the provider. */
    public Independence() {}

    @Override
    public String name() {
        return "independence";
    }

    @Override
    public String description() {
        return "psi(t) = exp(-t); its children may be of any families";
    }

    @Override
    public List<Parameter> parameters() {
        return List.of();
    }

    @Override
    public Generator create(Parameters parameters) {
        return new Gumbel.Psi(1);
    }
}
