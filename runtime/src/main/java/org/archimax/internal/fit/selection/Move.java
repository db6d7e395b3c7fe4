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

    /** The same without the move that puts one variable into another group. */
    List<Move> WITHOUT_MOVE_VARIABLE =
            ALL.stream().filter(move -> !(move instanceof MoveVariable)).toList();

    /** The models that one such change leads to, the likeliest first. */
    Stream<Specification> neighbours(Specification from, SearchSpace space);

    /** What the move tries, in the plural, for the sentence that says what a search left out. */
    String description();
}
