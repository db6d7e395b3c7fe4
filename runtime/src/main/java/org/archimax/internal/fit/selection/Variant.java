package org.archimax.internal.fit.selection;

import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.BlockEstimator;
import org.archimax.api.Family;
import org.archimax.internal.compiled.FreeParameter;

/** A family, and the form in which its nodes state their dependence. */
record Variant(Family family, Form form) {
    enum Form {
        /** One node, because the family does not nest. */
        FLAT,
        /** A node for each group. */
        TREE,
        /** An entry of a matrix for each pair. */
        MATRIX,
        /** A function of the distances between the sites. */
        SITES
    }

    boolean nests() {
        return form == Form.TREE;
    }

    boolean hasOneParameter() {
        return family.parameters().size() == 1;
    }

    /** Whether the variables of one node all play the same part. */
    boolean isExchangeable() {
        return form != Form.MATRIX
                && form != Form.SITES
                && family.parameters().stream().noneMatch(FreeParameter::isList);
    }

    /** Whether it may be part of an Archimax copula, which a block that is not max-stable may not. */
    boolean isArchimax() {
        return !(family instanceof BlockCopulaFamily);
    }

    /** Whether it takes dependence of either sign, so that flips gain it nothing. */
    boolean takesEitherSign() {
        return !isArchimax() && (form == Form.MATRIX || family instanceof BlockEstimator);
    }
}
