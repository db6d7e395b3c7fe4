/** The archimax command. It exports nothing. */
module org.archimax.cli {
    requires static org.jspecify;
    requires java.desktop;
    requires org.archimax.io;
    requires org.archimax.report;
    requires com.fasterxml.jackson.core;
    requires info.picocli;

    opens org.archimax.cli to
            info.picocli;
}
