package org.archimax.stdf;

import java.util.List;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameters;

/** W is a random permutation of (d, 0, …, 0), and ℓ(x) = Σ x_j. */
public final class Independence extends BuiltInFamily {
    /** Creates the provider. */
    public Independence() {
        super(List.of("independence"), "l(x) = sum of x; its children may be of any families");
    }

    @Override
    public boolean independent(Parameters node) {
        return true;
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return new Logistic().create(DNormTree.flat(Parameters.of("alpha", 1), tree.dimension()));
    }
}
