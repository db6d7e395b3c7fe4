package org.archimax.risk;

/**
 * Whether the risk figures of a sum come from importance sampling. Each row is then drawn given a value of one variable
 * that is far more often extreme than in the model, and gets a weight that makes up for it.
 */
public enum Importance {
    /** It is used for levels of 99.9% and beyond, if a trial shows that it lowers the variance. */
    AUTO,
    /** It is used, and it is an error if the model or the scenarios do not allow it. */
    YES,
    /** The rows are those of a plain sample with the same seed. */
    NO
}
