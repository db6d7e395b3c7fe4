package org.archimax.frailty;

import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;

/**
 * A frailty with a sampler of its posterior law, and perhaps a transform of uniform numbers. The posterior's tables are
 * made on first use.
 */
record ExtendedFrailty(
        Frailty plain, Supplier<Posterior> posteriors, Optional<Transform> transform, Optional<Masses> masses)
        implements Frailty {
    /** The frailty of a child, which has no transform and no masses of its own. */
    ExtendedFrailty(Frailty plain, Supplier<Posterior> posteriors) {
        this(plain, posteriors, Optional.empty(), Optional.empty());
    }

    @Override
    public double drawLog(RandomGenerator random, double logParent) {
        return plain.drawLog(random, logParent);
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        plain.drawLog(random, logParent, out, n);
    }

    @Override
    public Optional<Posterior> posterior() {
        return Optional.of(posteriors.get());
    }

    @Override
    public double errorBound() {
        return plain.errorBound();
    }
}
