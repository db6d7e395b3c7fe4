package org.archimax.report;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.archimax.api.Parameter;
import org.archimax.result.PluginCheck;
import org.archimax.result.PluginInfo;

/** Lists plugins as text, by kind. */
final class PluginList {
    private PluginList() {}

    static String text(List<PluginInfo> plugins) {
        TextTable samplers = new TextTable("ll");
        ofKind(plugins, "frailty").forEach(plugin -> samplers.add(plugin.name(), "[" + plugin.source() + "]"));
        return "Archimedean families (frailty:)\n" + families(plugins, "generator") + "\nFrailty samplers\n" + samplers
                + "\nd-norm families (stdf:)\n" + families(plugins, "stdf")
                + (ofKind(plugins, "margin").isEmpty()
                        ? ""
                        : "\nMargins from plugins (margins:)\n" + families(plugins, "margin"))
                + "\n";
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
                out.append("    " + parameter.name()
                        + switch (parameter.shape()) {
                            case SCALAR -> " in " + parameter.range();
                            case SCALAR_OR_MATRIX -> " in " + parameter.range() + " or a matrix";
                            case VECTOR -> ", one in " + parameter.range() + " for each variable";
                            case SHARES -> ", for each variable a row that adds up to 1";
                            case COORDINATES -> ", for each variable a row of coordinates";
                            case COMPONENTS ->
                                ", a list in which each has "
                                        + String.join(
                                                ", ",
                                                parameter.parts().stream()
                                                        .map(Parameter::name)
                                                        .toList());
                        }
                        + parameter.distancesOf().map(key -> ", with " + key).orElse("")
                        + (parameter.group().equals(parameter.name()) ? "" : ", instead of " + parameter.group()) + ": "
                        + parameter.help() + "\n");
            }
            out.append("    offers: " + String.join(", ", plugin.capabilities()) + "\n");
        }
        return out.toString();
    }

    /** One line for each check, then the rest of any reason that has several lines, and then the counts. */
    static String checks(List<PluginCheck> checks) {
        TextTable table = new TextTable("l");
        Function<PluginCheck.Outcome, String> word = outcome -> outcome.name().toLowerCase(Locale.ROOT);
        checks.forEach(check -> table.add(
                check.plugin().kind() + " " + check.plugin().name(),
                check.name(),
                word.apply(check.outcome()),
                check.reason().lines().findFirst().orElse("")));
        return table
                + checks.stream()
                        .filter(check -> check.reason().lines().count() > 1)
                        .map(check -> "\n" + check.plugin().name() + ", " + check.reason() + "\n")
                        .collect(Collectors.joining())
                + Arrays.stream(PluginCheck.Outcome.values())
                        .map(outcome -> checks.stream()
                                        .filter(check -> check.outcome() == outcome)
                                        .count() + " " + word.apply(outcome))
                        .collect(Collectors.joining(", ", "", "\n"));
    }
}
