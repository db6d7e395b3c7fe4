package org.archimax.io.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Helps to read a list of names that was typed with commas between them. */
public final class NameLists {
    private NameLists() {}
    /**
     * {@return the names in a list that was cut at every comma} Neighbouring pieces are joined again where a known name
     * holds those commas, and quotes around a known name are taken off.
     */
    public static List<String> rejoined(List<String> pieces, List<String> known) {
        Set<String> names = new HashSet<>(known);
        int mostPieces = 1
                + known.stream()
                        .mapToInt(name -> name.length() - name.replace(",", "").length())
                        .max()
                        .orElse(0);
        List<String> result = new ArrayList<>();
        for (int from = 0, to; from < pieces.size(); from = to) {
            to = names.contains(pieces.get(from)) ? from + 1 : Math.min(pieces.size(), from + mostPieces);
            while (to > from + 1 && !names.contains(String.join(",", pieces.subList(from, to)))) {
                to--;
            }
            String name = String.join(",", pieces.subList(from, to));
            String unquoted = name.replaceFirst("^\"(.*)\"$", "$1");
            result.add(!names.contains(name) && names.contains(unquoted) ? unquoted : name);
        }
        return result;
    }
}
