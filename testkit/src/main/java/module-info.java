/** JUnit 5 contracts that a plugin inherits. */
module org.archimax.testkit {
    requires static org.jspecify;
    requires transitive org.archimax.api;
    requires org.archimax.contracts;
    requires transitive org.junit.jupiter.api;

    exports org.archimax.testkit;
}
