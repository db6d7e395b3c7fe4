/** Results for people and for other programs: summaries as text and JSON, pictures, and the HTML report of a fit. */
@NullMarked
package org.archimax.report;

import org.jspecify.annotations.NullMarked;
