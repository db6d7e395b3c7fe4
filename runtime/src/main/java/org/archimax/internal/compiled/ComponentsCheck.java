package org.archimax.internal.compiled;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;

/** Holds a list of components against the declarations of its parts. */
final class ComponentsCheck {
    private ComponentsCheck() {}

    /** The components of a node's parameter, with each part checked as a parameter of the node itself would be. */
    static List<Parameters> checked(Node node, Family family, Parameter list) {
        List<String> keys = Lists.transform(list.parts(), Parameter::name);
        if (!node.parameters().isComponents(list.name())
                || !list.range()
                        .contains(node.parameters().components(list.name()).size())) {
            throw InputErrors.at(
                    node.location(list.name()),
                    "'" + list.name() + "' needs a list of up to "
                            + Decimal.of(list.range().upper())
                            + " components, each with the keys " + String.join(", ", keys)
                            + ". Give them, or estimate them with FitOptions.withTemplate");
        }
        List<Parameters> components = new ArrayList<>();
        for (Parameters stated : node.parameters().components(list.name())) {
            String place = "component " + (components.size() + 1) + " of '" + list.name() + "'";
            for (String key : stated.names()) {
                if (!keys.contains(key)) {
                    throw InputErrors.at(
                            node.location(list.name()),
                            place + " has the unknown key " + Names.quote(key) + ". " + Names.suggest(key, keys));
                }
            }
            // This node has no place in a file, so that its messages can follow the component's place.
            Node alone = Node.child().withParameters(stated).withVariables(node.variables());
            Parameters values = stated;
            for (Parameter part : list.parts()) {
                if (!stated.has(part.name())) {
                    throw InputErrors.at(node.location(list.name()), place + " has no '" + part.name() + "'. Give it");
                }
                try {
                    values = new ParameterCheck(alone, family, null, false).checked(values, part);
                } catch (InputException e) {
                    throw InputErrors.at(node.location(list.name()), "in " + place + ", " + e.getMessage());
                }
            }
            components.add(values);
        }
        return components;
    }
}
