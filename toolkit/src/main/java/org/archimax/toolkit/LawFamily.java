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
                .orElseThrow(() -> new ParameterException(
                        child, "the nesting condition fails for (" + child + ") under (" + parent + "). " + remedy())));
    }

    private String remedy() {
        String rule = parameters().stream()
                .filter(parameter -> parameter.order() != Parameter.Order.FREE)
                .map(parameter -> switch (parameter.order()) {
                    case RISING -> "at least its parent's " + parameter.name();
                    case FALLING -> "at most its parent's " + parameter.name();
                    default -> "its parent's " + parameter.name();
                })
                .collect(Collectors.joining(" and "));
        return rule.isEmpty() ? "Put both under an independence node" : "Give the child " + rule;
    }
}
