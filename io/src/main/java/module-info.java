/** Reads and writes tables. Start at {@link org.archimax.io.Table}. */
@SuppressWarnings("module") // The command is built later.
module org.archimax.io {
    requires static org.jspecify;
    requires transitive org.archimax.runtime;
    requires org.archimax.numerics;
    requires com.fasterxml.jackson.core;
    requires de.siegmar.fastcsv;
    requires org.dhatim.fastexcel;
    requires org.dhatim.fastexcel.reader;

    exports org.archimax.io;
    exports org.archimax.io.internal to
            org.archimax.cli;
}
