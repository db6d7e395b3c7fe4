/**
 * A model given some of its variables: conditional probabilities, samples and quantiles, the Rosenblatt transform, and
 * the quasi-random draws that share their samplers.
 */
@NullMarked
package org.archimax.internal.conditional;

import org.jspecify.annotations.NullMarked;
