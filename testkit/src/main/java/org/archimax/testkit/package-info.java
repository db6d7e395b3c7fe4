/**
 * One contract for each service: extend it in a test class and return the provider. The check of a capability that the
 * plugin lacks is skipped. Statistical checks are seeded, and allow five standard errors.
 */
@NullMarked
package org.archimax.testkit;

import org.jspecify.annotations.NullMarked;
