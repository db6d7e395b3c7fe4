package org.archimax.stdf;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;

/** The t copula as a block. Its extreme-value limit is the extremal t model with the same parameters. */
public final class StudentT extends EllipticalFamily {
    /** With a smaller ν, the t variables of ordinary rows would leave the range of a double. */
    private static final double SMALLEST_NU = 0.1;

    /** Creates the provider. */
    public StudentT() {
        super(
                List.of("t", "student-t"),
                "E has a t copula; dependence in all tails",
                Parameter.of("nu", new Range(SMALLEST_NU, true, 1e8, true), 8, "degrees of freedom")
                        .withRegularLimit()
                        .ordered(Parameter.Order.TOP_ONLY),
                CORRELATION);
    }

    @Override
    double nu(Parameters top) {
        return top.get("nu");
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return ExtremalT.create(tree, nu(tree.parameters()));
    }

    @Override
    public Optional<String> yardstick() {
        return Optional.of("t copula");
    }

    @Override
    public Map<String, DoubleUnaryOperator> rankCorrelations() {
        return Map.of("tau", EllipticalFamily::fromTau);
    }
}
