package org.archimax.api;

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
        /** Only the top node has a value, and it holds for the whole tree. */
        TOP_ONLY
    }

    private final String name;
    private final Range range;
    private final double typical;
    private final String help;
    private final Order order;
    private final boolean matrix;
    private final String group;

    private Parameter(
            String name, Range range, double typical, String help, Order order, boolean matrix, String group) {
        this.name = name;
        this.range = range;
        this.typical = typical;
        this.help = help;
        this.order = order;
        this.matrix = matrix;
        this.group = group;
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
        return new Parameter(name, range, typical, help, Order.FREE, false, name);
    }

    /**
     * {@return this declaration with another order}
     *
     * @param order how a child's value relates to its parent's
     */
    public Parameter ordered(Order order) {
        return new Parameter(name, range, typical, help, order, matrix, group);
    }

    /**
     * {@return this declaration, also taking a symmetric matrix} The matrix has one row for each of the node's own
     * variables and then one for each child. The family checks its entries; the range holds for scalars only.
     */
    public Parameter orMatrix() {
        return new Parameter(name, range, typical, help, order, true, group);
    }

    /**
     * {@return this declaration as an alternative} A node gives exactly one of the two.
     *
     * @param other the name of the parameter that this one can replace
     */
    public Parameter insteadOf(String other) {
        return new Parameter(name, range, typical, help, order, matrix, other);
    }

    /** {@return the key in model files} */
    public String name() {
        return name;
    }

    /** {@return the values that a scalar may take} */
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

    /** {@return whether a matrix may be given} */
    public boolean takesMatrix() {
        return matrix;
    }

    /** {@return the name of the parameter that this one can replace, or else its own name} */
    public String group() {
        return group;
    }
}
