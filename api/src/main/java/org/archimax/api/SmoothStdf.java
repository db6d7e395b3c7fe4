package org.archimax.api;

/** A stable tail dependence function with partial derivatives, which give densities over up to 12 variables. */
public interface SmoothStdf extends Stdf {
    /**
     * {@return log |D_B ℓ(x)|, or the log of an unbiased estimate if this is not {@link #exact()}}
     *
     * @param logX log x_j for each variable, finite
     * @param subset B: the variables to differentiate by, in rising order; not empty
     * @param effort the draws that an estimate may use
     */
    double logPartial(double[] logX, int[] subset, Effort effort);
}
