/** Likelihoods as numerical integrals over the frailties or over the cells, by quadrature or by simulation. */
@NullMarked
package org.archimax.internal.evaluation.integrals;

import org.jspecify.annotations.NullMarked;
