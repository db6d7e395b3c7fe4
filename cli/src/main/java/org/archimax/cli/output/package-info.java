/** Where results and messages go, and the plain formats that they go in. */
@NullMarked
package org.archimax.cli.output;

import org.jspecify.annotations.NullMarked;
