/** Helpers that the command shares with this module. They may change in any release. */
@NullMarked
package org.archimax.io.internal;

import org.jspecify.annotations.NullMarked;
