/** The archimax command. It exports nothing. */
module org.archimax.cli {
    requires org.archimax.runtime;
    requires org.archimax.numerics;
    requires com.fasterxml.jackson.core;
    requires de.siegmar.fastcsv;
    requires info.picocli;
    requires java.desktop;

    opens org.archimax.cli to
            info.picocli;
}
