/**
 * Risk questions and their answers. All types are immutable; the library creates the results, which may gain
 * components.
 */
@NullMarked
package org.archimax.risk;

import org.jspecify.annotations.NullMarked;
