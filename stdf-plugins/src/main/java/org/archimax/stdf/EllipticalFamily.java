package org.archimax.stdf;

import java.util.List;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;

/** A family of blocks with E_j = −log F(X_j), for a normal or t vector X with correlations R and margins F. */
abstract class EllipticalFamily extends GaussianFamily implements BlockCopulaFamily {
    static final Parameter CORRELATION = Parameter.of(
                    GaussianTrees.CORRELATION, new Range(-1, true, 1, true), 0.5, "of the normal or t vector")
            .orMatrix()
            .ordered(Parameter.Order.RISING);

    EllipticalFamily(List<String> names, String description, Parameter... own) {
        super(names, description, GaussianTrees.CORRELATION, own);
    }

    /** Kendall's tau of an elliptical pair is (2 / π) arcsin ρ (Lindskog, McNeil and Schmock 2003). */
    static double fromTau(double tau) {
        return Math.sin(Math.PI / 2 * tau);
    }

    /** The degrees of freedom at a top node, which are infinite for a normal vector. */
    abstract double nu(Parameters top);

    @Override
    public final BlockCopula copula(DNormTree tree) {
        return new EllipticalCopula(GaussianTrees.vector(tree, GaussianTrees.CORRELATION), nu(tree.parameters()));
    }
}
