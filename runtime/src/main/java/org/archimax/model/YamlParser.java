package org.archimax.model;

import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.archimax.internal.text.Numerals;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/** Turns the events of the YAML library into values, in bounded time and memory whatever the input. */
final class YamlParser {
    private static final int MAX_DEPTH = 2 * Node.MAX_LEVELS + 8;
    /**
     * The most that a document may hold once its aliases are expanded. A number in a list of numbers counts 1, and any
     * other value counts {@link #VALUE_WEIGHT}.
     */
    private static final long MAX_WEIGHT = 24_000_000;

    private static final int VALUE_WEIGHT = 24;
    private static final int MAX_MATRIX = 2000;
    private static final int MAX_TOKEN = 1 << 20;
    private static final Set<String> NAME_LISTS = Set.of("variables", "flip");

    private final String file;
    private final Iterator<Event> events;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private long weight;
    private int deepest;
    private int line = 1;
    private long sinceEvent;

    private record Anchored(Yaml value, long weight, int height) {}

    private YamlParser(Reader text, String file) {
        this.file = file;
        LoadSettings settings = LoadSettings.builder()
                .setCodePointLimit(Integer.MAX_VALUE)
                .setBufferSize(8192)
                .build();
        this.events =
                new ParserImpl(settings, new StreamReader(settings, new TokenLengthLimit(new PastedSpaces(text))));
    }

    /** The one document in the text. */
    static Yaml parse(Reader text, String file) throws IOException {
        YamlParser parser = new YamlParser(text, file);
        try {
            return parser.document();
        } catch (MarkedYamlEngineException e) {
            int line = e.getProblemMark().map(mark -> mark.getLine() + 1).orElse(parser.line);
            throw parser.mistake(
                    line, "this is not valid YAML: " + e.getProblem() + ". Check the indentation, brackets and quotes");
        } catch (InputException e) {
            throw e;
        } catch (YamlEngineException | IllegalArgumentException | IndexOutOfBoundsException e) {
            // The library reports some malformed escapes and surrogates with the latter two.
            if (e.getCause() instanceof IOException cause) {
                throw cause;
            }
            throw parser.mistake(
                    parser.line, "this is not valid YAML: " + e.getMessage() + ". Save the file as plain text");
        }
    }

    /** Refuses a single value that never ends. The library would copy it again and again as it grows. */
    private final class TokenLengthLimit extends FilterReader {
        private int lineLength;
        private char firstOfLine = ' ';

        TokenLengthLimit(Reader in) {
            super(in);
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            if (sinceEvent > MAX_TOKEN) {
                throw mistake(line, "a value or comment is longer than the limit of 1 MB. Shorten it");
            }
            // The last place of the buffer stays free, because the library puts the second half of a surrogate pair
            // there.
            int count = super.read(buffer, offset, Math.max(1, length - 1));
            for (int i = offset; i < offset + count; i++) {
                count(buffer[i]);
            }
            return count;
        }

        /**
         * Counts the characters since the last event. A comment gives no event, so its line is taken off the count when
         * it ends.
         */
        private void count(char c) {
            sinceEvent++;
            lineLength++;
            if (c == '\n' || c == '\r') {
                sinceEvent -= firstOfLine == '#' || firstOfLine == ' ' ? Math.min(lineLength, sinceEvent) : 0;
                lineLength = 0;
                firstOfLine = ' ';
            } else if (firstOfLine == ' ') {
                firstOfLine = c;
            }
        }
    }

    private InputException mistake(int at, String message) {
        return InputErrors.at(file + ":" + at, message);
    }

    private Event next() {
        Event event = events.next();
        sinceEvent = 0;
        line = event.getStartMark().map(Mark::getLine).orElse(line - 1) + 1;
        return event;
    }

    private Yaml document() {
        next();
        if (next().getEventId() == Event.ID.StreamEnd) {
            throw mistake(1, "the file is empty. A model needs 'variables', and a 'frailty' or an 'stdf'");
        }
        Yaml root = value(next(), true, 0);
        next();
        while (next().getEventId() != Event.ID.StreamEnd) {
            if (!(value(next(), true, 0) instanceof Yaml.Scalar scalar && scalar.isNull())) {
                throw mistake(line, "the file holds a second document. Keep one model in a file");
            }
            next();
        }
        return root;
    }

    private void spend(long amount, int depth) {
        weight += amount;
        deepest = Math.max(deepest, depth);
        if (weight > MAX_WEIGHT) {
            throw mistake(
                    line,
                    "with its aliases expanded, the file passes the limit of 1,000,000 values or 24,000,000 numbers in"
                            + " lists. Remove some");
        }
        if (depth > MAX_DEPTH) {
            throw mistake(line, "the file nests deeper than the limit of 256 levels. Merge some nodes");
        }
    }

    private Yaml value(Event event, boolean pack, int depth) {
        if (event instanceof AliasEvent alias) {
            Anchored target = anchors.get(alias.getAlias().getValue());
            if (target == null) {
                throw mistake(
                        line,
                        "alias " + Names.quote(alias.getAlias().getValue())
                                + " has no complete anchor before it. Define it first, or put the text in quotes");
            }
            spend(target.weight, depth + target.height);
            return target.value;
        }
        long weightBefore = weight;
        int deepestBefore = deepest;
        deepest = 0;
        spend(VALUE_WEIGHT, depth);
        Yaml value;
        if (event instanceof ScalarEvent scalar) {
            spend(scalar.getValue().length() / 8, depth);
            value = new Yaml.Scalar(line, scalar.getValue(), scalar.isPlain());
        } else {
            value = event.getEventId() == Event.ID.MappingStart ? mapping(depth) : sequence(pack, depth);
        }
        Anchored anchored = new Anchored(value, weight - weightBefore, deepest - depth);
        ((NodeEvent) event).getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), anchored));
        deepest = Math.max(deepest, deepestBefore);
        return value;
    }

    private Yaml mapping(int depth) {
        Yaml.Mapping mapping = new Yaml.Mapping(line, new ArrayList<>());
        List<Yaml.Entry> merged = new ArrayList<>();
        for (Event event = next(); event.getEventId() != Event.ID.MappingEnd; event = next()) {
            int at = line;
            if (!(value(event, false, depth + 1) instanceof Yaml.Scalar key)) {
                throw mistake(at, "a key must be plain text. Check the brackets and the indentation");
            }
            boolean pack = !NAME_LISTS.contains(Names.canonical(key.text()));
            Yaml value = value(next(), pack, depth + 1);
            if (key.plain() && key.text().equals("<<")) {
                merged.addAll(toMerge(value, at));
            } else {
                mapping.entries().add(new Yaml.Entry(at, key.text(), value));
            }
            Model.requireCount(mapping.entries().size(), file + ":" + at);
        }
        // A mapping's own keys win over merged ones, and an earlier merged key over a later one.
        Set<String> keys = new HashSet<>();
        mapping.entries().forEach(entry -> keys.add(Names.canonical(entry.key())));
        for (Yaml.Entry entry : merged) {
            if (keys.add(Names.canonical(entry.key()))) {
                mapping.entries().add(entry);
            }
        }
        return mapping;
    }

    private List<Yaml.Entry> toMerge(Yaml value, int at) {
        if (value instanceof Yaml.Sequence sequence) {
            return sequence.items().stream()
                    .flatMap(item -> toMerge(item, at).stream())
                    .toList();
        }
        if (value instanceof Yaml.Mapping mapping) {
            return mapping.entries();
        }
        throw mistake(at, "'<<' merges the keys of another node, and none is given. Write it as in '<<: *name'");
    }

    private Yaml sequence(boolean pack, int depth) {
        int start = line;
        DoubleStream.Builder numbers = DoubleStream.builder();
        Event event = next();
        while (pack
                && event instanceof ScalarEvent scalar
                && scalar.getAnchor().isEmpty()
                && Numerals.isNumber(scalar.getValue(), '.')) {
            spend(1, depth);
            numbers.add(Double.parseDouble(scalar.getValue()));
            event = next();
        }
        double[] packed = numbers.build().toArray();
        if (packed.length > 0 && event.getEventId() == Event.ID.SequenceEnd) {
            return new Yaml.Numbers(start, packed);
        }
        spend((long) VALUE_WEIGHT * packed.length, depth);
        List<Yaml> items = new ArrayList<>();
        for (double number : packed) {
            items.add(new Yaml.Scalar(start, Double.toString(number), true));
        }
        for (; event.getEventId() != Event.ID.SequenceEnd; event = next()) {
            Yaml item = value(event, pack, depth + 1);
            items.add(item);
            // These limits are checked here, so that a file far past them is refused at once.
            if (!pack) {
                Model.requireCount(items.size(), file + ":" + start);
            }
            if (item instanceof Yaml.Numbers row && Math.max(items.size(), row.values().length) > MAX_MATRIX) {
                throw mistake(
                        start, "the matrix has more rows or columns than the limit of 2,000. Use a tree of scalars");
            }
        }
        return new Yaml.Sequence(start, items);
    }
}
