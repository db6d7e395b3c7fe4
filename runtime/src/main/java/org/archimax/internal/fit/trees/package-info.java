/** The groups of variables that Kendall's tau suggests. */
@NullMarked
package org.archimax.internal.fit.trees;

import org.jspecify.annotations.NullMarked;
