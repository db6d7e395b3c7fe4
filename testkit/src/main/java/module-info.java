/** JUnit 5 contracts that a plugin inherits. */
module org.archimax.testkit {
    requires transitive org.archimax.api;
    requires transitive org.junit.jupiter.api;

    exports org.archimax.testkit;
}
