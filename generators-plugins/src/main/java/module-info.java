/** The built-in Archimedean families. */
module org.archimax.generators {
    requires static org.jspecify;
    requires org.archimax.api;
    requires org.archimax.numerics;
    requires org.archimax.toolkit;
    requires org.apache.commons.numbers.gamma;

    provides org.archimax.api.ArchimedeanFamily with
            org.archimax.generators.Clayton,
            org.archimax.generators.Gumbel,
            org.archimax.generators.Frank,
            org.archimax.generators.Joe,
            org.archimax.generators.Amh,
            org.archimax.generators.Independence,
            org.archimax.generators.Bb1,
            org.archimax.generators.Bb6,
            org.archimax.generators.Bb7,
            org.archimax.generators.Bb8,
            org.archimax.generators.Bb9;
}
