package org.archimax.internal.compiled;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.fault.InputException;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.Names;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.model.Sites;

/** Puts sites into templates and models. */
public final class SpatialModels {
    private static final String KEY = "sites";

    /**
     * A site that two files both name may differ by this share of the distance to the farthest one, as rounded
     * coordinates do.
     */
    private static final double SAME_PLACE = 1e-3;

    private SpatialModels() {}

    /** Whether a family can be described by the places of its variables. */
    public static boolean takesSites(Family family) {
        return family.parameters().stream()
                .anyMatch(parameter -> parameter.name().equals(KEY));
    }

    /** A node that owns some variables, with their places. */
    public static Node placed(Node node, List<String> variables, Sites sites) {
        return node.withVariables(variables)
                .with(KEY, variables.stream().map(sites::coordinates).toArray(double[][]::new));
    }

    /** A template in which each node that can take sites, and has nothing in their place, has them. */
    public static Model withSites(Model template, Sites sites, Catalog catalog) {
        Node root = template.stdf().orElse(Node.child());
        Node whole = root.withVariables(Stream.concat(
                        root.variables().stream(),
                        template.variables().stream()
                                .filter(name -> !root.allVariables().contains(name)))
                .toList());
        Node filled = withSites(whole, sites, catalog);
        if (filled.equals(whole)) {
            throw new InputException(
                    "no node of the template takes the sites. Give it an stdf node without children and without a matrix, of one of the families "
                            + Names.list(catalog.stdfs().all().stream()
                                    .filter(SpatialModels::takesSites)
                                    .map(Family::name)
                                    .toList()));
        }
        return template.toBuilder().stdf(filled).build();
    }

    private static Node withSites(Node node, Sites sites, Catalog catalog) {
        List<Parameter> declared = node.family()
                .flatMap(catalog.stdfs()::find)
                .map(Family::parameters)
                .orElse(List.of());
        boolean open = node.children().isEmpty()
                && declared.stream()
                        .filter(parameter -> parameter.name().equals(KEY))
                        .anyMatch(places -> declared.stream()
                                .noneMatch(other -> other.group().equals(places.group())
                                        && (node.parameters().has(other.name())
                                                || node.free().contains(other.name()))));
        // Nodes below one with a family of its own parameters are parts of its tree, and no blocks.
        return open
                ? placed(node, node.variables(), sites)
                : declared.isEmpty()
                        ? node.withChildren(node.children().stream()
                                .map(child -> withSites(child, sites, catalog))
                                .toList())
                        : node;
    }

    /** Refuses two variables at one place, whose values a spatial model would tie together exactly. */
    public static void requireApart(Sites sites) {
        Map<List<Double>, String> seen = new HashMap<>();
        for (String name : sites.names()) {
            String twin = seen.put(
                    Arrays.stream(sites.coordinates(name)).mapToObj(x -> x + 0).toList(), name);
            if (twin != null) {
                throw new InputException(
                        Names.quote(twin) + " and " + Names.quote(name)
                                + " have the same coordinates, so a spatial model would tie their values together exactly. Give the coordinates more digits, or leave out one of the two");
            }
        }
    }

    /** A model that names all its variables, with a further one for each new place. */
    public static Model extended(Model model, Sites places) {
        Sites own = Sites.in(model)
                .orElseThrow(
                        () -> new InputException(
                                "the model has no sites, so it says nothing of new places. Fit it with sites, and with a family that takes them"));
        Model result = model;
        for (String name : places.names()) {
            double[] place = places.coordinates(name);
            if (place.length != own.coordinates(own.names().get(0)).length) {
                throw new InputException("the model's sites have "
                        + own.coordinates(own.names().get(0)).length + " coordinates, and these have " + place.length
                        + "; degrees become three. Give the places as they were given to the fit");
            }
            Comparator<String> byDistance =
                    Comparator.comparingDouble(old -> MathArrays.distance(own.coordinates(old), place));
            if (!model.variables().contains(name)) {
                result = beside(result, Collections.min(own.names(), byDistance), name, place);
            } else if (own.names().contains(name)
                    && MathArrays.distance(own.coordinates(name), place)
                            > SAME_PLACE * own.distance(name, Collections.max(own.names(), byDistance))) {
                throw new InputException(
                        "the model has " + Names.quote(name)
                                + " at another place. Give the places in the coordinates of the fit, or give this one a new name");
            }
        }
        return result;
    }

    private static Model beside(Model model, String neighbour, String name, double[] place) {
        UnaryOperator<List<String>> added = names -> names.contains(neighbour)
                ? Stream.concat(names.stream(), Stream.of(name)).toList()
                : names;
        return model.toBuilder()
                .variables(added.apply(model.variables()))
                .flip(added.apply(model.flip()))
                .frailty(model.frailty().map(root -> beside(root, added, place)).orElse(null))
                .stdf(beside(model.stdf().orElseThrow(), added, place))
                .build();
    }

    private static Node beside(Node node, UnaryOperator<List<String>> added, double[] place) {
        Node longer = node.withVariables(added.apply(node.variables()))
                .withChildren(node.children().stream()
                        .map(child -> beside(child, added, place))
                        .toList());
        return longer.variables().equals(node.variables()) || !node.parameters().isMatrix(KEY)
                ? longer
                : longer.with(
                        KEY,
                        Stream.concat(Arrays.stream(node.parameters().matrix(KEY)), Stream.of(place))
                                .toArray(double[][]::new));
    }
}
