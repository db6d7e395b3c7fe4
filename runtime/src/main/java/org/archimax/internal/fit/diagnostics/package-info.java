/** The last stage of a fit: holds the fitted model against the data, and says when it is not to be trusted. */
@NullMarked
package org.archimax.internal.fit.diagnostics;

import org.jspecify.annotations.NullMarked;
