package org.archimax.fault;

import org.jspecify.annotations.Nullable;

/** A plugin threw, or returned a value that cannot be right. The message names the plugin and its jar. */
public final class PluginException extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    /**
     * Reports a fault.
     *
     * @param message the plugin and what it did
     * @param cause what it threw, if anything
     */
    public PluginException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
