/** Fits, simulates and evaluates hierarchical Archimax copulas. Start at {@link org.archimax.Archimax}. */
// The io module is built later, and Guice and Commons Math have no descriptors.
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module org.archimax.runtime {
    requires static transitive org.jspecify;
    requires transitive org.archimax.api;
    requires transitive com.google.guice;
    requires org.archimax.contracts;
    requires org.archimax.numerics;
    requires com.github.albfernandez.juniversalchardet;
    requires com.google.common;
    requires commons.math3;
    requires jakarta.inject;
    requires org.apache.commons.statistics.distribution;
    requires org.snakeyaml.engine;

    exports org.archimax;
    exports org.archimax.fault;
    exports org.archimax.fit;
    exports org.archimax.laws;
    exports org.archimax.margin;
    exports org.archimax.model;
    exports org.archimax.result;
    exports org.archimax.risk;
    exports org.archimax.run;
    exports org.archimax.internal.text to
            org.archimax.io;

    uses org.archimax.api.ArchimedeanFamily;
    uses org.archimax.api.DNormFamily;
    uses org.archimax.api.FrailtySampler;
    uses org.archimax.margin.MarginProvider;
}
