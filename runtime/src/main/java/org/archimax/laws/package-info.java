/**
 * The laws of probability that every operation must obey, and the random models on which they are checked. Start at
 * {@link org.archimax.laws.PluginLaws}.
 */
@NullMarked
package org.archimax.laws;

import org.jspecify.annotations.NullMarked;
