package org.archimax.result;

/**
 * The outcome of one of the testkit's checks on one plugin.
 *
 * @param plugin the plugin
 * @param name what was checked
 * @param outcome whether it held
 * @param reason why it failed or was skipped; empty if it passed
 */
public record PluginCheck(PluginInfo plugin, String name, Outcome outcome, String reason) {
    /** Whether a check held. */
    public enum Outcome {
        /** It held. */
        PASSED,
        /** It did not hold, or the plugin threw. */
        FAILED,
        /** The plugin lacks the capability. */
        SKIPPED
    }
}
