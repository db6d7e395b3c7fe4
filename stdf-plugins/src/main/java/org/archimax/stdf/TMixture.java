package org.archimax.stdf;

import java.util.List;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.BlockEstimator;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;

/** The copula of a mixture of multivariate t laws with common degrees of freedom, as a block. */
public final class TMixture extends BuiltInFamily implements BlockCopulaFamily, BlockEstimator {
    static final String NU = "nu";
    static final String COMPONENTS = "components";

    /** Cross-validation fits some tens of mixtures, each of which is as much work as the fit of a simple family. */
    private static final double FIT_COST = 100;

    /** Creates the provider. */
    public TMixture() {
        super(
                List.of("t-mixture"),
                "E has the copula of a mixture of t laws; follows seasons, regimes and curved dependence",
                // From ν = 1 on, every quantile whose level is a double is a double too.
                Parameter.of(NU, new Range(1, true, 1e8, true), 8, "degrees of freedom of all components"),
                Parameter.ofComponents(
                        COMPONENTS,
                        "the t laws that are mixed",
                        Parameter.of(Mixture.WEIGHT, Range.above(0), 1, "its probability, up to a common factor"),
                        Parameter.of(Mixture.LOCATION, Range.above(Double.NEGATIVE_INFINITY), 0, "its centre")
                                .shaped(Parameter.Shape.VECTOR),
                        Parameter.of(Mixture.SCALE, Range.above(0), 1, "its scale")
                                .shaped(Parameter.Shape.VECTOR),
                        EllipticalFamily.CORRELATION));
    }

    @Override
    public boolean hierarchical() {
        return false;
    }

    @Override
    public double fitCost() {
        return FIT_COST;
    }

    @Override
    public BlockCopula copula(DNormTree tree) {
        return new MixtureCopula(Mixture.of(tree), MixtureMargin.NINE_DIGITS);
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return new MixtureLimit(Mixture.of(tree));
    }

    @Override
    public Result estimate(Parameters given, Sample sample, long seed) {
        return new MixtureSelection(given, sample, seed).best().estimate(given, sample, seed);
    }
}
