package org.archimax.toolkit;

import java.util.function.DoubleUnaryOperator;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;

/**
 * An Archimedean family from the density of its frailty, which must be smooth and positive on (0, ∞). ψ, its inverse
 * and its derivatives come from quadrature, and the draws from a table of the cdf. The family can be sampled,
 * evaluated, conditioned and fitted, but does not nest.
 */
public abstract class DensityFamily extends NamedFamily implements ArchimedeanFamily {
    private static final double FIT_COST = 50;

    /** Takes the name in model files, one line of help, and the parameters. */
    protected DensityFamily(String name, String description, Parameter... parameters) {
        super(name, description, parameters);
    }

    /** {@return the log of the frailty's density as a function of its value, up to a constant} */
    protected abstract DoubleUnaryOperator logDensity(Parameters parameters);

    /** {@return a raised cost, because each member first tabulates some thousands of integrals} */
    @Override
    public double fitCost() {
        return FIT_COST;
    }

    @Override
    public final Generator create(Parameters parameters) {
        try {
            return new DensityGenerator(logDensity(parameters));
        } catch (ArithmeticException e) {
            throw new ParameterException(parameters, "with (" + parameters + ") " + e.getMessage());
        }
    }
}
