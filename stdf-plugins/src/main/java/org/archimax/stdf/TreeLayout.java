package org.archimax.stdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameters;

/** A tree's nodes in depth-first order, with the node of each variable. */
final class TreeLayout {
    final List<DNormTree> nodes = new ArrayList<>();
    /** Each node's parent, which is −1 for the root; its entry in the parent's vector; its first own variable. */
    final int[] parent;

    final int[] entry;
    final int[] first;
    final int[] nodeOf;

    TreeLayout(DNormTree tree) {
        int count = count(tree);
        parent = new int[count];
        entry = new int[count];
        first = new int[count];
        nodeOf = new int[tree.dimension()];
        add(tree, -1, 0, 0);
    }

    private static int count(DNormTree tree) {
        int count = 1;
        for (DNormTree child : tree.children()) {
            count += count(child);
        }
        return count;
    }

    private int add(DNormTree tree, int above, int place, int variable) {
        int node = nodes.size();
        nodes.add(tree);
        parent[node] = above;
        entry[node] = place;
        first[node] = variable;
        int next = variable + tree.variables();
        Arrays.fill(nodeOf, variable, next, node);
        for (int k = 0; k < tree.children().size(); k++) {
            next = add(tree.children().get(k), node, tree.variables() + k, next);
        }
        return next;
    }

    Parameters parameters(int node) {
        return nodes.get(node).parameters();
    }

    /** The lowest common node of two. A parent always comes before its children. */
    static int meeting(int[] parent, int one, int other) {
        int a = one;
        int b = other;
        while (a != b) {
            if (a > b) {
                a = parent[a];
            } else {
                b = parent[b];
            }
        }
        return a;
    }
}
