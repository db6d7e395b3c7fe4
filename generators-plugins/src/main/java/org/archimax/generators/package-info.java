/** The built-in Archimedean families, one to a file. */
@NullMarked
package org.archimax.generators;

import org.jspecify.annotations.NullMarked;
