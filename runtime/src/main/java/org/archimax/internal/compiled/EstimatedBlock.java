package org.archimax.internal.compiled;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Optional;
import org.archimax.api.BlockEstimator;
import org.archimax.api.DNormFamily;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.model.Node;

/**
 * A block of a template whose values come from its family's own {@link BlockEstimator}, and not from the search.
 *
 * @param node the node as the template states it
 * @param estimator the one that the next fit calls
 * @param result the latest estimate, or typical values before the first
 */
public record EstimatedBlock(CompiledNode node, BlockEstimator estimator, BlockEstimator.Result result) {

    /** The block before any estimate, if a node is left to its family's estimator. */
    static Optional<EstimatedBlock> of(CompiledNode node, List<Parameter> leftOut) {
        Parameters given = node.parameters();
        if (!(node.provider() instanceof BlockEstimator estimator)
                || !(node.provider() instanceof DNormFamily)
                || leftOut.isEmpty()
                || !node.children().isEmpty()
                || given.names().stream().anyMatch(given::isComponents)) {
            return Optional.empty();
        }
        Parameters typical = given;
        for (Parameter parameter : leftOut) {
            typical = parameter.addTypical(typical, node.columns().size());
        }
        return Optional.of(new EstimatedBlock(node, estimator, new BlockEstimator.Result(typical, 0, estimator)));
    }

    /** The block estimated from a sample. Its values are checked as if a model file had stated them. */
    public EstimatedBlock estimated(BlockEstimator.Sample sample, long seed) {
        Family family = node.family();
        BlockEstimator.Result found = PluginFaults.calling(
                family, values -> node.parameterLocation(), () -> estimator.estimate(node.parameters(), sample, seed));
        try {
            Node stated = Node.of(family.name())
                    .withParameters(found.parameters())
                    .withVariables(Lists.transform(node.columns(), String::valueOf));
            Parameters checked = new ParameterCheck(stated, family, null, false).values();
            return new EstimatedBlock(
                    node, estimator, new BlockEstimator.Result(checked, found.effectiveNumber(), found.refit()));
        } catch (InputException e) {
            throw new PluginException(PluginFaults.label(family) + " gave an invalid estimate: " + e.getMessage(), e);
        }
    }

    /** The same block with the estimator that its latest estimate offers for like data. */
    public EstimatedBlock forRefits() {
        return new EstimatedBlock(node, result.refit(), result);
    }
}
