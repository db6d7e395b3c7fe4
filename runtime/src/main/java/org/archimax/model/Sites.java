package org.archimax.model;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;

/** The places of some variables, by their names. Immutable. */
public final class Sites {
    /** The mean radius of the earth in km. */
    private static final double RADIUS = 6371.0088;

    /** The key of a node's places in a model file. */
    private static final String KEY = "sites";

    private final Map<String, double[]> places = new LinkedHashMap<>();

    private Sites(Map<String, double[]> coordinates) {
        coordinates.forEach((name, place) -> {
            if (place.length == 0
                    || place.length != coordinates.values().iterator().next().length
                    || !Arrays.stream(place).allMatch(Double::isFinite)) {
                throw new InputException(
                        "the site " + Names.quote(name) + " needs as many coordinates as the others, all finite");
            }
            places.put(name, place.clone());
        });
    }

    /** {@return sites with Cartesian coordinates, all in one unit} */
    public static Sites of(Map<String, double[]> coordinates) {
        return new Sites(coordinates);
    }

    /**
     * {@return sites from their longitude and latitude in degrees} Each becomes a point in space, in km from the centre
     * of the earth. A straight line between two is shorter than the way over the surface by 0.1% at 1,000 km, and by 1%
     * at 3,000 km.
     *
     * @throws InputException if a latitude lies beyond 90, or a longitude beyond 360
     */
    public static Sites ofDegrees(Map<String, double[]> longitudeAndLatitude) {
        Map<String, double[]> points = new LinkedHashMap<>();
        longitudeAndLatitude.forEach((name, degrees) -> {
            if (degrees.length != 2 || !(Math.abs(degrees[0]) <= 360 && Math.abs(degrees[1]) <= 90)) {
                throw new InputException(
                        "the site " + Names.quote(name) + " has the longitude and latitude " + Arrays.toString(degrees)
                                + ". A latitude lies between -90 and 90, and a longitude within 360; check that they are not swapped");
            }
            // Each place gets one form, so that equal places are found equal.
            double lon = Math.toRadians(degrees[0] - 360 * Math.floor(degrees[0] / 360));
            double lat = Math.toRadians(degrees[1]);
            points.put(name, new double[] {
                RADIUS * Math.cos(lat) * Math.cos(lon), RADIUS * Math.cos(lat) * Math.sin(lon), RADIUS * Math.sin(lat)
            });
        });
        return new Sites(points);
    }

    /**
     * {@return the sites in a model's stdf tree, if it has any} Each node with sites must list its variables, as in a
     * fitted model.
     */
    public static Optional<Sites> in(Model model) {
        Map<String, double[]> found = new LinkedHashMap<>();
        model.stdf().ifPresent(root -> collect(root, found));
        return found.values().stream()
                                .mapToInt(place -> place.length)
                                .distinct()
                                .count()
                        == 1
                ? Optional.of(new Sites(found))
                : Optional.empty();
    }

    private static void collect(Node node, Map<String, double[]> found) {
        double[][] rows = node.parameters().isMatrix(KEY) ? node.parameters().matrix(KEY) : new double[0][];
        IntStream.range(0, Math.min(rows.length, node.variables().size()))
                .forEach(k -> found.put(node.variables().get(k), rows[k]));
        node.children().forEach(child -> collect(child, found));
    }

    /** {@return the names of the sites} */
    public List<String> names() {
        return List.copyOf(places.keySet());
    }

    /**
     * {@return a copy of one site's Cartesian coordinates}
     *
     * @throws InputException if there is no site of that name
     */
    public double[] coordinates(String name) {
        double[] place = places.get(name);
        if (place == null) {
            throw new InputException(
                    "the variable " + Names.quote(name) + " has no site. Add a row for it, or leave it out"
                            + Names.nearest(name, places.keySet())
                                    .map(near -> "; the nearest name is " + Names.quote(near))
                                    .orElse(""));
        }
        return place.clone();
    }

    /** {@return some of the sites, in the order given} */
    public Sites select(List<String> names) {
        Map<String, double[]> chosen = new LinkedHashMap<>();
        names.forEach(name -> chosen.put(name, coordinates(name)));
        return new Sites(chosen);
    }

    /** {@return the distance between two sites} */
    public double distance(String first, String second) {
        return MathArrays.distance(coordinates(first), coordinates(second));
    }
}
