package org.archimax.internal.fit.selection;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.archimax.model.Node;

/** The groups of a model's two trees. A group lists its variables in the table's order, and two groups of a tree either nest or lie apart. */
record Groups(Set<List<String>> frailties, Set<List<String>> blocks) {
    /** The same with each of some groups taken out of its tree if it is there, and otherwise put in. */
    Groups toggled(Groups some) {
        return new Groups(
                Sets.symmetricDifference(frailties, some.frailties).immutableCopy(),
                Sets.symmetricDifference(blocks, some.blocks).immutableCopy());
    }

    /** The number of variables in the largest group. */
    int largest() {
        return Sets.union(frailties, blocks).stream().mapToInt(List::size).max().orElse(0);
    }

    /** The tree that some groups make of some variables, with no families or parameters. */
    static Node tree(List<String> members, Set<List<String>> groups) {
        List<String> own = new ArrayList<>(members);
        List<Node> children = new ArrayList<>();
        for (String name : members) {
            Set<List<String>> starting =
                    Sets.filter(groups, group -> group.get(0).equals(name) && group.size() < members.size());
            if (own.contains(name) && !starting.isEmpty()) {
                List<String> largest = Collections.max(starting, Comparator.comparingInt(List::size));
                own.removeAll(largest);
                children.add(tree(largest, groups));
            }
        }
        return Node.child().withVariables(own).withChildren(children);
    }
}
