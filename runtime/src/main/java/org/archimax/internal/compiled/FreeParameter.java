package org.archimax.internal.compiled;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.plugins.Capabilities;
import org.jspecify.annotations.Nullable;

/** One parameter that a template leaves out, and the values that it may take given its parent's. Immutable. */
public final class FreeParameter {
    /** Its place and key, such as frailty.2.theta. */
    public final String name;

    public final CompiledNode node;
    public final Parameter declaration;

    /** Whether the nesting condition orders it against the same parameter of its parent. */
    public final boolean followsParent;

    private final @Nullable Object parentFamily;

    /** The nearest value that is fixed further down the tree, which this one may not pass. */
    private final OptionalDouble fixedBelow;

    FreeParameter(String path, CompiledNode node, Parameter declaration, @Nullable CompiledNode parent) {
        String key = declaration.name();
        this.name = path + "." + key;
        this.node = node;
        this.declaration = declaration;
        parentFamily = parent == null ? null : parent.provider();
        boolean ordered = falling() || declaration.order() == Parameter.Order.RISING;
        followsParent =
                ordered && parent != null && node.provider().equals(parentFamily) && isScalar(parent.parameters(), key);
        fixedBelow = !ordered
                ? OptionalDouble.empty()
                : falling()
                        ? fixedBelow(node, key).max()
                        : fixedBelow(node, key).min();
    }

    private boolean falling() {
        return declaration.order() == Parameter.Order.FALLING;
    }

    private static boolean isScalar(Parameters values, String key) {
        return values.has(key) && !values.isMatrix(key);
    }

    private static DoubleStream fixedBelow(CompiledNode node, String key) {
        return node.children().stream()
                .filter(child -> child.provider().equals(node.provider()))
                .flatMapToDouble(child -> isScalar(child.parameters(), key)
                        ? DoubleStream.of(child.parameters().get(key))
                        : fixedBelow(child, key));
    }

    /**
     * The parameters that a node leaves out. Of a group of alternatives it takes the one that its relatives use, or
     * else the first.
     */
    static List<Parameter> leftOut(CompiledNode node, @Nullable Parameters sameFamilyParent) {
        List<Parameter> free = new ArrayList<>();
        for (Parameter primary : node.family().parameters()) {
            List<Parameter> group = node.family().parameters().stream()
                    .filter(p -> p.group().equals(primary.name()))
                    .toList();
            boolean inherited = primary.order() == Parameter.Order.TOP_ONLY && sameFamilyParent != null;
            if (!group.isEmpty()
                    && !inherited
                    && group.stream().noneMatch(p -> node.parameters().has(p.name()))) {
                free.add(group.stream()
                        .filter(p ->
                                sameFamilyParent != null ? sameFamilyParent.has(p.name()) : usedBelow(node, p.name()))
                        .findFirst()
                        .orElse(primary));
            }
        }
        return free;
    }

    private static boolean usedBelow(CompiledNode node, String key) {
        return node.parameters().has(key) || node.children().stream().anyMatch(child -> usedBelow(child, key));
    }

    /** The values that it may take, given all those of the parent node. */
    SearchAxis axis(Parameters parent) {
        Range range = declaration.range();
        double lower = range.lower() < -SearchAxis.LARGE ? Double.NEGATIVE_INFINITY : range.lower();
        double upper = range.upper() > 10 * SearchAxis.LARGE ? Double.POSITIVE_INFINITY : range.upper();
        double near = followsParent
                ? parent.get(declaration.name())
                : falling() ? upper - SearchAxis.END_GAP : lower + SearchAxis.END_GAP;
        if (parentFamily instanceof ArchimedeanFamily above && !above.equals(node.provider())) {
            near = firstNested(above, parent.without(ModelCompiler.POWER), near);
        }
        if (fixedBelow.isPresent()) {
            double fixed = fixedBelow.getAsDouble();
            return new SearchAxis(falling() ? Math.max(near, fixed) : Math.min(near, fixed), fixed, true);
        }
        double far = falling() ? lower : upper;
        // In a deep tree each node comes nearer to the end than its parent, and none may be rounded onto it.
        return new SearchAxis(near, Double.isInfinite(far) ? far : far + (falling() ? 1e-12 : -1e-12), false);
    }

    /** Under a parent of another family, the value nearest the start of the range for which nesting is valid. */
    private double firstNested(ArchimedeanFamily above, Parameters outer, double near) {
        ArchimedeanFamily family = (ArchimedeanFamily) node.provider();
        DoublePredicate refused = value -> {
            Parameters inner = Capabilities.typical(family).with(declaration.name(), value);
            try {
                Stream.of(family, above).forEach(asked -> asked.nesting(above.name(), outer, family.name(), inner));
                return false;
            } catch (ParameterException violated) {
                return true;
            }
        };
        double valid = declaration.typical();
        if (Double.isInfinite(near) || !refused.test(near) || refused.test(valid)) {
            return near;
        }
        double invalid = near;
        for (int step = 0; step < 40; step++) {
            double middle = (invalid + valid) / 2;
            if (refused.test(middle)) {
                invalid = middle;
            } else {
                valid = middle;
            }
        }
        return valid;
    }
}
