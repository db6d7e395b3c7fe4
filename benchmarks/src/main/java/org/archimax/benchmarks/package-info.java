/** Measures speed: with JMH, and against R and NumPy on the same models. */
@NullMarked
package org.archimax.benchmarks;

import org.jspecify.annotations.NullMarked;
