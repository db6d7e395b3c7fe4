/** From a table to a model: cleaning, margins, the choice of structure and families, and diagnostics. */
@NullMarked
package org.archimax.internal.fitting;

import org.jspecify.annotations.NullMarked;
