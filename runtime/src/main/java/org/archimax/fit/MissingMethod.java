package org.archimax.fit;

/** How a fit of the copula treats rows with missing cells. Margins always use every value of their column. */
public enum MissingMethod {
    /** Only complete rows count. */
    DROP,
    /** Every row with at least two known cells counts, with its missing cells integrated out. */
    USE
}
