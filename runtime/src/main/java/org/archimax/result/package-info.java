/** The values that evaluation returns. All are immutable; the library creates them, and they may gain components. */
@NullMarked
package org.archimax.result;

import org.jspecify.annotations.NullMarked;
