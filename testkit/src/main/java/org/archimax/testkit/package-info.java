/**
 * One contract for each service: extend it in a test class and return the provider. Checks of optional capabilities apply
 * where the plugin offers them. Statistical checks are seeded, and allow five standard errors.
 */
@NullMarked
package org.archimax.testkit;

import org.jspecify.annotations.NullMarked;
