/**
 * Tables in and out. {@link org.archimax.io.Table} reads a table as its owner saved it, and
 * {@link org.archimax.io.TableWriter} writes samples and results.
 */
@NullMarked
package org.archimax.io;

import org.jspecify.annotations.NullMarked;
