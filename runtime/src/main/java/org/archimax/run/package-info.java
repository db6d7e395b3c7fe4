/** What an application hands to a run, or gets from it: random streams, progress and batches of rows. */
@NullMarked
package org.archimax.run;

import org.jspecify.annotations.NullMarked;
