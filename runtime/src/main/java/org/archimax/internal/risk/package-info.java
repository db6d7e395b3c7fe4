/**
 * Value at risk, shortfall and exceedances. Sums over simulated rows come in passes whose results merge, so that
 * threads and clusters can share the rows out.
 */
@NullMarked
package org.archimax.internal.risk;

import org.jspecify.annotations.NullMarked;
