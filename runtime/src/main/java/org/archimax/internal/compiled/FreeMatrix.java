package org.archimax.internal.compiled;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.archimax.api.Family;
import org.archimax.api.PairMatrixFamily;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.internal.text.InputErrors;
import org.archimax.model.Model;
import org.archimax.model.Node;

/** A matrix that a template marks as free: one entry for each pair of a block. Immutable. */
public final class FreeMatrix {
    /** The time of a fit grows with the pairs, and that of making the matrix valid with the cube of the variables. */
    private static final int MAX_VARIABLES = 200;
    /** Its place and key, such as stdf.variogram. */
    public final String name;
    /** The block's variables, in the model's order. */
    public final int[] columns;

    /** The row and the column of each entry above the diagonal, row by row. */
    public final List<int[]> pairs = new ArrayList<>();

    /** The axis on which one entry is searched alone. */
    public final SearchAxis axis;
    /** The coordinate of moderate dependence. */
    public final double typical;

    final Parameter declaration;
    private final PairMatrixFamily family;
    private final List<String> variables;
    private final CompiledNode top;
    private final Node marked;

    FreeMatrix(FreeParameter parameter, List<String> names) {
        CompiledNode node = parameter.node;
        String key = parameter.declaration.name();
        String place = node.source().location(key);
        if (!(node.provider() instanceof PairMatrixFamily paired
                && paired.pairParameter().equals(key))) {
            throw InputErrors.at(
                    place,
                    "a whole '" + key + "' matrix of " + node.family().name() + " cannot be estimated"
                            + (node.provider() instanceof PairMatrixFamily paired
                                    ? ". Mark '" + paired.pairParameter() + "' as free"
                                    : ". Leave it out to estimate one number"));
        }
        if (parameter.followsParent || node.children().stream().anyMatch(child -> !onlyGroups(child, paired))) {
            throw InputErrors.at(
                    place,
                    "a free matrix covers a whole block. Mark the block's top node, and let the nodes below it list only variables");
        }
        name = parameter.name;
        declaration = parameter.declaration;
        family = paired;
        top = node;
        columns = Arrays.stream(node.allColumns()).sorted().toArray();
        if (columns.length < 2 || columns.length > MAX_VARIABLES) {
            throw InputErrors.at(
                    place,
                    "a free matrix takes 2 to 200 variables, and this one has " + columns.length
                            + ". Use sites, or a tree of numbers");
        }
        variables = Arrays.stream(columns).mapToObj(names::get).toList();
        for (int a = 0; a < columns.length; a++) {
            for (int b = a + 1; b < columns.length; b++) {
                pairs.add(new int[] {a, b});
            }
        }
        marked = node.describe(names);
        axis = parameter.axis(Parameters.none(), Parameters.none());
        typical = axis.coordinate(parameter.typical);
    }

    private static boolean onlyGroups(CompiledNode node, Family family) {
        return node.provider().equals(family)
                && node.source().parameters().names().isEmpty()
                && node.source().free().isEmpty()
                && node.children().stream().allMatch(child -> onlyGroups(child, family));
    }

    /** Whether its entries are correlations, which may have either sign. Those of any other matrix are distances. */
    public boolean holdsCorrelations() {
        return Math.min(axis.near(), axis.far()) < 0;
    }

    /** The matrix whose entries start at some place of a vector. */
    public double[][] in(double[] vector, int from) {
        double[][] matrix = new double[columns.length][columns.length];
        for (int a = 0, k = from; a < matrix.length; a++) {
            matrix[a][a] = holdsCorrelations() ? 1 : 0;
            for (int b = a + 1; b < matrix.length; b++) {
                matrix[a][b] = vector[k++];
                matrix[b][a] = matrix[a][b];
            }
        }
        return matrix;
    }

    /** Writes the entries of a matrix into a vector, from some place on. */
    public void write(double[][] matrix, double[] vector, int from) {
        for (int k = 0; k < pairs.size(); k++) {
            vector[from + k] = matrix[pairs.get(k)[0]][pairs.get(k)[1]];
        }
    }

    /** The block as one node, with a matrix beside its other values. */
    CompiledNode node(Parameters others, double[][] matrix) {
        return new CompiledNode(
                family, others.with(family.pairParameter(), matrix), Ints.asList(columns), List.of(), top.source());
    }

    Stream<String> entryNames() {
        return pairs.stream().map(pair -> name + "." + variables.get(pair[0]) + "." + variables.get(pair[1]));
    }

    /** The names of the block's variables. */
    public List<String> variables() {
        return variables;
    }

    /** The marked node, with the groups that the template lists below it. */
    public Node tree() {
        return marked;
    }

    /** The template in which the marked node lists the groups of some tree. */
    public Model withTree(Model template, Node tree) {
        return replaced(template, node -> node.withVariables(tree.variables()).withChildren(tree.children()));
    }

    /** Whether it has an entry for two columns. */
    public boolean covers(int[] pair) {
        return Arrays.stream(pair).allMatch(j -> Arrays.binarySearch(columns, j) >= 0);
    }

    /** The model of one of its pairs, with the entry at a coordinate. */
    public CompiledModel withEntry(CompiledModel pair, double coordinate) {
        CompiledNode own = pair.blocks.get(0).top;
        return pair.withStdf(
                own.with(own.parameters().with(family.pairParameter(), axis.value(coordinate)), List.of()));
    }

    /** The template in which one typical number stands for the matrix, so that only the shared parameters are free. */
    Model asNumber(Model template) {
        return replaced(template, node -> node.with(family.pairParameter(), axis.value(typical)));
    }

    /** The template with the matrix fixed. */
    Model asMatrix(Model template, double[][] matrix) {
        return replaced(template, node -> node.with(family.pairParameter(), matrix));
    }

    /** The valid matrix that is nearest to some estimates. */
    public double[][] nearestValid(double[][] estimates, double[][] precisions) {
        return PluginFaults.calling(
                family, values -> marked.location("family"), () -> family.nearestValid(estimates, precisions));
    }

    private Model replaced(Model template, UnaryOperator<Node> change) {
        Node old = FreeParameter.nodeAt(template, name);
        return template.toBuilder()
                .stdf(swapped(
                        template.stdf().orElseThrow(),
                        old,
                        change.apply(old.withVariables(variables).withChildren(List.of()))))
                .build();
    }

    private static Node swapped(Node node, Node old, Node fresh) {
        return node.equals(old)
                ? fresh
                : node.withChildren(node.children().stream()
                        .map(child -> swapped(child, old, fresh))
                        .toList());
    }
}
