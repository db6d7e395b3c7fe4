/**
 * What fitting takes and returns. All types are immutable; the library creates the results, which may gain components.
 */
@NullMarked
package org.archimax.fit;

import org.jspecify.annotations.NullMarked;
