/** Reads tables as their owners saved them. What a file leaves truly ambiguous is refused, with the option that settles it. */
@NullMarked
package org.archimax.cli.table;

import org.jspecify.annotations.NullMarked;
