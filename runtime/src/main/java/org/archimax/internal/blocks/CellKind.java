package org.archimax.internal.blocks;

import java.util.BitSet;

/** What is known of one variable, as far as that decides how a block is evaluated. */
public enum CellKind {
    /** Nothing. */
    MISSING,
    /** Its value. */
    VALUE,
    /** That U lies below a level, and so E above one. The cdf gives that at one point. */
    FROM_ZERO,
    /** That U lies in any other interval. */
    TWO_SIDED,
    /** The same, where the interval is so narrow that an estimate is preferred to a difference that would cancel. */
    NARROW;

    /** The number of kinds. */
    public static final int COUNT = values().length;

    public boolean isInterval() {
        return this != MISSING && this != VALUE;
    }

    /** Records this kind for one variable in a set of bits, which is then a key for the kinds of a whole row. */
    @SuppressWarnings("EnumOrdinal") // the bits never leave the process
    public void addTo(BitSet key, int variable) {
        key.set(variable * COUNT + ordinal());
    }

    public boolean isTwoSided() {
        return this == TWO_SIDED || this == NARROW;
    }
}
