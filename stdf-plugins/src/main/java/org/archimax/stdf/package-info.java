/** The built-in d-norm families, one to a file, and the Gaussian vectors that three of them share. */
@NullMarked
package org.archimax.stdf;

import org.jspecify.annotations.NullMarked;
