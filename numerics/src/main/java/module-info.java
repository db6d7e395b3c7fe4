/** Log-scale arithmetic, array kernels, random draws, and normal and t probabilities. Internal to Archimax. */
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"
}) // its readers are built later; Commons Math has no descriptor
module org.archimax.numerics {
    requires static org.jspecify;
    requires transitive commons.math3;
    requires org.apache.commons.numbers.gamma;
    requires org.apache.commons.rng.api;
    requires org.apache.commons.rng.core;
    requires org.apache.commons.rng.sampling;

    exports org.archimax.numerics to
            org.archimax.toolkit,
            org.archimax.generators,
            org.archimax.frailty,
            org.archimax.stdf,
            org.archimax.runtime,
            org.archimax.io,
            org.archimax.report;
}
