/** What every plugin must satisfy. Internal to Archimax: the testkit and the command run these checks. */
@SuppressWarnings("module") // its readers are built later
module org.archimax.contracts {
    requires static org.jspecify;
    requires org.archimax.api;

    exports org.archimax.contracts to
            org.archimax.testkit,
            org.archimax.runtime;
}
