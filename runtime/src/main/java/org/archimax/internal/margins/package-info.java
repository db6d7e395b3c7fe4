/** The distributions of single variables in their own units. */
@NullMarked
package org.archimax.internal.margins;

import org.jspecify.annotations.NullMarked;
