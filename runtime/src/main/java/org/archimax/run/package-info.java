/** What an application hands to a run, or gets from it: random streams, progress and blocks of rows. */
@NullMarked
package org.archimax.run;

import org.jspecify.annotations.NullMarked;
