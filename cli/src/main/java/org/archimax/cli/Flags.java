package org.archimax.cli;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The library's messages name Java methods. This puts the command's flags in their place. */
final class Flags {
    /** The flag of each method or constant that a message may name. */
    static final Map<String, String> OF_METHOD = Map.ofEntries(
            Map.entry("Archimax.Builder.replace", "--replace"),
            Map.entry("Archimax.Builder.truncation", "--truncation"),
            Map.entry("Archimax.bootstrap", "risk --data"),
            Map.entry("Contour.Joint.AND", "--joint and"),
            Map.entry("Copula.inDataUnits", "--data-units"),
            Map.entry("Copula.marginal", "--columns"),
            Map.entry("Copula.withAccuracy", "--accuracy"),
            Map.entry("FitOptions.withFamilies", "--families"),
            Map.entry("FitOptions.withLowerTail", "--lower --tail"),
            Map.entry("FitOptions.withMargins", "--margins"),
            Map.entry("FitOptions.withMissing", "--missing"),
            Map.entry("FitOptions.withTemplate", "fit --model"),
            Map.entry("FitOptions.withTies", "--ties"),
            Map.entry("FitOptions.withUnboundedTails", "--unbounded-tails"),
            Map.entry("FitOptions.withUpperTail", "--tail"),
            Map.entry("Observations.select", "--columns"),
            Map.entry("RiskOptions.withImportance", "--importance"),
            Map.entry("RiskOptions.withRevaluation", "--revalue"),
            Map.entry("RiskSummary.withFitUncertainty", "--data"),
            Map.entry("Summary.json", "--json"),
            Map.entry("Table.logReturns", "--log-returns"),
            Map.entry("TableOptions.withColumns", "--columns"),
            Map.entry("TableOptions.withDecimalMark", "--decimal"),
            Map.entry("TableOptions.withDelimiter", "--delimiter"),
            Map.entry("TableOptions.withEncoding", "--encoding"),
            Map.entry("TableOptions.withEveryRow", "--every-row"),
            Map.entry("TableOptions.withHeader", "--header"),
            Map.entry("TableOptions.withLong", "--long"),
            Map.entry("TableOptions.withMissing", "--na"),
            Map.entry("TableOptions.withNewestFirst", "--newest-first"),
            Map.entry("TableOptions.withSheet", "--sheet"),
            Map.entry("TableOptions.withSkippedLines", "--skip"));

    /** The arguments that the command line spells differently. Two arguments are joined by an equals sign. */
    private static final Map<String, String> OF_ARGUMENT = Map.of(
            "true",
            "yes",
            "false",
            "no",
            "'.'",
            "point",
            "','",
            "comma",
            "AUTO",
            "auto",
            "NO",
            "no",
            "USE",
            "use",
            "AVERAGE",
            "average",
            "INTERVALS",
            "intervals");

    /** A name with dots, and the arguments that may follow it. Those may hold parentheses, as names of columns do. */
    private static final Pattern CALL = Pattern.compile(
            OF_METHOD.keySet().stream().map(Pattern::quote).collect(Collectors.joining("|", "\\b(", ")\\b"))
                    + "(?:\\(((?:[^()]|\\([^()]*\\))*+)\\))?");

    private Flags() {}

    static String in(String text) {
        return CALL.matcher(text).replaceAll(call -> {
            String given = call.group(2);
            String value = given == null ? "" : " " + OF_ARGUMENT.getOrDefault(given, given.replace(", ", "="));
            return Matcher.quoteReplacement(OF_METHOD.get(call.group(1)) + value);
        });
    }
}
