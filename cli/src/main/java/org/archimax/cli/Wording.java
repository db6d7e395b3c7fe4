package org.archimax.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** How messages and results reach a language whose options are keyword arguments. */
enum Wording {
    PYTHON("=", "True"),
    R(" = ", "TRUE");

    /** The flags that the packages have under no keyword of the same name. */
    private static final Map<String, String> PHRASES = Map.of(
            "fit --model",
            "fit and a template",
            "(--json has all)",
            "(the details have all)",
            "--margin ",
            "--margins ");

    /** A flag, and the value that a message gives it if that is no ordinary word. */
    private static final Pattern FLAG = Pattern.compile(
            "(?<![\\w-])--([a-z]+(?:-[a-z]+)*)(?:[ =](-?\\d[\\d.e]*(?<!\\.)%?|(?:yes|no|average|intervals|point|comma|use|NA)\\b|[^\\s',]+=[^\\s',]*[^\\s',.]|(?<=--families )\\S+))?");

    /** The flags that take no value. */
    private static final Set<String> SWITCHES = Set.of(
            "log-returns",
            "unbounded-tails",
            "revalue",
            "every-row",
            "lower",
            "data-units",
            "survival",
            "quasi",
            "uniform",
            "log");

    private final String assigns;
    private final String yes;

    Wording(String assigns, String yes) {
        this.assigns = assigns;
        this.yes = yes;
    }

    /** A text with keywords in place of flags. */
    String of(String text) {
        String plain = Flags.in(text);
        for (Map.Entry<String, String> phrase : PHRASES.entrySet()) {
            plain = plain.replace(phrase.getKey(), phrase.getValue());
        }
        return FLAG.matcher(plain).replaceAll(flag -> {
            String value = flag.group(2);
            String written = value == null
                    ? (SWITCHES.contains(flag.group(1)) ? yes : "")
                    : value.matches("[-\\d.e]+") ? value : "'" + value + "'";
            return Matcher.quoteReplacement(
                    "`" + flag.group(1).replace('-', '_') + (written.isEmpty() ? "" : assigns + written) + "`");
        });
    }

    /** JSON as the language reads it, with keywords in place of the flags in its sentences. */
    String data(String json) throws IOException {
        return this == PYTHON ? of(json) : forR(json, this::of);
    }

    /** The same with no text changed. */
    String verbatim(String json) throws IOException {
        return this == PYTHON ? json : forR(json, UnaryOperator.identity());
    }

    /**
     * An expression of nested lists, in which an object is record(key, value, …). It is in ASCII, and its keys are
     * strings and not argument names, because R would turn those into the locale's encoding.
     */
    private static String forR(String json, UnaryOperator<String> sentences) throws IOException {
        StringBuilder code = new StringBuilder();
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            JsonToken last = null;
            for (JsonToken token = parser.nextToken(); token != null; last = token, token = parser.nextToken()) {
                code.append(last == null || last.isStructStart() || token.isStructEnd() ? "" : ",");
                code.append(
                        switch (token) {
                            case START_OBJECT -> "record(";
                            case START_ARRAY -> "list(";
                            case END_OBJECT, END_ARRAY -> ")";
                            case FIELD_NAME -> quoted(parser.getText());
                            case VALUE_STRING -> quoted(sentences.apply(parser.getText()));
                            case VALUE_NULL -> "NA";
                            // R's own parser can be one bit off for decimals, and is exact for hexadecimal numbers.
                            case VALUE_NUMBER_FLOAT -> Double.toHexString(parser.getDoubleValue());
                            default -> parser.getText().toUpperCase(Locale.ROOT);
                        });
            }
        }
        return code.toString();
    }

    private static String quoted(String text) {
        return text.codePoints()
                .mapToObj(c -> c > '~'
                        ? "\\U{" + Integer.toHexString(c) + "}"
                        : (c == '"' || c == '\\' ? "\\" : "") + Character.toString(c))
                .collect(Collectors.joining("", "\"", "\""));
    }
}
