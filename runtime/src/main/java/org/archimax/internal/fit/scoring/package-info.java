/** The stage of a fit that scores models on rows that they were not fitted to, beside a Gaussian and a t copula. */
@NullMarked
package org.archimax.internal.fit.scoring;

import org.jspecify.annotations.NullMarked;
