package org.archimax.internal.fit.data;

import com.google.common.collect.Lists;
import com.google.common.graph.Traverser;
import java.util.List;
import org.archimax.model.Node;

/** Walks the trees of a model. */
public final class Trees {
    private Trees() {}

    /** All nodes of a tree, each before those below it. */
    public static List<Node> nodes(Node root) {
        return Lists.newArrayList(Traverser.forTree(Node::children).depthFirstPreOrder(root));
    }
}
