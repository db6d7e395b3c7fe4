package org.archimax.contracts;

/** Says that a check does not apply, because the plugin lacks an optional capability. */
public final class Skipped extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private Skipped(String message) {
        super(message);
    }

    static void unless(boolean offered, String capability) {
        if (!offered) {
            throw new Skipped("the plugin offers no " + capability);
        }
    }
}
