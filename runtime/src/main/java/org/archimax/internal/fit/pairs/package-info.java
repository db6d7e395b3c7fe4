/** The pairwise likelihood of binned data, which every model has. */
@NullMarked
package org.archimax.internal.fit.pairs;

import org.jspecify.annotations.NullMarked;
