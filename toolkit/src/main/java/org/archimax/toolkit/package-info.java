/**
 * Base classes that derive a whole family from little: {@link org.archimax.toolkit.LawFamily} from building blocks,
 * {@link org.archimax.toolkit.FormulaFamily} from a formula for ψ, and {@link org.archimax.toolkit.IndependentFamily}
 * from the law of independent W_j. Each is the only provider that its jar must register.
 */
@NullMarked
package org.archimax.toolkit;

import org.jspecify.annotations.NullMarked;
