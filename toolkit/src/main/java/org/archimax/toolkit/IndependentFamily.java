package org.archimax.toolkit;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;

/**
 * A d-norm family whose W_j are independent. From their laws follow an exact sampler, ℓ, and densities in up to twelve
 * variables.
 */
public abstract class IndependentFamily extends NamedFamily implements DNormFamily {
    /** Takes the name in model files, one line of help, and the parameters. */
    protected IndependentFamily(String name, String description, Parameter... parameters) {
        super(name, description, parameters);
    }

    /**
     * {@return the law of one W_j, up to its scale}
     *
     * @param parameters the node's values, with each vector replaced by this variable's own entry
     */
    protected abstract WeightLaw law(Parameters parameters);

    @Override
    public final DNormGenerator create(DNormTree tree) {
        Parameters all = tree.parameters();
        Map<Parameters, ScaledWeight> laws = new HashMap<>();
        ScaledWeight[] weights = new ScaledWeight[tree.variables()];
        for (int j = 0; j < weights.length; j++) {
            Parameters own = all;
            for (String key : all.names()) {
                own = all.isVector(key)
                        ? own.with(key, all.vector(key)[j])
                        : all.isMatrix(key) ? own.withVector(key, all.row(key, j)) : own;
            }
            weights[j] = laws.computeIfAbsent(own, values -> new ScaledWeight(law(values), all));
        }
        return new IndependentWeights(List.of(weights));
    }

    @Override
    public final boolean closedUnderMargins() {
        return true;
    }
}
