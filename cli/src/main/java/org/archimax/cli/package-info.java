/** The commands: each reads its options, calls the runtime, and hands the result to a writer. */
@NullMarked
package org.archimax.cli;

import org.jspecify.annotations.NullMarked;
