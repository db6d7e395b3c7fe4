package org.archimax.internal.fit.selection;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.internal.plugins.Catalog;

/** Short ways to write specifications of the variables a to f. */
final class Specifications {
    static final Archimax ARCHIMAX = Archimax.create();
    static final Catalog CATALOG = Catalog.of(ARCHIMAX);
    static final Variant CLAYTON = generator("clayton");
    static final Variant GUMBEL = generator("gumbel");
    static final Variant LOGISTIC = block("logistic", Variant.Form.TREE);
    static final Variant GALAMBOS = block("negative-logistic", Variant.Form.FLAT);

    private Specifications() {}

    private static Variant generator(String name) {
        return new Variant(CATALOG.generators().find(name).orElseThrow(), Variant.Form.TREE);
    }

    private static Variant block(String name, Variant.Form form) {
        return new Variant(CATALOG.stdfs().find(name).orElseThrow(), form);
    }

    /** The variables that some letters name. */
    static Set<String> group(String letters) {
        return ImmutableSet.copyOf(Splitter.fixedLength(1).split(letters));
    }

    static Forest forest(Variant variant, String... groups) {
        Forest forest = Forest.EMPTY;
        for (String letters : groups) {
            forest = forest.with(group(letters), variant);
        }
        return forest;
    }

    static Specification model(Forest frailties, Forest blocks) {
        return new Specification(frailties, blocks, Set.of());
    }

    static SearchSpace space(String names, boolean mayFlip, String... suggestions) {
        return new SearchSpace(
                group(names),
                List.of(CLAYTON, GUMBEL),
                List.of(LOGISTIC, GALAMBOS),
                List.of(),
                Stream.of(suggestions).map(Specifications::group).toList(),
                mayFlip);
    }
}
