package org.archimax.run;

/**
 * A batch of consecutive rows of a sample. It is a view of reused memory, and valid only during the call that receives
 * it.
 */
public interface Block {
    /** {@return the index of the first row in the whole sample} */
    long firstRow();

    /** {@return the number of rows} */
    int rows();

    /**
     * {@return one variable's values, in the first {@link #rows()} entries}
     *
     * @param variable its index in the model
     */
    double[] column(int variable);
}
