/** Checks a model against the plugins, and holds the result: the frailty tree and the dependent blocks of ℓ. */
@NullMarked
package org.archimax.internal.structure;

import org.jspecify.annotations.NullMarked;
