/** Summaries as text, JSON and HTML, and pictures as SVG and PNG. */
module org.archimax.report {
    requires static org.jspecify;
    requires transitive org.archimax.runtime;
    requires org.archimax.numerics;
    requires com.fasterxml.jackson.core;
    requires java.desktop;

    exports org.archimax.report;
}
