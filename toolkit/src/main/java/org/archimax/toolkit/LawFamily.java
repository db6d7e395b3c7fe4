package org.archimax.toolkit;

import java.util.Optional;
import java.util.stream.Collectors;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;

/**
 * An Archimedean family whose frailty is a {@link Law}. It can be sampled, evaluated, conditioned and fitted. A member
 * nests under any generator whose blocks its own continue or strengthen, also of another family.
 */
public abstract class LawFamily extends NamedFamily implements ArchimedeanFamily {
    /** Takes the name in model files, one line of help, and the parameters. */
    protected LawFamily(String name, String description, Parameter... parameters) {
        super(name, description, parameters);
    }

    /** {@return the law of the frailty with these parameters} */
    protected abstract Law law(Parameters parameters);

    @Override
    public final Generator create(Parameters parameters) {
        return law(parameters).generator();
    }

    @Override
    public Optional<Nesting> nesting(String parentFamily, Parameters parent, String childFamily, Parameters child) {
        if (!parentFamily.equals(name()) || !childFamily.equals(name())) {
            return Optional.empty();
        }
        return Optional.of(create(child)
                .nestingUnder(create(parent))
                .orElseThrow(() -> new ParameterException(child, refusal(parent, child))));
    }

    /** Whether each parameter of a child lies on the side of its parent's that the family declares. */
    private boolean keepsOrder(Parameters parent, Parameters child) {
        return parameters().stream()
                .filter(parameter -> parent.isScalar(parameter.name()) && child.isScalar(parameter.name()))
                .allMatch(parameter -> switch (parameter.order()) {
                    case FREE -> true;
                    case RISING -> child.get(parameter.name()) >= parent.get(parameter.name());
                    case FALLING -> child.get(parameter.name()) <= parent.get(parameter.name());
                    default -> child.get(parameter.name()) == parent.get(parameter.name());
                });
    }

    private String refusal(Parameters parent, Parameters child) {
        String pair = "(" + child + ") under (" + parent + ")";
        if (keepsOrder(parent, child)) {
            return "the building blocks show no nesting for " + pair
                    + ", because the child's blocks do not continue or strengthen the parent's. It may still be valid: the family can then give it by overriding nesting(). Otherwise put both under an independence node";
        }
        return "the nesting condition fails for " + pair + ". Give the child "
                + parameters().stream()
                        .filter(parameter -> parameter.order() != Parameter.Order.FREE)
                        .map(parameter -> switch (parameter.order()) {
                                    case RISING -> "at least its parent's ";
                                    case FALLING -> "at most its parent's ";
                                    default -> "its parent's ";
                                }
                                + parameter.name())
                        .collect(Collectors.joining(" and "));
    }
}
