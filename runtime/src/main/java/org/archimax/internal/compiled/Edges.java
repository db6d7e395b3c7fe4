package org.archimax.internal.compiled;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Range;
import org.archimax.internal.plugins.NestingRule;

/** What the nesting condition demands along the edges of a template's trees. Thread-safe. */
final class Edges {
    /** The outer power, declared as a family declares its parameters. */
    static final Parameter POWER = Parameter.of(ModelCompiler.POWER, Range.atLeast(1), 1.2, "the outer power")
            .ordered(Parameter.Order.RISING);

    private final Map<List<Object>, NestingRule> rules = new ConcurrentHashMap<>();

    /** The rule between two frailty nodes. */
    NestingRule rule(CompiledNode parent, CompiledNode child) {
        return rules.computeIfAbsent(
                List.of(parent.provider(), child.provider()),
                key -> PluginFaults.calling(
                        child.provider(),
                        values -> child.parameterLocation(),
                        () -> NestingRule.of(
                                (ArchimedeanFamily) parent.provider(), (ArchimedeanFamily) child.provider())));
    }

    /** Whether a node has, or may have, an outer power. Its children must then have its ψ. */
    static boolean hasPower(CompiledNode node) {
        return node.source().free().contains(ModelCompiler.POWER)
                || (node.parameters().has(ModelCompiler.POWER)
                        && node.parameters().get(ModelCompiler.POWER) > 1);
    }

    /** How one of a child's parameters must relate to its parent's, if at all. */
    Optional<NestingRule.Relation> relation(CompiledNode parent, CompiledNode child, String key) {
        if (child.provider() instanceof ArchimedeanFamily) {
            if (hasPower(parent) || key.equals(ModelCompiler.POWER)) {
                return Optional.of(new NestingRule.Relation(
                        key, key.equals(ModelCompiler.POWER) ? Parameter.Order.RISING : Parameter.Order.INHERITED));
            }
            return rule(parent, child).of(key);
        }
        return parent.provider().equals(child.provider()) && child.provider() instanceof Family family
                ? family.parameters().stream()
                        .filter(p -> p.name().equals(key) && p.order() != Parameter.Order.FREE)
                        .findAny()
                        .map(p -> new NestingRule.Relation(key, p.order()))
                : Optional.empty();
    }

    /** The nearest values below a node that are fixed, and related to one of its parameters in some way. */
    DoubleStream fixedBelow(CompiledNode node, String key, Predicate<Parameter.Order> wanted) {
        return node.children().stream()
                .filter(child -> child.provider() instanceof Family)
                .flatMapToDouble(child -> Stream.concat(child.family().parameters().stream(), Stream.of(POWER))
                        .map(Parameter::name)
                        .filter(own -> relation(node, child, own)
                                .filter(found -> found.parentKey().equals(key) && wanted.test(found.order()))
                                .isPresent())
                        .flatMapToDouble(own -> child.parameters().isScalar(own)
                                ? DoubleStream.of(child.parameters().get(own))
                                : fixedBelow(child, own, wanted)));
    }
}
