package org.archimax.internal.text;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** Matches the names that people type against the known ones. */
public final class Names {
    private static final int SHOWN = 60;

    private Names() {}

    /** A key or family in lower case, with hyphens and without accents, so that "Hüsler–Reiss" is husler-reiss. */
    public static String canonical(String name) {
        String text = name.strip().toLowerCase(Locale.ROOT);
        if (text.chars().anyMatch(c -> c > 127)) {
            // Decomposing can bring back capitals and spaces, as in the trade mark sign.
            text = Normalizer.normalize(text, Normalizer.Form.NFKD)
                    .replaceAll("\\p{M}", "")
                    .strip()
                    .toLowerCase(Locale.ROOT);
        }
        return text.replace('_', '-').replace(' ', '-').replace('–', '-');
    }

    /** Text in quotes for a message: shortened, and with no control characters. */
    public static String quote(String text) {
        String shown = text.length() > SHOWN ? text.substring(0, SHOWN) + "..." : text;
        return "'" + shown.replaceAll("\\p{Cc}", "?") + "'";
    }

    /** The known name within a typing error or two, if any. */
    public static Optional<String> nearest(String name, Collection<String> known) {
        String best = null;
        int least = Math.min(3, name.length() / 3 + 1) + 1;
        for (String candidate : known) {
            if (name.length() <= SHOWN && Math.abs(candidate.length() - name.length()) < least) {
                int distance = distance(name.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
                if (distance < least && distance < Math.max(name.length(), candidate.length())) {
                    least = distance;
                    best = candidate;
                }
            }
        }
        return Optional.ofNullable(best);
    }

    /** The remedy for an unknown name: the nearest known one, or else a list. */
    public static String suggest(String name, Collection<String> known) {
        return nearest(name, known)
                .map(near -> "Did you mean " + quote(near) + "?")
                .orElseGet(() -> known.isEmpty() ? "None is known" : "Choose from " + list(known));
    }

    /** Names separated by commas, with a count in place of all but the first dozen. */
    public static String list(Collection<String> names) {
        String shown = names.stream().limit(12).collect(Collectors.joining(", "));
        return names.size() > 12 ? shown + " and " + (names.size() - 12) + " more" : shown;
    }

    /** The edit distance, in which swapping two neighbours counts once. */
    private static int distance(String a, String b) {
        int[][] d = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    d[i][j] = i + j;
                    continue;
                }
                int change = a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1;
                d[i][j] = Math.min(d[i - 1][j - 1] + change, 1 + Math.min(d[i - 1][j], d[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
                }
            }
        }
        return d[a.length()][b.length()];
    }
}
