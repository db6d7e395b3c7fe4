/** Estimates the free parameters of one copula template from ranks, with standard errors. */
@NullMarked
package org.archimax.internal.estimation;

import org.jspecify.annotations.NullMarked;
