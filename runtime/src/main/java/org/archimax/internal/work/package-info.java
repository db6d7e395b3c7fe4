/** Runs numbered tasks on several threads, with ordered results, progress and cancellation. */
@NullMarked
package org.archimax.internal.work;

import org.jspecify.annotations.NullMarked;
