/** The entry points: a runtime, {@link org.archimax.Archimax}, turns a model into a {@link org.archimax.Copula}. */
@NullMarked
package org.archimax;

import org.jspecify.annotations.NullMarked;
