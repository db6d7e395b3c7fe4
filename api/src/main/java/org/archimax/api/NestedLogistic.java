package org.archimax.api;

/**
 * A stable tail dependence function that is a tree of logistic ones: a node's ℓ is (Σ y^(1/α))^α over its own x_j and
 * the ℓ of its children. The runtime then treats each node as one more frailty, which makes the likelihood of censored
 * rows exact in any dimension.
 */
public interface NestedLogistic extends Stdf {
    /** {@return the tree, with a parameter {@code alpha} in (0, 1] at each node that is at most its parent's} */
    DNormTree tree();
}
