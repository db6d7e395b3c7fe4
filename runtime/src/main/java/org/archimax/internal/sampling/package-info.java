/** Draws rows, a batch at a time: U_j = ψ_j(E_j / V_j). */
@NullMarked
package org.archimax.internal.sampling;

import org.jspecify.annotations.NullMarked;
