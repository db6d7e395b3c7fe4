/**
 * The checks behind the testkit and behind {@code archimax plugins --check}. A failed one throws an
 * {@link AssertionError}, and one that does not apply throws {@link org.archimax.contracts.Skipped}.
 */
@NullMarked
package org.archimax.contracts;

import org.jspecify.annotations.NullMarked;
