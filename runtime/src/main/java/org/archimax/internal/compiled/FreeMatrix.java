package org.archimax.internal.compiled;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.archimax.api.Family;
import org.archimax.api.PairMatrixFamily;
import org.archimax.api.Parameters;
import org.archimax.internal.text.InputErrors;
import org.archimax.model.Model;
import org.archimax.model.Node;

/**
 * A matrix that a template marks as free: one entry for each pair of a block. Entries are searched by their coordinates
 * on one axis. Immutable.
 */
public final class FreeMatrix {
    /** The time of a fit grows with the pairs, and that of making the matrix valid with the cube of the variables. */
    private static final int MAX_VARIABLES = 200;
    /** Its place and key, such as stdf.variogram. */
    public final String name;
    /** The block's variables, in the model's order. */
    public final int[] columns;

    public final SearchAxis axis;
    /** The coordinate of moderate dependence. */
    public final double typical;

    private final PairMatrixFamily family;
    private final List<String> variables;
    private final Node marked;

    private FreeMatrix(FreeParameter parameter, List<String> names) {
        CompiledNode node = parameter.node;
        String key = parameter.declaration.name();
        String place = node.source().location(key);
        if (!(node.provider() instanceof PairMatrixFamily pairs
                && pairs.pairParameter().equals(key))) {
            throw InputErrors.at(
                    place,
                    "a whole '" + key + "' matrix of " + node.family().name() + " cannot be estimated"
                            + (node.provider() instanceof PairMatrixFamily pairs
                                    ? ". Mark '" + pairs.pairParameter() + "' as free"
                                    : ". Leave it out to estimate one number"));
        }
        if (parameter.followsParent || node.children().stream().anyMatch(child -> !onlyGroups(child, pairs))) {
            throw InputErrors.at(
                    place,
                    "a free matrix covers a whole block. Mark the block's top node, and let the nodes below it list only variables");
        }
        name = parameter.name;
        family = pairs;
        columns = Arrays.stream(node.allColumns()).sorted().toArray();
        if (columns.length < 2 || columns.length > MAX_VARIABLES) {
            throw InputErrors.at(
                    place,
                    "a free matrix takes 2 to 200 variables, and this one has " + columns.length
                            + ". Use sites, or a tree of numbers");
        }
        variables = Arrays.stream(columns).mapToObj(names::get).toList();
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

    /** The free matrices of a template. */
    public static List<FreeMatrix> in(CompiledTemplate template) {
        List<String> names = template.describe().variables();
        return template.free.stream()
                .filter(parameter -> parameter.declaration.takesMatrix()
                        && parameter.node.source().free().contains(parameter.declaration.name()))
                .map(parameter -> new FreeMatrix(parameter, names))
                .toList();
    }

    /** The names of the block's variables. */
    public List<String> variables() {
        return variables;
    }

    /** The groups that the template lists below the marked node, if any. */
    public Optional<Node> tree() {
        return Optional.of(marked).filter(node -> !node.children().isEmpty());
    }

    /** Whether it has an entry for two columns. */
    public boolean covers(int[] pair) {
        return Arrays.stream(pair).allMatch(j -> Arrays.binarySearch(columns, j) >= 0);
    }

    /** The model of one of its pairs, with the entry at a coordinate. */
    public CompiledModel withEntry(CompiledModel pair, double coordinate) {
        CompiledNode top = pair.blocks.isEmpty() ? pair.copulaBlocks.get(0).top : pair.blocks.get(0).top;
        return pair.withStdf(
                top.with(top.parameters().with(family.pairParameter(), axis.value(coordinate)), List.of()));
    }

    /** The template in which one typical number stands for the matrix, so that only the shared parameters are free. */
    public Model asNumber(Model template) {
        return replaced(template, node -> node.with(family.pairParameter(), axis.value(typical)));
    }

    /** The template with the valid matrix that is nearest to some estimates. */
    public Model asMatrix(Model template, double[][] estimates, double[][] precisions) {
        double[][] valid = PluginFaults.calling(
                family, values -> marked.location("family"), () -> family.nearestValid(estimates, precisions));
        return replaced(template, node -> node.with(family.pairParameter(), valid));
    }

    /** The matrix in such a template. */
    public double[][] valueIn(Model completed) {
        return FreeParameter.nodeAt(completed, name).parameters().matrix(family.pairParameter());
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
