package org.archimax.api;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The declaration of a parameter: its name, range and help. Immutable. */
public final class Parameter {
    /** How a node's value relates to its parent's of the same family. Fitting searches only where this holds. */
    public enum Order {
        /** Every node has a value of its own, unrelated to its parent's. */
        FREE,
        /** A child's value is at least its parent's. */
        RISING,
        /** A child's value is at most its parent's. */
        FALLING,
        /** The top node's value holds for the whole tree. A child leaves it out, or repeats it. */
        TOP_ONLY,
        /**
         * A child that leaves it out has its parent's value, also in a fit. Otherwise the nesting condition decides.
         */
        INHERITED
    }

    /** What a value consists of. Lists follow the order of the node's own variables. */
    public enum Shape {
        /** One number. */
        SCALAR,
        /** One number, or a symmetric matrix. */
        SCALAR_OR_MATRIX,
        /** One number in range for each variable. */
        VECTOR,
        /** One row of numbers in range for each variable, which add up to 1. */
        SHARES,
        /** One row of coordinates for each variable. They are data, and are never estimated. */
        COORDINATES,
        /** A list of components, each with a value for each of the {@linkplain Parameter#parts() parts}. */
        COMPONENTS
    }

    /** The number of columns of the rows that a template leaves out. */
    private static final int TYPICAL_COLUMNS = 2;

    /** Every likelihood visits each component, so a longer list would be too slow to use. */
    private static final int MAX_COMPONENTS = 1000;

    private final String name;
    private final Range range;
    private final double typical;
    private final String help;
    private final Order order;
    private final Shape shape;
    private final String group;
    private final String coordinates;
    private final boolean distance;
    private final List<Parameter> parts;
    private final boolean regularLimit;

    private Parameter(
            String name,
            Range range,
            double typical,
            String help,
            Order order,
            Shape shape,
            String group,
            String coordinates,
            boolean distance,
            List<Parameter> parts,
            boolean regularLimit) {
        this.regularLimit = regularLimit;
        this.parts = parts;
        this.name = name;
        this.range = range;
        this.typical = typical;
        this.help = help;
        this.order = order;
        this.shape = shape;
        this.group = group;
        this.coordinates = coordinates;
        this.distance = distance;
    }

    /**
     * Declares a required scalar parameter.
     *
     * @param name its key in model files, in lower case
     * @param range the values that it may take
     * @param typical a value that gives moderate dependence; fitting starts there
     * @param help one line of help
     * @return the declaration
     */
    public static Parameter of(String name, Range range, double typical, String help) {
        if (!range.contains(typical)) {
            throw new IllegalArgumentException("the typical " + name + ", " + typical + ", is outside " + range);
        }
        return new Parameter(name, range, typical, help, Order.FREE, Shape.SCALAR, name, "", false, List.of(), false);
    }

    /**
     * Declares a list of components, such as those of a mixture. A template may give their number in its place, and the
     * family's {@link BlockEstimator} then estimates them.
     *
     * @param name its key in model files, in lower case
     * @param help one line of help
     * @param parts the parameters that each component has
     * @return the declaration
     */
    public static Parameter ofComponents(String name, String help, Parameter... parts) {
        Range counts = new Range(1, true, MAX_COMPONENTS, true);
        return new Parameter(
                name,
                counts,
                TYPICAL_COLUMNS,
                help,
                Order.FREE,
                Shape.COMPONENTS,
                name,
                "",
                false,
                List.of(parts),
                false);
    }

    /**
     * {@return this declaration with another order}
     *
     * @param order how a child's value relates to its parent's
     */
    public Parameter ordered(Order order) {
        return new Parameter(
                name, range, typical, help, order, shape, group, coordinates, distance, parts, regularLimit);
    }

    /**
     * {@return this declaration, also taking a symmetric matrix} The matrix has one row for each of the node's own
     * variables and then one for each child. The family checks its entries; the range holds for scalars only.
     */
    public Parameter orMatrix() {
        return shaped(Shape.SCALAR_OR_MATRIX);
    }

    /**
     * {@return this declaration with another shape} Only d-norm families may have lists. They follow the variables into
     * submodels.
     *
     * @param shape what a value consists of
     */
    public Parameter shaped(Shape shape) {
        return new Parameter(
                name, range, typical, help, order, shape, group, coordinates, distance, parts, regularLimit);
    }

    /**
     * {@return this declaration as an alternative} A node gives exactly one of the two.
     *
     * @param other the name of the parameter that this one can replace
     */
    public Parameter insteadOf(String other) {
        return new Parameter(
                name, range, typical, help, order, shape, other, coordinates, distance, parts, regularLimit);
    }

    /**
     * {@return this declaration as part of a function of the distances between some coordinates} A node gives it just
     * if it gives those.
     *
     * @param coordinates the name of a parameter of the shape {@link Shape#COORDINATES}
     * @param distance whether it is itself a distance; its typical value is then in units of the median distance
     */
    public Parameter forDistancesOf(String coordinates, boolean distance) {
        return new Parameter(
                name, range, typical, help, order, shape, group, coordinates, distance, parts, regularLimit);
    }

    /**
     * {@return some values with this parameter's typical one added} The rows of a list differ from each other.
     *
     * @param values the other values of a node
     * @param variables how many variables the node owns
     */
    public Parameters addTypical(Parameters values, int variables) {
        IntToDoubleFunction share = j -> (j + 1.0) / (variables + 1);
        return switch (shape) {
            case SCALAR, SCALAR_OR_MATRIX -> values.with(name, typical);
            case VECTOR ->
                values.withVector(
                        name,
                        IntStream.range(0, variables).mapToDouble(j -> typical).toArray());
            case COMPONENTS -> {
                Parameters component = Parameters.none();
                for (Parameter part : parts) {
                    component = part.addTypical(component, variables);
                }
                yield values.withComponents(name, Collections.nCopies(TYPICAL_COLUMNS, component));
            }
            case SHARES, COORDINATES ->
                values.with(
                        name,
                        IntStream.range(0, variables)
                                .mapToObj(j -> IntStream.range(0, TYPICAL_COLUMNS)
                                        .mapToDouble(k -> k == 0 ? share.applyAsDouble(j) : 1 - share.applyAsDouble(j))
                                        .toArray())
                                .toArray(double[][]::new));
        };
    }

    /**
     * {@return some values in which this parameter's list or matrix, if they have one, is cut down to a submodel}
     *
     * @param values those of a node
     * @param variables the places of the node's own variables that are kept
     * @param children the rows of a symmetric matrix that belong to the children that are kept
     */
    public Parameters select(Parameters values, int[] variables, int[] children) {
        if (values.isComponents(name)) {
            List<Parameters> components = new ArrayList<>(values.components(name));
            parts.forEach(part -> components.replaceAll(component -> part.select(component, variables, children)));
            return values.withComponents(name, components);
        }
        if (values.isVector(name)) {
            double[] all = values.vector(name);
            return values.withVector(
                    name, Arrays.stream(variables).mapToDouble(j -> all[j]).toArray());
        }
        int[] rows = takesMatrix()
                ? IntStream.concat(Arrays.stream(variables), Arrays.stream(children))
                        .toArray()
                : variables;
        return !values.isMatrix(name)
                ? values
                : values.with(
                        name,
                        Arrays.stream(rows)
                                .mapToObj(a -> takesMatrix()
                                        ? Arrays.stream(rows)
                                                .mapToDouble(b -> values.get(name, a, b))
                                                .toArray()
                                        : values.row(name, a))
                                .toArray(double[][]::new));
    }

    /** {@return the key in model files} */
    public String name() {
        return name;
    }

    /** {@return the values that a scalar, or each entry of a list, may take} */
    public Range range() {
        return range;
    }

    /** {@return a value that gives moderate dependence} */
    public double typical() {
        return typical;
    }

    /** {@return one line of help} */
    public String help() {
        return help;
    }

    /** {@return how a child's value relates to its parent's} */
    public Order order() {
        return order;
    }

    /** {@return what a value consists of} */
    public Shape shape() {
        return shape;
    }

    /** {@return the parameters of each component, which only the shape {@link Shape#COMPONENTS} has} */
    public List<Parameter> parts() {
        return parts;
    }

    /** {@return whether a symmetric matrix may be given} */
    public boolean takesMatrix() {
        return shape == Shape.SCALAR_OR_MATRIX;
    }

    /** {@return the name of the parameter that this one can replace, or else its own name} */
    public String group() {
        return group;
    }

    /** {@return the name of the coordinates that this parameter goes with, if any} */
    public Optional<String> distancesOf() {
        return coordinates.isEmpty() ? Optional.empty() : Optional.of(coordinates);
    }

    /** {@return whether it is a distance between those coordinates} */
    public boolean isDistance() {
        return distance;
    }

    /**
     * {@return this declaration for a positive parameter x whose family is smooth in 1 / x up to a limit at x = ∞} The
     * degrees of freedom of a t law are such a parameter. Its confidence interval is formed for 1 / x, and may have no
     * upper end.
     */
    public Parameter withRegularLimit() {
        return new Parameter(name, range, typical, help, order, shape, group, coordinates, distance, parts, true);
    }

    /** {@return whether it was declared {@linkplain #withRegularLimit() with a regular limit} at infinity} */
    public boolean hasRegularLimit() {
        return regularLimit;
    }
}
