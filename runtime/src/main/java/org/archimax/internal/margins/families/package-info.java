/**
 * The families of margins: each built-in one as a provider with its starting values, and the check of a description
 * against them.
 */
@NullMarked
package org.archimax.internal.margins.families;

import org.jspecify.annotations.NullMarked;
