/** The derivatives of a likelihood by all parameters of a frailty tree, in one reverse sweep. */
@NullMarked
package org.archimax.internal.evaluation.gradient;

import org.jspecify.annotations.NullMarked;
