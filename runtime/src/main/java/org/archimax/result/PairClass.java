package org.archimax.result;

/**
 * Pairs of variables that have the same copula.
 *
 * @param first one variable of a pair that stands for them
 * @param second the other
 * @param pairs how many pairs there are
 * @param dependence their dependence
 */
public record PairClass(String first, String second, long pairs, Dependence dependence) {}
