/** The arithmetic behind the toolkit, which the built-in families share. It is not part of the public interface. */
@NullMarked
package org.archimax.toolkit.internal;

import org.jspecify.annotations.NullMarked;
