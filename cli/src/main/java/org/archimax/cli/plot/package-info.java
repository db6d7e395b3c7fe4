/** Pictures. Each is drawn once, on a canvas that is either SVG or PNG. */
@NullMarked
package org.archimax.cli.plot;

import org.jspecify.annotations.NullMarked;
