/** Immutable descriptions of models, and the model file. A description knows no plugin and does no arithmetic. */
@NullMarked
package org.archimax.model;

import org.jspecify.annotations.NullMarked;
