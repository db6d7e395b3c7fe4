/**
 * Tables in and out. {@link org.archimax.io.Table} reads a table as its owner saved it, {@link
 * org.archimax.io.TableWriter} writes samples and results, and {@link org.archimax.io.OutputFile} makes a file appear
 * whole or not at all.
 */
@NullMarked
package org.archimax.io;

import org.jspecify.annotations.NullMarked;
