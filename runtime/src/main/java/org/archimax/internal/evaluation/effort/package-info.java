/** How much work a result takes or may take, and the means that turn draws into an estimate with its error. */
@NullMarked
package org.archimax.internal.evaluation.effort;

import org.jspecify.annotations.NullMarked;
