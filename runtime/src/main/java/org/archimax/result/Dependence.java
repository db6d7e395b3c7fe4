package org.archimax.result;

/**
 * The dependence of two variables with copula C.
 *
 * @param kendallTau 4 E C(U, V) − 1
 * @param spearmanRho 12 E UV − 3
 * @param lowerTail the limit of C(p, p) / p as p → 0
 * @param upperTail the limit of P(U &gt; 1 − p, V &gt; 1 − p) / p as p → 0
 */
public record Dependence(Estimate kendallTau, Estimate spearmanRho, Estimate lowerTail, Estimate upperTail) {}
