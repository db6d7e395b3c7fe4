/**
 * Fitting, as one chain of stages: prepare the data, fit the margins, select a template, search its parameters, and
 * hold the result against the data.
 */
@NullMarked
package org.archimax.internal.fit;

import org.jspecify.annotations.NullMarked;
