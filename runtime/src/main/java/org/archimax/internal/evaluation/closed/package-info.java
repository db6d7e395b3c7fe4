/** Likelihoods in which the derivatives of ψ integrate the frailties out, and what a model needs for them. */
@NullMarked
package org.archimax.internal.evaluation.closed;

import org.jspecify.annotations.NullMarked;
