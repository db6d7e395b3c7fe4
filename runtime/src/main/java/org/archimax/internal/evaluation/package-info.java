/** Probabilities, densities and ℓ: in closed form where there is one, and otherwise as estimates with their errors. */
@NullMarked
package org.archimax.internal.evaluation;

import org.jspecify.annotations.NullMarked;
