package org.archimax.toolkit;

import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;

/**
 * An Archimedean family from ψ alone, which must be completely monotone. The inverse, the derivatives, τ, the tail
 * coefficients and a frailty sampler are derived numerically, so the family can be sampled, evaluated, conditioned and
 * fitted. Where the formula loses its digits, the operation fails and says so. A {@link LawFamily} is exact, nests, and
 * is faster.
 */
public abstract class FormulaFamily extends NamedFamily implements ArchimedeanFamily {
    /** Takes the name in model files, one line of help, and the parameters. */
    protected FormulaFamily(String name, String description, Parameter... parameters) {
        super(name, description, parameters);
    }

    /** {@return ψ(t) with these parameters} */
    protected abstract Term psi(Term t, Parameters parameters);

    @Override
    public final Generator create(Parameters parameters) {
        return new FormulaGenerator(t -> psi(t, parameters), parameters);
    }
}
