/** Ranks of a column of data, and the rank statistics of two. */
@NullMarked
package org.archimax.internal.ranks;

import org.jspecify.annotations.NullMarked;
