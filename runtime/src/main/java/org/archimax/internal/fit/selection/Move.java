package org.archimax.internal.fit.selection;

import java.util.List;
import java.util.stream.Stream;

/** One kind of change to a model. */
interface Move {
    /** The moves of the search, in the order in which it tries them. */
    List<Move> ALL = List.of(
            new ChangeFamily(Tree.FRAILTY),
            new Flip(),
            new DropGroup(),
            new AddGroup(),
            new ChangeFamily(Tree.STDF),
            new MoveVariable());

    /** Those that move no single variable. */
    List<Move> OF_WHOLE_GROUPS =
            ALL.stream().filter(move -> !(move instanceof MoveVariable)).toList();

    /** The models that one such change leads to, the likeliest first. */
    Stream<Specification> neighbours(Specification from, SearchSpace space);

    /** What the move tries, in the plural, for the sentence that says what a search left out. */
    String description();
}
