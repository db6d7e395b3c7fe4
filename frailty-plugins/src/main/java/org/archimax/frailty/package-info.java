/** The built-in frailty samplers, one family to a file. */
@NullMarked
package org.archimax.frailty;

import org.jspecify.annotations.NullMarked;
