package org.archimax.report;

import java.util.List;
import org.archimax.api.Parameter;
import org.archimax.result.PluginInfo;

/** Lists plugins as text, by kind. */
final class PluginList {
    private PluginList() {}

    static String text(List<PluginInfo> plugins) {
        TextTable samplers = new TextTable("ll");
        ofKind(plugins, "frailty").forEach(plugin -> samplers.add(plugin.name(), "[" + plugin.source() + "]"));
        return "Archimedean families (frailty:)\n" + families(plugins, "generator") + "\nFrailty samplers\n" + samplers
                + "\nd-norm families (stdf:)\n" + families(plugins, "stdf") + "\n";
    }

    private static List<PluginInfo> ofKind(List<PluginInfo> plugins, String kind) {
        return plugins.stream().filter(plugin -> plugin.kind().equals(kind)).toList();
    }

    private static String families(List<PluginInfo> plugins, String kind) {
        StringBuilder out = new StringBuilder();
        for (PluginInfo plugin : ofKind(plugins, kind)) {
            out.append("  " + plugin.name()
                    + (plugin.aliases().isEmpty() ? "" : " (" + String.join(", ", plugin.aliases()) + ")") + "  ["
                    + plugin.source() + "]\n");
            if (!plugin.description().isEmpty()) {
                out.append("    " + plugin.description() + "\n");
            }
            for (Parameter parameter : plugin.parameters()) {
                out.append("    " + parameter.name() + " in " + parameter.range()
                        + (parameter.takesMatrix() ? " or a matrix" : "")
                        + (parameter.group().equals(parameter.name()) ? "" : ", instead of " + parameter.group()) + ": "
                        + parameter.help() + "\n");
            }
            out.append("    offers: " + String.join(", ", plugin.capabilities()) + "\n");
        }
        return out.toString();
    }
}
