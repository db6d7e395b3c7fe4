package org.archimax.internal.fit.selection;

import static org.archimax.internal.fit.selection.Specifications.CLAYTON;
import static org.archimax.internal.fit.selection.Specifications.GALAMBOS;
import static org.archimax.internal.fit.selection.Specifications.GUMBEL;
import static org.archimax.internal.fit.selection.Specifications.LOGISTIC;
import static org.archimax.internal.fit.selection.Specifications.forest;
import static org.archimax.internal.fit.selection.Specifications.group;
import static org.archimax.internal.fit.selection.Specifications.model;
import static org.archimax.internal.fit.selection.Specifications.space;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MovesTest {
    private static final Specification SECTORS = model(forest(CLAYTON, "abcd", "ab", "cd"), Forest.EMPTY);

    @Test
    void eachIndependentClusterMayGetAGeneratorOfItsOwn() {
        Specification from = model(forest(CLAYTON, "ab", "cd"), Forest.EMPTY);
        assertThat(new ChangeFamily(Tree.FRAILTY).neighbours(from, space("abcd", true)))
                .contains(
                        model(forest(CLAYTON, "ab").with(group("cd"), GUMBEL), Forest.EMPTY),
                        model(forest(CLAYTON, "cd").with(group("ab"), GUMBEL), Forest.EMPTY),
                        model(forest(CLAYTON, "ab"), Forest.EMPTY));
    }

    @Test
    void aBlockOverSectorsMakesACrossedModel() {
        assertThat(new ChangeFamily(Tree.STDF).neighbours(SECTORS, space("abcd", true)))
                .containsExactly(
                        SECTORS.with(Tree.STDF, forest(LOGISTIC, "abcd")),
                        SECTORS.with(Tree.STDF, forest(GALAMBOS, "abcd")))
                .allMatch(Specification::isCrossed);
        assertThat(SECTORS.with(Tree.STDF, forest(LOGISTIC, "ab")).isCrossed()).isFalse();
    }

    @Test
    void aFamilyThatDoesNotNestLosesTheInnerGroups() {
        Specification from = model(Forest.EMPTY, forest(LOGISTIC, "abcd", "ab"));
        assertThat(new ChangeFamily(Tree.STDF).neighbours(from, space("abcd", true)))
                .contains(model(Forest.EMPTY, forest(GALAMBOS, "abcd")));
    }

    @Test
    void aNewGroupReplacesThoseThatItCrossesInItsOwnTreeOnly() {
        assertThat(new AddGroup().neighbours(SECTORS, space("abcd", true, "bc")))
                .contains(
                        model(forest(CLAYTON, "abcd", "bc"), Forest.EMPTY),
                        SECTORS.with(Tree.STDF, forest(LOGISTIC, "bc")))
                .doesNotContain(SECTORS);
    }

    @Test
    void eachGroupMayBeDropped() {
        assertThat(new DropGroup().neighbours(SECTORS, space("abcd", true)).map(Specification::frailties))
                .containsExactlyInAnyOrder(
                        forest(CLAYTON, "ab", "cd"), forest(CLAYTON, "abcd", "ab"), forest(CLAYTON, "abcd", "cd"));
    }

    @Test
    void aVariableMovesInBothTreesOrInOne() {
        Specification from = model(forest(CLAYTON, "abcd", "ab"), forest(LOGISTIC, "ab"));
        assertThat(new MoveVariable().neighbours(from, space("abcd", true)))
                .contains(
                        model(forest(CLAYTON, "abcd", "abc"), forest(LOGISTIC, "abc")),
                        model(forest(CLAYTON, "abcd", "abc"), forest(LOGISTIC, "ab")),
                        model(forest(CLAYTON, "abcd", "ab"), forest(LOGISTIC, "abc")),
                        model(forest(CLAYTON, "abcd"), Forest.EMPTY));
    }

    @Test
    void aFlipTurnsOneWholeClusterAndOnlyIfThatIsAllowed() {
        Specification from = model(forest(CLAYTON, "ab", "cd"), Forest.EMPTY);
        assertThat(new Flip().neighbours(from, space("abcd", true)).map(Specification::flipped))
                .containsOnly(group("ab"), group("cd"));
        assertThat(new Flip().neighbours(from, space("abcd", false))).isEmpty();
    }

    @Test
    void everyMoveLeavesGroupsThatAreNestedOrDisjoint() {
        Specification from = model(forest(CLAYTON, "abcdef", "abc", "ab", "de"), forest(LOGISTIC, "cde", "cd"));
        assertThat(Move.ALL.stream()
                        .flatMap(move -> move.neighbours(from, space("abcdef", true, "bcd", "ef")))
                        .flatMap(next -> Stream.of(next.frailties(), next.blocks())))
                .isNotEmpty()
                .allMatch(forest -> Sets.cartesianProduct(forest.groups(), forest.groups()).stream()
                        .noneMatch(two -> Forest.cross(two.get(0), two.get(1))));
    }
}
