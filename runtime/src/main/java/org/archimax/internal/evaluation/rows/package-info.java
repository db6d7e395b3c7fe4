/** Rows whose cells are values or intervals, their coordinates t = ψ⁻¹(u), and the results for them. */
@NullMarked
package org.archimax.internal.evaluation.rows;

import org.jspecify.annotations.NullMarked;
