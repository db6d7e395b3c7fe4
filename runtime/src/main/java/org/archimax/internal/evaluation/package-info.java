/**
 * One primitive, the likelihood of a row of values and intervals, gives probabilities and densities. One planner
 * chooses its method: exact where the model allows, and otherwise an estimate with its error.
 */
@NullMarked
package org.archimax.internal.evaluation;

import org.jspecify.annotations.NullMarked;
