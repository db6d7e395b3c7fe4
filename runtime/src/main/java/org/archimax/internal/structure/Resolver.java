package org.archimax.internal.structure;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.archimax.api.Family;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Registry;
import org.archimax.internal.text.Names;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/** Makes a tree explicit: it names each node's family, places every variable, and checks the declared parameters. */
public final class Resolver {
    /** The key of the outer power β of a frailty node. */
    public static final String POWER = "power";

    private final Catalog catalog;
    private final List<String> variables;
    private final Set<String> known;
    private final boolean template;

    /** A resolver over these variables. In a template, parameters may be missing. */
    public Resolver(Catalog catalog, List<String> variables, boolean template) {
        this.catalog = catalog;
        this.variables = variables;
        this.known = new HashSet<>(variables);
        this.template = template;
    }

    /** The explicit form of a frailty tree. */
    public Node frailty(Node root) {
        return resolve(withUnclaimed(root), null, catalog.generators(), "frailty");
    }

    /** The explicit form of an stdf tree. */
    public Node stdf(Node root) {
        return resolve(withUnclaimed(root), null, catalog.stdfs(), "stdf");
    }

    private Node withUnclaimed(Node root) {
        Set<String> claimed = new HashSet<>();
        claim(root, claimed, true);
        List<String> own = new ArrayList<>(root.variables());
        variables.stream().filter(name -> !claimed.contains(name)).forEach(own::add);
        return root.withVariables(own);
    }

    private void claim(Node node, Set<String> claimed, boolean root) {
        if (!root && node.variables().isEmpty() && node.children().isEmpty()) {
            throw Mistakes.at(
                    node.location(""), "this node has no variables and no children. Give it some, or remove it");
        }
        for (String name : node.variables()) {
            if (!known.contains(name)) {
                throw Mistakes.unknownVariable(node.location("variables"), name, variables);
            }
            if (!claimed.add(name)) {
                throw Mistakes.at(
                        node.location("variables"),
                        "variable " + Names.quote(name) + " is placed twice in this tree. Keep it in one node");
            }
        }
        node.children().forEach(child -> claim(child, claimed, false));
    }

    private <F extends Family> Node resolve(Node node, @Nullable F parent, Registry<F> registry, String tree) {
        if (node.generator().isPresent()) {
            if (!tree.equals("stdf")
                    || !node.children().isEmpty()
                    || !node.parameters().names().isEmpty()) {
                throw new InputException(
                        "a generator of your own must be an stdf node with no parameters and no children");
            }
            return node;
        }
        F family = node.family().map(name -> find(node, name, registry, tree)).orElse(parent);
        if (family == null) {
            throw Mistakes.at(
                    node.location(""),
                    "the top " + tree + " node has no 'family'. " + Names.suggest("", registry.names()));
        }
        Parameters values = new ParameterCheck(node, family, family.equals(parent), template).values();
        List<Node> children = new ArrayList<>();
        for (Node child : node.children()) {
            children.add(resolve(child, family, registry, tree));
        }
        return node.withFamily(family.name()).withParameters(values).withChildren(children);
    }

    private <F extends Family> F find(Node node, String name, Registry<F> registry, String tree) {
        return registry.find(name).orElseThrow(() -> {
            boolean otherTree = (tree.equals("stdf") ? catalog.generators() : catalog.stdfs())
                    .find(name)
                    .isPresent();
            String remedy = otherTree
                    ? "It belongs under '" + (tree.equals("stdf") ? "frailty" : "stdf") + "'"
                    : Names.suggest(name, registry.names())
                            + (Names.nearest(name, registry.names()).isPresent() ? "" : ", or load its plugin");
            return Mistakes.at(
                    node.location("family"),
                    registry.clash(name).orElse("unknown " + tree + " family " + Names.quote(name) + ". " + remedy));
        });
    }
}
