/** The stage of a fit that estimates the free parameters of one template, with their standard errors. */
@NullMarked
package org.archimax.internal.fit.search;

import org.jspecify.annotations.NullMarked;
