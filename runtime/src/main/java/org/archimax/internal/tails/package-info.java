/** Tail risk from streamed rows, in passes whose results merge, so that threads and clusters can share them out. */
@NullMarked
package org.archimax.internal.tails;

import org.jspecify.annotations.NullMarked;
