/** The three extension points of Archimax: Archimedean families, frailty samplers and d-norm generators. */
module org.archimax.api {
    requires static org.jspecify;

    exports org.archimax.api;
}
