package org.archimax.frailty;

import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;

/**
 * A frailty with a sampler of its posterior law, and perhaps a transform of uniform numbers. The posterior's tables are
 * made on first use.
 */
record ExtendedFrailty(Frailty plain, Supplier<Posterior> posteriors, Optional<Transform> transform)
        implements Frailty {
    @Override
    public double drawLog(RandomGenerator random, double logParent) {
        return plain.drawLog(random, logParent);
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        plain.drawLog(random, logParent, out, n);
    }

    @Override
    public Optional<Tail> upperTail() {
        return plain.upperTail();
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
