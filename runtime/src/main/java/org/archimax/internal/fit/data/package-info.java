/** The first stage of a fit: checks the table, and turns it into ranks. */
@NullMarked
package org.archimax.internal.fit.data;

import org.jspecify.annotations.NullMarked;
