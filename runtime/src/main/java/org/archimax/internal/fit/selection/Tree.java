package org.archimax.internal.fit.selection;

/** The two trees of a model. */
enum Tree {
    FRAILTY,
    STDF;

    Tree other() {
        return this == FRAILTY ? STDF : FRAILTY;
    }
}
