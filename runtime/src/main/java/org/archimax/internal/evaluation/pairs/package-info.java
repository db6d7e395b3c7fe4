/** Kendall's tau, Spearman's rho and the tail coefficients of pairs of variables. */
@NullMarked
package org.archimax.internal.evaluation.pairs;

import org.jspecify.annotations.NullMarked;
