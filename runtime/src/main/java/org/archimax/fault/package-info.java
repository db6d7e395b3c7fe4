/** The two kinds of failure that the library reports: the caller's mistakes, and the faults of plugins. */
@NullMarked
package org.archimax.fault;

import org.jspecify.annotations.NullMarked;
