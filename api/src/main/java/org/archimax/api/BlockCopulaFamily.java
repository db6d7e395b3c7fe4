package org.archimax.api;

import java.util.Optional;

/**
 * A family of blocks whose vector E has Exp(1) margins but is not max-stable, as under a Gaussian copula. Model files
 * name it under {@code stdf}. Immutable and thread-safe.
 *
 * <p>The runtime draws and evaluates such a block through {@link #copula} alone. {@link #create} gives the block's
 * extreme-value limit, which serves only where the stable tail dependence function is asked for.
 */
public interface BlockCopulaFamily extends DNormFamily {
    /**
     * {@return the law of E for a tree of this family}
     *
     * @param tree the nodes; without children unless the family is {@link #hierarchical()}
     * @throws ParameterException if the values are not valid together
     */
    BlockCopula copula(DNormTree tree);

    /**
     * {@return the name under which a fit shows this family's plain copula beside its own held-out score} It is empty
     * except for the copulas that practitioners would use by default.
     */
    default Optional<String> yardstick() {
        return Optional.empty();
    }

    /** {@return true, because the submodels of such a family must be members of it} */
    @Override
    default boolean closedUnderMargins() {
        return true;
    }
}
