package org.archimax.frailty;

import java.util.Optional;
import org.archimax.api.Frailty;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;
import org.jspecify.annotations.Nullable;

/** A sampler for families with the one parameter θ. */
abstract class ThetaSampler implements FrailtySampler {
    private final String family;
    private final @Nullable String parentFamily;

    ThetaSampler(String family, @Nullable String parentFamily) {
        this.family = family;
        this.parentFamily = parentFamily;
    }

    /** The frailty for θ under a parent with θ₀, which a root ignores. */
    abstract Frailty create(double theta, double parentTheta);

    @Override
    public final Frailty create(Parameters parameters, Parameters parent) {
        return create(parameters.get("theta"), parentFamily == null ? 0 : parent.get("theta"));
    }

    @Override
    public final String family() {
        return family;
    }

    @Override
    public final Optional<String> parentFamily() {
        return Optional.ofNullable(parentFamily);
    }
}
