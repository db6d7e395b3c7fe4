/** The service through which a jar adds a family of margins. */
@NullMarked
package org.archimax.margin;

import org.jspecify.annotations.NullMarked;
