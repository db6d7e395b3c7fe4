/** The stage of a fit that chooses the trees and the families when there is no template. */
@NullMarked
package org.archimax.internal.fit.selection;

import org.jspecify.annotations.NullMarked;
