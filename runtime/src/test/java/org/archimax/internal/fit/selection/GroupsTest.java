package org.archimax.internal.fit.selection;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.archimax.model.Node;
import org.junit.jupiter.api.Test;

class GroupsTest {
    private static final List<String> INNER = List.of("b", "d");
    private static final List<String> OUTER = List.of("b", "d", "e");
    private static final List<String> APART = List.of("a", "f");

    @Test
    void groupsNestOrStandSideBySide() {
        Node root = Groups.tree(List.of("a", "b", "c", "d", "e", "f"), Set.of(INNER, OUTER, APART));
        assertThat(root.variables()).containsExactly("c");
        assertThat(root.children()).extracting(Node::variables).containsExactly(APART, List.of("e"));
        assertThat(root.children().get(1).children())
                .extracting(Node::variables)
                .containsExactly(INNER);
    }

    @Test
    void aVariableMovesInEachTreeThatHasItsGroup() {
        Groups before = new Groups(Set.of(INNER, APART), Set.of(INNER));
        assertThat(before.regroupings(List.of("a", "b", "c", "d", "e", "f"))
                        .filter(before::allow)
                        .map(before::toggled))
                .containsExactlyInAnyOrder(
                        new Groups(Set.of(OUTER, APART), Set.of(OUTER)),
                        new Groups(Set.of(List.of("b", "c", "d"), APART), Set.of(List.of("b", "c", "d"))),
                        new Groups(Set.of(INNER, List.of("a", "c", "f")), Set.of(INNER)),
                        new Groups(Set.of(INNER, List.of("a", "e", "f")), Set.of(INNER)));
    }

    @Test
    void onlyGroupsThatOverlapInPartCross() {
        assertThat(Groups.cross(Set.of(INNER), Set.of(OUTER, APART))).isFalse();
        assertThat(Groups.cross(Set.of(INNER), Set.of(List.of("a", "b")))).isTrue();
    }

    @Test
    void aMovePutsAGroupIntoOneTreeOrTakesItOut() {
        Groups before = new Groups(Set.of(OUTER), Set.of(INNER));
        Groups move = new Groups(Set.of(INNER), Set.of());
        assertThat(before.toggled(move)).isEqualTo(new Groups(Set.of(OUTER, INNER), Set.of(INNER)));
        assertThat(before.toggled(move).toggled(move)).isEqualTo(before);
    }
}
