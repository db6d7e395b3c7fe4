package org.archimax.fit;

import java.util.Optional;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * How to fit. The defaults learn the structure and keep empirical margins. Immutable; each {@code with} returns a copy.
 */
public final class FitOptions {
    private final @Nullable Model template;
    private final @Nullable FitMethod method;
    private final String margins;
    private final int bootstrap;
    private final long seed;

    private FitOptions(@Nullable Model template, @Nullable FitMethod method, String margins, int bootstrap, long seed) {
        this.template = template;
        this.method = method;
        this.margins = margins;
        this.bootstrap = bootstrap;
        this.seed = seed;
    }

    /** {@return the defaults} */
    public static FitOptions defaults() {
        return new FitOptions(null, null, "empirical", 0, 1);
    }

    /**
     * {@return a copy with a template} Parameters that it leaves out are estimated, and its variables choose the columns.
     *
     * @param template the model to complete
     */
    public FitOptions withTemplate(Model template) {
        return new FitOptions(template, method, margins, bootstrap, seed);
    }

    /**
     * {@return a copy with a method} Without one, the first that suits the model is used.
     *
     * @param method the method
     */
    public FitOptions withMethod(FitMethod method) {
        return new FitOptions(template, method, margins, bootstrap, seed);
    }

    /**
     * {@return a copy with a family for the margins that the template does not name}
     *
     * @param family such as {@code empirical-gpd} or {@code gev}; {@code uniform} fits the copula alone
     */
    public FitOptions withMargins(String family) {
        return new FitOptions(template, method, Names.canonical(family), bootstrap, seed);
    }

    /**
     * {@return a copy that tests the goodness of fit by parametric bootstrap}
     *
     * @param replicates how many samples to draw and fit again; 0 for no test
     */
    public FitOptions withGoodnessOfFit(int replicates) {
        if (replicates < 0 || replicates > 100_000) {
            throw new InputException("the number of bootstrap replicates is " + replicates + ". Choose 0 to 100,000");
        }
        return new FitOptions(template, method, margins, replicates, seed);
    }

    /**
     * {@return a copy with another seed for subsamples and simulations}
     *
     * @param seed the seed; 1 by default
     */
    public FitOptions withSeed(long seed) {
        return new FitOptions(template, method, margins, bootstrap, seed);
    }

    /** {@return the template, if any} */
    public Optional<Model> template() {
        return Optional.ofNullable(template);
    }

    /** {@return the method, if one was chosen} */
    public Optional<FitMethod> method() {
        return Optional.ofNullable(method);
    }

    /** {@return the family for the margins that the template does not name} */
    public String margins() {
        return margins;
    }

    /** {@return the number of bootstrap replicates for the goodness of fit} */
    public int goodnessOfFit() {
        return bootstrap;
    }

    /** {@return the seed} */
    public long seed() {
        return seed;
    }
}
