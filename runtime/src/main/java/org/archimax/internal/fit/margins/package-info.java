/** The stage of a fit that estimates each variable's margin, in its own units. */
@NullMarked
package org.archimax.internal.fit.margins;

import org.jspecify.annotations.NullMarked;
