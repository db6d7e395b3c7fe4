package org.archimax.internal.fit.selection;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.internal.text.Names;

/** The two ways to turn the columns so that their dependence is positive: as few as possible, or all the others. */
final class Orientations {
    final boolean[] plain;
    final boolean[] mirrored;

    Orientations(boolean[] plain) {
        this.plain = plain;
        mirrored = new boolean[plain.length];
        IntStream.range(0, plain.length).forEach(j -> mirrored[j] = !plain[j]);
    }

    Stream<boolean[]> both() {
        return Stream.of(plain, mirrored);
    }

    /** What a candidate's name ends in. */
    String suffix(boolean[] flips) {
        return Arrays.equals(flips, plain) ? "" : ", flipped";
    }

    /** A note on the columns with negative dependence, if there are any. */
    Optional<String> note(List<String> names, boolean[] chosen) {
        Function<boolean[], List<String>> marked = flags -> IntStream.range(0, flags.length)
                .filter(j -> flags[j])
                .mapToObj(names::get)
                .toList();
        List<String> few = marked.apply(plain);
        return few.isEmpty()
                ? Optional.empty()
                : Optional.of(Names.list(few) + (few.size() == 1 ? " is" : " are")
                        + " negatively dependent on the other columns, so the model flips "
                        + (Arrays.equals(plain, chosen) ? "" : "the others: ") + Names.list(marked.apply(chosen)));
    }
}
