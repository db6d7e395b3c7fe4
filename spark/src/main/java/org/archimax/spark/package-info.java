/** Simulation and scoring on Apache Spark: {@link org.archimax.spark.SparkCopula}. */
@NullMarked
package org.archimax.spark;

import org.jspecify.annotations.NullMarked;
