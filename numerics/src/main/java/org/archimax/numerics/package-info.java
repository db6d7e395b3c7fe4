/** Numerical building blocks that know no copula. They are not part of the public interface. */
@NullMarked
package org.archimax.numerics;

import org.jspecify.annotations.NullMarked;
