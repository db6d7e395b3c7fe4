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
    void aMovePutsAGroupIntoOneTreeOrTakesItOut() {
        Groups before = new Groups(Set.of(OUTER), Set.of(INNER));
        Groups move = new Groups(Set.of(INNER), Set.of());
        assertThat(before.toggled(move)).isEqualTo(new Groups(Set.of(OUTER, INNER), Set.of(INNER)));
        assertThat(before.toggled(move).toggled(move)).isEqualTo(before);
    }
}
