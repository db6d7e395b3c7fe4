package org.archimax.generators;

import java.util.Optional;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.numerics.Decimal;
import org.archimax.toolkit.NamedFamily;

/** A family with one parameter θ, whose members nest under those with a θ no larger. */
abstract class ThetaFamily extends NamedFamily implements ArchimedeanFamily {
    ThetaFamily(String name, String description, Range range, double typical) {
        super(
                name,
                description,
                Parameter.of("theta", range, typical, "strength of dependence").ordered(Parameter.Order.RISING));
    }

    abstract Generator create(double theta);

    @Override
    public final Generator create(Parameters values) {
        return create(values.get("theta"));
    }

    /** The nesting for θ₀ ≤ θ₁. */
    abstract Nesting nesting(double parent, double child);

    @Override
    public Optional<Nesting> nesting(String parentFamily, Parameters parent, String childFamily, Parameters child) {
        if (!parentFamily.equals(name()) || !childFamily.equals(name())) {
            return Optional.empty();
        }
        double outer = parent.get("theta");
        double inner = child.get("theta");
        if (inner < outer) {
            throw new ParameterException(
                    child,
                    "the nesting condition fails: this node's theta, " + Decimal.of(inner) + ", is below its parent's, "
                            + Decimal.of(outer) + ". Make the child at least as dependent as its parent");
        }
        return Optional.of(nesting(outer, inner));
    }
}
