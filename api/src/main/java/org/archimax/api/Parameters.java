package org.archimax.api;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The parameter values of one node. The runtime has checked them against their declarations. Immutable. */
public final class Parameters {
    private static final Parameters NONE = new Parameters(Map.of(), Map.of(), Map.of(), Map.of());

    private final Map<String, Double> scalars;
    private final Map<String, double[][]> matrices;

    private final Map<String, List<Double>> vectors;
    private final Map<String, List<Parameters>> components;

    private Parameters(
            Map<String, Double> scalars,
            Map<String, double[][]> matrices,
            Map<String, List<Double>> vectors,
            Map<String, List<Parameters>> components) {
        this.components = components;
        this.vectors = vectors;
        this.scalars = scalars;
        this.matrices = matrices;
    }

    /** {@return no values} */
    public static Parameters none() {
        return NONE;
    }

    /**
     * {@return one scalar}
     *
     * @param name the parameter
     * @param value its value
     */
    public static Parameters of(String name, double value) {
        return NONE.with(name, value);
    }

    /**
     * {@return these values with a scalar added or replaced}
     *
     * @param name the parameter
     * @param value its value
     */
    public Parameters with(String name, double value) {
        Parameters result = without(name);
        result.scalars.put(name, value);
        return result;
    }

    /**
     * {@return these values with a copy of a matrix added or replaced}
     *
     * @param name the parameter
     * @param matrix its rows
     */
    public Parameters with(String name, double[][] matrix) {
        Parameters result = without(name);
        result.matrices.put(name, copy(matrix));
        return result;
    }

    /**
     * {@return these values without one}
     *
     * @param name the parameter
     */
    public Parameters without(String name) {
        Parameters result = new Parameters(
                new TreeMap<>(scalars), new TreeMap<>(matrices), new TreeMap<>(vectors), new TreeMap<>(components));
        result.components.remove(name);
        result.vectors.remove(name);
        result.scalars.remove(name);
        result.matrices.remove(name);
        return result;
    }

    /** {@return the names that have a value, in alphabetical order} */
    public List<String> names() {
        Set<String> names = new TreeSet<>(scalars.keySet());
        names.addAll(matrices.keySet());
        names.addAll(vectors.keySet());
        names.addAll(components.keySet());
        return List.copyOf(names);
    }

    /**
     * {@return whether a parameter has a value}
     *
     * @param name the parameter
     */
    public boolean has(String name) {
        return isScalar(name) || isVector(name) || isMatrix(name) || isComponents(name);
    }

    /**
     * {@return whether a parameter's value is a list of components}
     *
     * @param name the parameter
     */
    public boolean isComponents(String name) {
        return components.containsKey(name);
    }

    /**
     * {@return these values with a list of components added or replaced}
     *
     * @param name the parameter
     * @param list the values of each component
     */
    public Parameters withComponents(String name, List<Parameters> list) {
        Parameters result = without(name);
        result.components.put(name, List.copyOf(list));
        return result;
    }

    /**
     * {@return the values of each component of a list}
     *
     * @param name a parameter that has one
     */
    public List<Parameters> components(String name) {
        List<Parameters> value = components.get(name);
        if (value == null) {
            throw new IllegalArgumentException("no list of components named " + name + " among " + names());
        }
        return value;
    }

    /**
     * {@return whether a parameter's value is one number}
     *
     * @param name the parameter
     */
    public boolean isScalar(String name) {
        return scalars.containsKey(name);
    }

    /**
     * {@return whether a parameter's value is one list of numbers}
     *
     * @param name the parameter
     */
    public boolean isVector(String name) {
        return vectors.containsKey(name);
    }

    /**
     * {@return these values with a copy of a vector added or replaced}
     *
     * @param name the parameter
     * @param vector its entries
     */
    public Parameters withVector(String name, double... vector) {
        Parameters result = without(name);
        result.vectors.put(name, Arrays.stream(vector).boxed().toList());
        return result;
    }

    /**
     * {@return a copy of a vector value}
     *
     * @param name a parameter that has one
     */
    public double[] vector(String name) {
        List<Double> value = vectors.get(name);
        if (value == null) {
            throw new IllegalArgumentException("no vector named " + name + " among " + names());
        }
        return value.stream().mapToDouble(Double::doubleValue).toArray();
    }

    /**
     * {@return a copy of one row of a matrix value}
     *
     * @param name a parameter that has one
     * @param row the row, from 0
     */
    public double[] row(String name, int row) {
        return stored(name)[row].clone();
    }

    /**
     * {@return whether a parameter's value is a matrix}
     *
     * @param name the parameter
     */
    public boolean isMatrix(String name) {
        return matrices.containsKey(name);
    }

    /**
     * {@return a scalar value}
     *
     * @param name a parameter that has one
     */
    public double get(String name) {
        Double value = scalars.get(name);
        if (value == null) {
            throw new IllegalArgumentException("no scalar named " + name + " among " + names());
        }
        return value;
    }

    /**
     * {@return one entry of a matrix value}
     *
     * @param name a parameter that has one
     * @param row the row, from 0
     * @param column the column, from 0
     */
    public double get(String name, int row, int column) {
        return stored(name)[row][column];
    }

    /**
     * {@return a copy of a matrix value}
     *
     * @param name a parameter that has one
     */
    public double[][] matrix(String name) {
        return copy(stored(name));
    }

    private double[][] stored(String name) {
        double[][] value = matrices.get(name);
        if (value == null) {
            throw new IllegalArgumentException("no matrix named " + name + " among " + names());
        }
        return value;
    }

    private static double[][] copy(double[][] matrix) {
        double[][] copy = new double[matrix.length][];
        Arrays.setAll(copy, i -> matrix[i].clone());
        return copy;
    }

    @Override
    @SuppressWarnings("exports") // A client needs no annotation to compile against this method.
    public boolean equals(@Nullable Object other) {
        return other instanceof Parameters that
                && scalars.equals(that.scalars)
                && vectors.equals(that.vectors)
                && components.equals(that.components)
                && matrices.keySet().equals(that.matrices.keySet())
                && matrices.keySet().stream().allMatch(k -> Arrays.deepEquals(matrices.get(k), that.matrices.get(k)));
    }

    @Override
    public int hashCode() {
        int hash = scalars.hashCode() + vectors.hashCode() + components.hashCode();
        for (double[][] matrix : matrices.values()) {
            hash = 31 * hash + Arrays.deepHashCode(matrix);
        }
        return hash;
    }

    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(", ");
        for (String name : names()) {
            if (isComponents(name)) {
                text.add(name + " = a list of " + components(name).size());
            } else if (isMatrix(name)) {
                text.add(name + " = a matrix");
            } else {
                text.add(name + " = " + (isVector(name) ? Arrays.toString(vector(name)) : get(name)));
            }
        }
        return text.toString();
    }
}
