package org.archimax.stdf;

import java.util.List;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;

/** Schlather's model: W_j = √(2π) max(0, ε_j), which is extremal t with ν = 1. */
public final class Schlather extends GaussianFamily {
    /** Creates the provider. */
    public Schlather() {
        super(List.of("schlather"), "extremal t with nu = 1", GaussianTrees.CORRELATION, ExtremalT.CORRELATION);
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return ExtremalT.create(tree, 1);
    }
}
