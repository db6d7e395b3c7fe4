/** The results of describe, fit and risk as text, as JSON and as a page. */
@NullMarked
package org.archimax.cli.summary;

import org.jspecify.annotations.NullMarked;
