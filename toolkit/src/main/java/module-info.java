/** Makes whole families from a formula, from building blocks, or from the law of independent weights. */
@SuppressWarnings({"module", "requires-automatic"
}) // the built-in plugins are built later; Commons Math has no descriptor
module org.archimax.toolkit {
    requires static org.jspecify;
    requires transitive org.archimax.api;
    requires org.archimax.numerics;
    requires org.apache.commons.numbers.gamma;

    exports org.archimax.toolkit;
    exports org.archimax.toolkit.internal to
            org.archimax.generators,
            org.archimax.frailty;
}
