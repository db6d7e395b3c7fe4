package org.archimax.result;

import java.util.List;
import org.archimax.api.Parameter;

/**
 * A plugin that a runtime has loaded.
 *
 * @param kind {@code generator}, {@code frailty} or {@code stdf}
 * @param name the family; for a nested frailty sampler, such as {@code clayton under amh}
 * @param aliases its other names
 * @param description one line of help
 * @param parameters its declared parameters
 * @param capabilities what it offers beyond the minimum, for people to read
 * @param source the name of its jar or folder
 */
public record PluginInfo(
        String kind,
        String name,
        List<String> aliases,
        String description,
        List<Parameter> parameters,
        List<String> capabilities,
        String source) {
    /** Copies the lists. */
    public PluginInfo {
        aliases = List.copyOf(aliases);
        parameters = List.copyOf(parameters);
        capabilities = List.copyOf(capabilities);
    }
}
