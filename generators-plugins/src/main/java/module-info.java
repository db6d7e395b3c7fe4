/** The built-in Archimedean families. */
module org.archimax.generators {
    requires org.archimax.api;
    requires org.archimax.numerics;
    requires org.apache.commons.numbers.gamma;

    provides org.archimax.api.ArchimedeanFamily with
            org.archimax.generators.Clayton,
            org.archimax.generators.Gumbel,
            org.archimax.generators.Frank,
            org.archimax.generators.Joe,
            org.archimax.generators.Amh,
            org.archimax.generators.Independence;
}
