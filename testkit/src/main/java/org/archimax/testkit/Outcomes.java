package org.archimax.testkit;

import org.archimax.contracts.Skipped;
import org.junit.jupiter.api.Assumptions;

/** Hands the outcome of a shared check to JUnit. */
final class Outcomes {
    private Outcomes() {}

    /** A check of a capability that the plugin lacks shows as skipped. */
    static void report(Runnable check) {
        try {
            check.run();
        } catch (Skipped lacking) {
            Assumptions.assumeTrue(false, lacking.getMessage());
        }
    }
}
