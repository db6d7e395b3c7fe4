package org.archimax.internal.fit.selection;

import com.google.common.collect.Streams;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The models from which the searches start. */
final class Starts {
    private Starts() {}

    /**
     * The tree of Kendall's tau in the frailties alone, in a block under one frailty, in a block under a frailty for
     * each sector, and in a block alone. The negative variables are flipped. The first moves then choose the generator
     * and the orientation.
     */
    static List<Specification> archimax(SearchSpace space, Set<String> negative) {
        Optional<Variant> generator = space.generators().stream().findFirst();
        Forest flat =
                generator.map(own -> Forest.EMPTY.with(space.names(), own)).orElse(Forest.EMPTY);
        Forest nested = generator.map(space::alongTau).orElse(Forest.EMPTY);
        Forest sectors = generator
                .map(own -> flat.with(space.names(), own, space.sectors()))
                .orElse(Forest.EMPTY);
        Forest block = space.blocks().stream().findFirst().map(space::alongTau).orElse(Forest.EMPTY);
        return Stream.of(
                        new Specification(nested, Forest.EMPTY, negative),
                        new Specification(flat, block, negative),
                        new Specification(sectors, block, negative),
                        new Specification(Forest.EMPTY, block, negative))
                .filter(start -> !start.groups().isEmpty())
                .distinct()
                .toList();
    }

    /** The last baseline that may be used, which is the most flexible, or else any block. */
    static Optional<Variant> nearBaseline(SearchSpace space, Set<Variant> baselines) {
        return Streams.findLast(space.blocks().stream().filter(baselines::contains))
                .or(() -> space.blocks().stream().findFirst());
    }
}
