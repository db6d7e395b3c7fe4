package org.archimax.model;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.internal.text.Numerals;
import org.archimax.internal.text.TextSource;
import org.archimax.internal.text.Unpacking;
import org.jspecify.annotations.Nullable;

/** Reads format 1 of the model file. Which parameters a family has is checked later, against the plugins. */
final class ModelReader {
    static final int FORMAT = 1;

    /** The word that marks a parameter of a template as one to estimate. */
    static final String FREE = "free";

    private static final int MAX_BYTES = 100 * 1024 * 1024;

    private static final List<String> MODEL_KEYS =
            List.of("format", "variables", "frailty", "stdf", "flip", "margins", "per-year", "fitted");
    private static final List<String> NODE_KEYS = List.of("family", "name", "variables", "children", "nearest");
    private static final List<String> MARGIN_KEYS = List.of("family", "probabilities", "quantiles", "sample");
    private static final int MAX_KEYS = 64;

    private final String file;

    private ModelReader(String file) {
        this.file = file;
    }

    static Model read(Path path) {
        String name = path.toString();
        try {
            if (Files.isRegularFile(path)) {
                requireSize(Files.size(path), name);
                return read(() -> Files.newInputStream(path), Files.size(path), name);
            }
            try (InputStream in = Files.newInputStream(path)) {
                return read(in, name);
            }
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    static Model read(InputStream in, String name) {
        try {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            requireSize(bytes.length, name);
            return read(() -> new ByteArrayInputStream(bytes), bytes.length, name);
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    private static Model read(TextSource.Bytes bytes, long size, String name) throws IOException {
        try (Reader text = new TextSource(Unpacking.ifGzip(bytes, size, MAX_BYTES), null).open()) {
            return new ModelReader(name).model(YamlParser.parse(text, name));
        }
    }

    private static void requireSize(long bytes, String name) {
        if (bytes > MAX_BYTES) {
            throw InputErrors.at(
                    name, "the file is larger than the limit of 100 MB. Write its numbers with fewer digits");
        }
    }

    private static InputException unreadable(String name, IOException e) {
        return new InputException(
                name + ": cannot read the model: " + TextSource.reason(e) + ". Check the path and the file", e);
    }

    private InputException mistake(int line, String message) {
        return InputErrors.at(file + ":" + line, message);
    }

    private Map<String, Yaml.Entry> entries(Yaml value, String what, boolean keysAreNames) {
        if (!(value instanceof Yaml.Mapping mapping)) {
            throw mistake(value.line(), what);
        }
        Map<String, Yaml.Entry> entries = new LinkedHashMap<>();
        for (Yaml.Entry entry : mapping.entries()) {
            Yaml.Entry earlier = entries.put(keysAreNames ? entry.key() : Names.canonical(entry.key()), entry);
            if (earlier != null) {
                throw mistake(
                        entry.line(),
                        "duplicate key " + Names.quote(entry.key()) + ", first given on line " + earlier.line()
                                + ". Remove one of them");
            }
            if (!keysAreNames && entries.size() > MAX_KEYS) {
                throw mistake(entry.line(), "more than " + MAX_KEYS + " keys stand together. Check the indentation");
            }
        }
        return entries;
    }

    private Origin origin(Yaml value, Map<String, Yaml.Entry> entries) {
        Map<String, Integer> lines = new HashMap<>();
        entries.forEach((key, entry) -> lines.put(key, entry.line()));
        return new Origin(file, value.line(), Map.copyOf(lines));
    }

    private static boolean isNull(Yaml value) {
        return value instanceof Yaml.Scalar scalar && scalar.isNull();
    }

    private Model model(Yaml root) {
        Map<String, Yaml.Entry> entries =
                entries(root, "this is not a model file. A model has keys such as 'variables' and 'frailty'", false);
        Yaml.Entry format = entries.get("format");
        if (format != null && number(format.key(), format.value()) != FORMAT) {
            throw mistake(
                    format.line(),
                    "unknown format version " + text(format) + "; this release reads format " + FORMAT
                            + ". Use a newer Archimax");
        }
        Model.Builder builder = Model.builder();
        builder.origin = origin(root, entries);
        entries.forEach((key, entry) -> {
            if (!MODEL_KEYS.contains(key)) {
                throw unknownKey(entry, MODEL_KEYS);
            }
            if (!isNull(entry.value())) {
                part(builder, key, entry);
            }
        });
        return builder.build();
    }

    private InputException unknownKey(Yaml.Entry entry, List<String> known) {
        return mistake(
                entry.line(), "unknown key " + Names.quote(entry.key()) + ". " + Names.suggest(entry.key(), known));
    }

    private void part(Model.Builder builder, String key, Yaml.Entry entry) {
        switch (key) {
            case "variables" -> variables(builder, entry);
            case "frailty" -> builder.frailty(node(entry.value()));
            case "stdf" -> builder.stdf(node(entry.value()));
            case "flip" -> builder.flip(names(entry));
            case "margins" ->
                entries(entry.value(), "'margins' must map names to margins, such as {a: {family: normal}}", true)
                        .forEach((name, margin) -> builder.margin(name, margin(margin.value())));
            case "per-year" -> builder.perYear(number(entry.key(), entry.value()));
            case "fitted" -> builder.fitted(fitted(entry.value()));
            default -> {}
        }
    }

    private Map<String, Yaml.Entry> section(Yaml value, List<String> keys) {
        Map<String, Yaml.Entry> entries = entries(
                value,
                "this must be a mapping with the keys " + String.join(", ", keys) + ". Correct it, or remove 'fitted'",
                false);
        entries.forEach((key, entry) -> {
            if (!keys.contains(key)) {
                throw unknownKey(entry, keys);
            }
        });
        return entries;
    }

    private Fitted.Side side(Yaml.@Nullable Entry entry) {
        return entry == null
                ? Fitted.Side.ALL
                : Arrays.stream(Fitted.Side.values())
                        .filter(side -> side.name().equalsIgnoreCase(text(entry)))
                        .findAny()
                        .orElseThrow(() -> mistake(entry.line(), "'side' must be upper, lower or all"));
    }

    private Fitted fitted(Yaml value) {
        Map<String, Yaml.Entry> entries =
                section(value, List.of("rows", "side", "tail", "log-returns", "misses", "doubts"));
        ToDoubleFunction<String> number = key -> Optional.ofNullable(entries.get(key))
                .map(entry -> number(key, entry.value()))
                .orElse(0.0);
        List<Fitted.Miss> misses = sections(entries.get("misses"), List.of("side", "variables", "text"))
                .map(miss -> new Fitted.Miss(
                        side(miss.get("side")), variablesIn(miss), textIn(miss, "text", "misses the data")))
                .toList();
        List<Fitted.Doubt> doubts = sections(entries.get("doubts"), List.of("about", "side", "variables", "text"))
                .map(doubt -> new Fitted.Doubt(
                        side(doubt.get("side")),
                        variablesIn(doubt),
                        textIn(doubt, "about", "margins").equals("dependence"),
                        textIn(doubt, "text", "the fit is in doubt")))
                .toList();
        return new Fitted(
                (long) number.applyAsDouble("rows"),
                side(entries.get("side")),
                number.applyAsDouble("tail"),
                misses,
                doubts,
                entries.containsKey("log-returns") && isTrue(entries.get("log-returns")));
    }

    private boolean isTrue(Yaml.Entry entry) {
        return switch (text(entry).toLowerCase(Locale.ROOT)) {
            case "true", "yes" -> true;
            case "false", "no" -> false;
            default -> throw mistake(entry.line(), Names.quote(entry.key()) + " must be true or false");
        };
    }

    /** The mappings in a list. One mapping counts as a list of one. */
    private Stream<Map<String, Yaml.Entry>> sections(Yaml.@Nullable Entry listed, List<String> keys) {
        return Stream.ofNullable(listed)
                .flatMap(entry -> entry.value() instanceof Yaml.Sequence sequence
                        ? sequence.items().stream()
                        : Stream.of(entry.value()))
                .map(item -> section(item, keys));
    }

    private List<String> variablesIn(Map<String, Yaml.Entry> section) {
        return Optional.ofNullable(section.get("variables")).map(this::names).orElse(List.of());
    }

    private String textIn(Map<String, Yaml.Entry> section, String key, String otherwise) {
        return Optional.ofNullable(section.get(key)).map(this::text).orElse(otherwise);
    }

    private void variables(Model.Builder builder, Yaml.Entry entry) {
        if (!(entry.value() instanceof Yaml.Scalar scalar)) {
            builder.variables(names(entry));
            return;
        }
        double count = Numerals.isNumber(scalar.text(), '.') ? Double.parseDouble(scalar.text()) : 0;
        if (count < 1 || count != Math.rint(count)) {
            throw mistake(
                    entry.line(), "'variables' must be a list of names, such as [a, b], or a positive whole number");
        }
        builder.variables((int) count);
    }

    private List<String> names(Yaml.Entry entry) {
        if (isNull(entry.value())) {
            return List.of();
        }
        if (!(entry.value() instanceof Yaml.Sequence sequence)) {
            throw mistake(entry.line(), Names.quote(entry.key()) + " must be a list of names, such as [a, b]");
        }
        Model.requireCount(sequence.items().size(), file + ":" + entry.line());
        List<String> names = new ArrayList<>();
        for (Yaml item : sequence.items()) {
            if (!(item instanceof Yaml.Scalar scalar)) {
                throw mistake(item.line(), "a name must be text. Put it in quotes if it holds brackets or a colon");
            }
            names.add(scalar.text());
        }
        return names;
    }

    private String text(Yaml.Entry entry) {
        if (entry.value() instanceof Yaml.Scalar scalar && !scalar.isNull()) {
            return scalar.text();
        }
        throw mistake(entry.line(), Names.quote(entry.key()) + " must be one word. Give it a name");
    }

    private Node node(Yaml value) {
        Map<String, Yaml.Entry> entries =
                entries(value, "a node must be a mapping, such as {family: clayton, tau: 0.4}", false);
        String family = null;
        List<String> variables = List.of();
        List<Node> children = new ArrayList<>();
        Optional<String> name = Optional.empty();
        boolean nearest = false;
        Set<String> free = new HashSet<>();
        Parameters parameters = Parameters.none();
        for (Map.Entry<String, Yaml.Entry> keyed : entries.entrySet()) {
            Yaml.Entry entry = keyed.getValue();
            switch (keyed.getKey()) {
                case "family" -> family = Names.canonical(text(entry));
                case "variables" -> variables = names(entry);
                case "name" -> name = Optional.of(text(entry));
                case "children" -> {
                    if (entry.value() instanceof Yaml.Sequence sequence) {
                        sequence.items().forEach(child -> children.add(node(child)));
                    } else if (!isNull(entry.value())) {
                        throw mistake(entry.line(), "'children' must be a list of nodes. Start each with '- '");
                    }
                }
                default -> {
                    if (entry.value() instanceof Yaml.Scalar scalar
                            && scalar.text().strip().equalsIgnoreCase(FREE)) {
                        free.add(keyed.getKey());
                    } else if (keyed.getKey().equals("nearest") && !Numerals.isNumber(text(entry), '.')) {
                        // With a number, it is a plugin's parameter of that name.
                        nearest = isTrue(entry);
                    } else {
                        parameters = parameter(parameters, keyed.getKey(), entry, NODE_KEYS);
                    }
                }
            }
        }
        return new Node(
                family,
                null,
                parameters,
                free,
                variables,
                children,
                new Node.Label(name, nearest),
                origin(value, entries));
    }

    private Parameters parameter(Parameters parameters, String key, Yaml.Entry entry, List<String> otherKeys) {
        Yaml value = entry.value();
        boolean numeric = value instanceof Yaml.Scalar scalar && Numerals.isNumber(scalar.text(), '.');
        if (!numeric && Names.nearest(key, otherKeys).isPresent()) {
            throw unknownKey(entry, otherKeys);
        }
        if (isNull(value)) {
            throw mistake(
                    entry.line(),
                    Names.quote(entry.key()) + " has no value. "
                            + (Numerals.isNumber(key, '.')
                                    ? "Write decimals with a point"
                                    : "Give it a number, or remove it"));
        }
        if (value instanceof Yaml.Numbers
                || (value instanceof Yaml.Sequence list
                        && !list.items().isEmpty()
                        && list.items().get(0) instanceof Yaml.Scalar)) {
            return parameters.withVector(key, numbers(entry.key(), value));
        }
        if (!(value instanceof Yaml.Sequence sequence)) {
            return parameters.with(key, number(entry.key(), value));
        }
        if (!sequence.items().isEmpty() && sequence.items().get(0) instanceof Yaml.Mapping) {
            return parameters.withComponents(
                    key, sequence.items().stream().map(this::component).toList());
        }

        return parameters.with(
                key,
                sequence.items().stream().map(row -> numbers(entry.key(), row)).toArray(double[][]::new));
    }

    private Parameters component(Yaml value) {
        Parameters parts = Parameters.none();
        for (Map.Entry<String, Yaml.Entry> keyed : entries(
                        value, "a component must be a mapping, such as {weight: 0.5}", false)
                .entrySet()) {
            parts = parameter(parts, keyed.getKey(), keyed.getValue(), List.of());
        }
        return parts;
    }

    private double[] numbers(String key, Yaml value) {
        if (value instanceof Yaml.Numbers numbers) {
            return numbers.values();
        }
        if (value instanceof Yaml.Sequence sequence) {
            return sequence.items().stream()
                    .mapToDouble(item -> number(key, item))
                    .toArray();
        }
        throw mistake(value.line(), Names.quote(key) + " needs a list of numbers here, such as [1, 0.5]");
    }

    private double number(String key, Yaml value) {
        if (!(value instanceof Yaml.Scalar scalar)) {
            throw mistake(value.line(), Names.quote(key) + " must be one number, or a matrix as a list of rows");
        }
        String text = scalar.text().strip();
        if (!Numerals.isNumber(text, '.') || Double.isInfinite(Double.parseDouble(text))) {
            throw mistake(
                    value.line(),
                    Names.quote(key) + " is " + Names.quote(text) + ", which is not a finite number. "
                            + (Numerals.isNumber(text, ',') && text.contains(",")
                                    ? "Write decimals with a point"
                                    : "Give one, such as 0.5"));
        }
        return Double.parseDouble(text);
    }

    private Margin margin(Yaml value) {
        Map<String, Yaml.Entry> entries =
                entries(value, "a margin must be a mapping, such as {family: normal, mean: 0, sd: 1}", false);
        String family = null;
        double[] probabilities = {};
        double[] quantiles = {};
        Parameters parameters = Parameters.none();
        for (Map.Entry<String, Yaml.Entry> keyed : entries.entrySet()) {
            Yaml.Entry entry = keyed.getValue();
            switch (keyed.getKey()) {
                case "family" -> family = text(entry);
                case "probabilities" -> probabilities = numbers(entry.key(), entry.value());
                case "sample" -> {}
                case "quantiles" -> quantiles = numbers(entry.key(), entry.value());
                default -> parameters = parameter(parameters, keyed.getKey(), entry, MARGIN_KEYS);
            }
        }
        Yaml.Entry sample = entries.get("sample");
        if (sample != null) {
            if (probabilities.length + quantiles.length > 0
                    || !(family == null || Names.canonical(family).equals("empirical"))) {
                throw mistake(
                        sample.line(),
                        "a 'sample' is a whole empirical margin. Remove it, or the other family or knots");
            }
            Margin law = Margin.ofSample(numbers(sample.key(), sample.value()), file + ":" + sample.line());
            return new Margin(law.family(), parameters, law.probabilities(), law.quantiles(), origin(value, entries));
        }
        if (family == null) {
            throw mistake(value.line(), "this margin has no 'family'. Add one, such as normal or empirical");
        }
        return new Margin(family, parameters, probabilities, quantiles, origin(value, entries));
    }
}
