/** Finds plugins on the application's own path and in jars, and looks them up by name. */
@NullMarked
package org.archimax.internal.plugins;

import org.jspecify.annotations.NullMarked;
