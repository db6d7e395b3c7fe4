/**
 * Checks a model against the plugins once, and holds the result in the form that samplers, evaluators and searches use.
 */
@NullMarked
package org.archimax.internal.compiled;

import org.jspecify.annotations.NullMarked;
