/**
 * The one seam between the runtime and an adapter that spreads the work over several JVMs, such as the one for Spark.
 */
@NullMarked
package org.archimax.internal.cluster;

import org.jspecify.annotations.NullMarked;
